//! Printing that survives a closed pipe.
//!
//! The standard printing macros panic when the reader has gone, which would end a long run piped into
//! `head`. The ones here replace them throughout the command.

use std::fmt;
use std::io::{self, Write};
use std::sync::OnceLock;

use crate::failure::Failure;

macro_rules! print {
    ($($text:tt)*) => { $crate::console::out(format_args!($($text)*)) };
}

macro_rules! println {
    () => { print!("\n") };
    ($($text:tt)*) => { print!("{}\n", format_args!($($text)*)) };
}

macro_rules! eprintln {
    ($($text:tt)*) => { $crate::console::err(format_args!($($text)*)) };
}

static LOST_OUTPUT: OnceLock<String> = OnceLock::new();

/// Writes to standard output.
pub fn out(text: fmt::Arguments<'_>) {
    remember(io::stdout().write_fmt(text));
}

/// Writes a line to standard error. A failure has nowhere to be reported.
pub fn err(text: fmt::Arguments<'_>) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Fails if output was lost for any reason but a reader that has seen enough.
pub fn finish() -> Result<(), Failure> {
    remember(io::stdout().flush());
    LOST_OUTPUT.get().map_or(Ok(()), |cause| Err(Failure::other(format!("cannot write the output: {cause}"))))
}

fn remember(result: io::Result<()>) {
    if let Some(error) = result.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        LOST_OUTPUT.get_or_init(|| error.to_string());
    }
}
