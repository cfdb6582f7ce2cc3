//! The writer, driven through its sink by a scripted analysis.

mod crashes;
mod refusals;
mod round_trip;
mod script;
