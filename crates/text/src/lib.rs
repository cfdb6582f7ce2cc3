//! Decoding of text files as people save them, checks on output paths, and located error messages.

mod cells;
mod decode;
mod destination;
mod diagnostic;
mod file;
mod names;
mod number;
mod table;

pub use cells::{Delimiter, csv_cell, inert};
pub use decode::decode;
pub use destination::{check_output_file, check_output_folder};
pub use diagnostic::{Diagnostic, Origin};
pub use file::{MAX_FILE_BYTES, read_text, read_text_within};
pub use names::{excerpt, nearest};
pub use number::{Notation, parse_number};
pub use table::{Row, Table};
