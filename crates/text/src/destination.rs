//! Checks on where output is to go. Every command makes the folders that it lacks.

use std::path::Path;

use crate::{Diagnostic, Origin};

/// Refuses a path that is not a folder and cannot become one, because a file is in the way.
pub fn check_output_folder(folder: &Path) -> Result<(), Diagnostic> {
    // Without its final slash, which would hide a file.
    let plain = folder.components().as_path();
    match plain.ancestors().find(|path| path.symlink_metadata().is_ok()) {
        Some(found) if !found.is_dir() => Err(Origin::file(found)
            .error("the output needs a folder here, but this is a file", "name another folder")),
        _ => Ok(()),
    }
}

/// Refuses a path that names a folder, or whose own folder cannot be made. Gives that folder.
pub fn check_output_file(path: &Path) -> Result<&Path, Diagnostic> {
    if path.file_name().is_none() || path.as_os_str().as_encoded_bytes().ends_with(b"/") || path.is_dir() {
        return Err(Origin::file(path).error("this is a folder, but the output is a file", "name a file"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    check_output_folder(folder).map(|()| folder)
}
