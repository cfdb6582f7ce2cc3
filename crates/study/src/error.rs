//! Why a study could not be carried out.

use honegumi_model::results::SinkError;
use honegumi_text::Diagnostic;

/// Why a study could not be carried out. A run that fails is a result, not an error.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input or the output folder was refused.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// A stage before the studied one could not go on.
    #[error("{0}")]
    EarlierStage(String),
    /// The system failed, as when the disk is full.
    #[error(transparent)]
    System(SinkError),
}

impl From<honegumi_store::Error> for Error {
    fn from(error: honegumi_store::Error) -> Self {
        match error {
            honegumi_store::Error::Rejected(diagnostic) => Self::Input(diagnostic),
            other => Self::System(other.into()),
        }
    }
}

impl Error {
    pub(crate) fn write(path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        honegumi_store::Error::write(path, cause).into()
    }
}
