//! `honegumi report`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use honegumi_report::{Error, Page};
use honegumi_store::StudySummary;

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    /// A result file, the folder of a study, or a model file to check
    input: PathBuf,
    /// The page to write [default: the input's name with .html, or report.html in a study's folder]
    #[arg(short, long, value_name = "REPORT.html")]
    output: Option<PathBuf>,
}

pub fn run(Args { input, output }: Args) -> Result<(), Failure> {
    let page = if let Some(folder) = StudySummary::folder_of(&input) {
        Page::of_study(folder)?
    } else if is_result(&input) {
        Page::of_result(&input)?
    } else {
        let mut read = honegumi_input::read_model(&input)?;
        read.warnings.extend(read.model.sampling_warnings());
        read.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        Page::of_model(&read.model, &read.warnings)
    };
    let beside = || if input.is_dir() { input.join("report.html") } else { input.with_extension("html") };
    let output = output.unwrap_or_else(beside);
    page.save(&output)?;
    page.shortfalls().iter().for_each(|line| eprintln!("warning: {line}"));
    println!("report: {}", output.display());
    Ok(())
}

/// Whether a file is named as HDF5, or starts as HDF5 does.
fn is_result(path: &Path) -> bool {
    let named =
        path.extension().is_some_and(|end| ["h5", "hdf5"].iter().any(|name| end.eq_ignore_ascii_case(name)));
    let mut start = [0; 4];
    named
        || (path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && &start == b"\x89HDF")
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(diagnostic) => diagnostic.into(),
            Error::Output { .. } => Self::other(error),
        }
    }
}
