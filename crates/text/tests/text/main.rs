//! Text as people save it.

mod files;
mod tables;
