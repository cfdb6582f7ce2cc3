//! Record files, spectra and synthetic motions.

mod agencies;
mod plain;
mod samples;
mod spectra;
mod synthetic;
