//! Decoding of text files as people save them, and located error messages.

mod diagnostic;

pub use diagnostic::{Diagnostic, Origin};
