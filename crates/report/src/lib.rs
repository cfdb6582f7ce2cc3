//! HTML reports, plots and exports of results.

mod plot;
mod text;

pub use plot::Plot;
