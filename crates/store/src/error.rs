//! Why a result could not be written.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use honegumi_text::Diagnostic;

/// Why a result could not be written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request was refused, and nothing was changed.
    #[error(transparent)]
    Rejected(#[from] Diagnostic),
    /// The file system failed, as when the disk is full.
    #[error("cannot write {}: {cause}\n  remedy: mend that, then carry on with `--resume`", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    /// A failure to write `path`.
    pub fn write(path: &Path, cause: impl Display) -> Self {
        let cause = cause.to_string();
        // HDF5 buries the system's message in a line of buffer addresses.
        let buried = cause.split_once("error message = '").and_then(|(_, rest)| rest.split_once('\''));
        Self::Write {
            path: path.to_owned(),
            cause: buried.map_or(&*cause, |(message, _)| message).to_owned(),
        }
    }
}
