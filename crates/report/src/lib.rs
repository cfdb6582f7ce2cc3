//! HTML reports, plots and exports of results.
