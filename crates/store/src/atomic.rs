//! Replacing a file so that a reader sees either the old one or the new one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// Replaces `path` with the concatenation of `parts`. With `durable`, the new file also survives a power cut.
///
/// The caller holds a lock that keeps other writers away from `path`.
pub fn write_atomically(path: &Path, parts: &[&[u8]], durable: bool) -> Result<(), Error> {
    let temporary = beside(path, "new");
    let write = || {
        remove(&temporary)?;
        let mut file = File::create_new(&temporary)?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        if durable {
            file.sync_data()?;
        }
        rename(&temporary, path, durable)
    };
    write().map_err(|error| {
        let _ = fs::remove_file(&temporary);
        Error::write(path, error)
    })
}

pub(crate) fn rename(from: &Path, to: &Path, durable: bool) -> io::Result<()> {
    fs::rename(from, to)?;
    if durable {
        // Some network file systems cannot synchronise a folder; they commit the rename themselves.
        let _ = File::open(folder(to)).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// Removes a file that may not exist.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// `path` with one more extension.
pub(crate) fn beside(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
