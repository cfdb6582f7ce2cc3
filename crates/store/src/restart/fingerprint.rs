//! Recognising the input that saved work belongs to.

use std::path::{Path, PathBuf};

use honegumi_text::{Diagnostic, Origin};
use serde::{Deserialize, Serialize};

/// Digests of everything that was read. Neither moving the files nor a later release changes it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fingerprint {
    files: Vec<InputFile>,
    rest: Digest,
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
    /// Digests the input files, the main one first, and the `names` that matter besides their contents.
    /// A pipe cannot be read twice, so there `resolved`, what the input was understood to say, stands in.
    pub fn new(paths: &[PathBuf], names: &str, resolved: &str) -> Result<Self, Diagnostic> {
        let mut files = Vec::new();
        for path in paths.iter().filter(|path| path.is_file()) {
            let bytes = std::fs::read(path).map_err(|error| {
                Origin::file(path).error(format!("cannot read it: {error}"), "check the file's permissions")
            })?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            files.push(InputFile { name, digest: Digest::of(&bytes), path: path.clone() });
        }
        let unread = if files.len() < paths.len().max(1) { resolved } else { "" };
        Ok(Self { files, rest: Digest::of([names, unread].concat().as_bytes()) })
    }

    /// The fingerprint of one of several runs that share these input files.
    pub fn for_run(&self, run: &str) -> Self {
        let digests: Vec<_> = self.files.iter().map(|file| file.digest).chain([self.rest]).collect();
        let rest = Digest::of(&serde_json::to_vec(&(digests, run)).expect("numbers and text are JSON"));
        Self { files: Vec::new(), rest }
    }

    /// Refuses, by name, whatever has changed since `saved` was taken for the work at `work`.
    pub fn check(&self, saved: &Self, work: &Path) -> Result<(), Diagnostic> {
        let started = format!("since {} was started", work.display());
        let remedy = "restore the input as it was, or leave out `--resume` to start afresh";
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
        if self.rest != saved.rest {
            return Err(Origin::file(work).error("it was started from other input", remedy));
        }
        Ok(())
    }
}
