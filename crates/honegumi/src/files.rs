//! The small files that commands write: records, tables and plots.

use std::fs;
use std::path::Path;

use honegumi_text::{Origin, check_output_file};

use crate::failure::Failure;

/// Refuses an output of another ending, so that a plot or a table never takes the place of a record or a model.
pub fn require_ending(path: &Path, ending: &str) -> Result<(), Failure> {
    if !path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)) {
        let cause = format!("this output is written as {}", ending.to_uppercase());
        return Err(Origin::file(path).error(cause, format!("give it the ending .{ending}")).into());
    }
    check_output_file(path)?;
    Ok(())
}

/// Writes a file, making its folder if need be.
pub fn save(path: &Path, text: &str) -> Result<(), Failure> {
    let written = fs::create_dir_all(check_output_file(path)?).and_then(|()| fs::write(path, text));
    written.map_err(|error| Failure::write(path, error))
}
