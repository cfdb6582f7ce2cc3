//! Decoding of text files as people save them, and located error messages.

mod cells;
mod decode;
mod diagnostic;
mod file;
mod names;
mod number;
mod table;

pub use cells::{Delimiter, csv_cell, inert};
pub use decode::decode;
pub use diagnostic::{Diagnostic, Origin};
pub use file::{MAX_FILE_BYTES, read_text, read_text_within};
pub use names::{excerpt, nearest};
pub use number::{Notation, parse_number};
pub use table::{Row, Table};
