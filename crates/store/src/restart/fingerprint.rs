//! Recognising the input that saved work belongs to.

use std::path::{Path, PathBuf};

use honegumi_text::{Diagnostic, Origin};
use serde::{Deserialize, Serialize};

use crate::PROGRAM;

/// Digests of the program's version and of everything that it read. Moving the files does not change it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fingerprint {
    program: String,
    files: Vec<InputFile>,
    resolved: Digest,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct InputFile {
    name: String,
    digest: Digest,
    #[serde(skip)]
    path: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Digest {
    bytes: u64,
    crc32: u32,
}

impl Digest {
    fn of(bytes: &[u8]) -> Self {
        Self { bytes: bytes.len() as u64, crc32: crc32fast::hash(bytes) }
    }
}

impl Fingerprint {
    /// Digests the input files, the main one first, and `resolved`: what they were understood to say.
    pub fn new(paths: &[PathBuf], resolved: &[u8]) -> Result<Self, Diagnostic> {
        let mut files = Vec::new();
        // A pipe cannot be read twice; `resolved` vouches for it.
        for path in paths.iter().filter(|path| path.is_file()) {
            let bytes = std::fs::read(path).map_err(|error| {
                Origin::file(path).error(format!("cannot read it: {error}"), "check the file's permissions")
            })?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            files.push(InputFile { name, digest: Digest::of(&bytes), path: path.clone() });
        }
        Ok(Self { program: PROGRAM.to_owned(), files, resolved: Digest::of(resolved) })
    }

    /// The fingerprint of one of several runs that share these input files.
    pub fn for_run(&self, run: &str) -> Self {
        let digests: Vec<_> = self.files.iter().map(|file| file.digest).chain([self.resolved]).collect();
        let resolved = Digest::of(&serde_json::to_vec(&(digests, run)).expect("numbers and text are JSON"));
        Self { program: self.program.clone(), files: Vec::new(), resolved }
    }

    /// Refuses, by name, whatever has changed since `saved` was taken for the work at `work`.
    pub fn check(&self, saved: &Self, work: &Path) -> Result<(), Diagnostic> {
        let afresh = "or leave out `--resume` to start afresh";
        if self.program != saved.program {
            let cause = format!("it was started by {}, and this is {}", saved.program, self.program);
            return Err(Origin::file(work).error(cause, format!("resume with that version, {afresh}")));
        }
        let started = format!("since {} was started", work.display());
        let remedy = format!("restore the input as it was, {afresh}");
        let is_saved = |file: &&InputFile| saved.files.iter().any(|old| old.digest == file.digest);
        let swapped = || self.files.iter().zip(&saved.files).find(|(new, old)| new.digest != old.digest);
        let changed = self.files.iter().find(|file| !is_saved(file));
        if let Some(file) = changed {
            let known = saved.files.iter().any(|old| old.name == file.name);
            let change = if known { "has changed" } else { "has joined the input" };
            return Err(Origin::file(&file.path).error(format!("this file {change} {started}"), remedy));
        }
        if let Some(old) = saved.files.iter().find(|old| self.files.iter().all(|new| new.name != old.name))
            && self.files.len() < saved.files.len()
        {
            return Err(
                Origin::file(&old.name).error(format!("this file has left the input {started}"), remedy)
            );
        }
        if let Some((file, _)) = swapped() {
            return Err(Origin::file(&file.path).error(format!("this file has changed {started}"), remedy));
        }
        if self.resolved != saved.resolved {
            return Err(Origin::file(work).error("it was started from other input", remedy));
        }
        Ok(())
    }
}
