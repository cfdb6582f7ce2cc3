//! The one place that reads a text file.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::{Diagnostic, Origin, decode};

/// The largest file that [`read_text`] takes: 1 GiB.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// Reads a file and [`decode`]s it.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    read_text_within(path, MAX_FILE_BYTES)
}

/// As [`read_text`], refusing a file of more than `limit` bytes before reading any of it.
pub fn read_text_within(path: &Path, limit: u64) -> Result<String, Diagnostic> {
    let origin = Origin::file(path);
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => origin.error("there is no such file", "check the path and its spelling"),
        _ => origin.error(format!("cannot read the file: {error}"), "check the path and its permissions"),
    };
    let too_large = || {
        origin.error(
            format!("the file is larger than the limit of {limit} bytes"),
            "check that it is the file you meant",
        )
    };

    // Looked at before opening, because opening a pipe waits for its writer.
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a device or a pipe" };
        return Err(origin.error(format!("this is {kind}, not a file"), "name an ordinary file"));
    }
    if metadata.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    let file = File::open(path).map_err(unreadable)?;
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    decode(bytes, &origin)
}
