//! The one form that every complaint about a user's input takes.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A place in an input file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The file, as the user named it.
    pub file: Arc<Path>,
    /// The line, counted from 1; `None` when the file as a whole is meant.
    pub line: Option<u32>,
}

impl Origin {
    /// A whole file.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { file: path.as_ref().into(), line: None }
    }

    /// One line of the same file.
    pub fn at(&self, line: u32) -> Self {
        Self { file: self.file.clone(), line: Some(line) }
    }

    /// A complaint about this place.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Diagnostic {
        Diagnostic { origin: self.clone(), cause: cause.into(), remedy: remedy.into() }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// Bad input: where it is, what is wrong and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Where it is.
    pub origin: Origin,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl Diagnostic {
    /// The same complaint with other advice.
    pub fn with_remedy(self, remedy: impl Into<String>) -> Self {
        Self { remedy: remedy.into(), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}\n  remedy: {}", self.origin, self.cause, self.remedy)
    }
}

impl std::error::Error for Diagnostic {}
