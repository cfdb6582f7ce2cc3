//! The basic response of a segment whose sections have fibres or laws.
//!
//! Each segment is worked on by itself, with lanes running across its fibres. Its sections are cut into
//! [stations](station::Station) of three forces each, and those that are linear are summed once and for all.

mod accept;
mod displacement_based;
mod extrapolation;
mod force_based;
mod iteration;
mod loads;
mod response;
mod rows;
mod segment;
mod snapshot;
mod state;
mod station;
mod symmetric;

pub(crate) use extrapolation::LastEvaluations;
pub(crate) use loads::{load_entries, load_size};
pub(crate) use response::Fibres;
pub(crate) use segment::{FibreSegment, FibreSegments, Point};
pub(crate) use snapshot::archive;
pub(crate) use state::{FibreState, PointRanges, PointReading};

/// A matrix over the six basic forces.
type Matrix = [[f64; 6]; 6];
