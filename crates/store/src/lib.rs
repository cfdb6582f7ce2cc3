//! HDF5 result files and checkpoints.
//!
//! [`Results`] reads a result file, and [`StudySummary`] the index of a study's folder.

mod attributes;
mod reader;
mod study;

pub use reader::Results;
pub use study::{Bracket, Measure, RunRow, StudySummary};

/// The version of the layout of result files.
pub const FORMAT_VERSION: u32 = 1;

/// The name of a status in files.
pub fn status_name(status: honegumi_model::results::Status) -> &'static str {
    use honegumi_model::results::Status;
    match status {
        Status::Complete => "complete",
        Status::Collapsed => "collapsed",
        Status::Failed => "failed",
        Status::Interrupted => "interrupted",
    }
}

/// Refuses a stored `what` whose format version this program does not know.
fn check_version(
    origin: &honegumi_text::Origin,
    what: &str,
    found: u64,
    known: u32,
) -> Result<(), honegumi_text::Diagnostic> {
    if found == u64::from(known) {
        return Ok(());
    }
    Err(origin.error(
        format!("this {what} has format version {found}, and this program reads version {known}"),
        "use the version of honegumi that wrote it, or a newer one",
    ))
}
