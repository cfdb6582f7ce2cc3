//! Members: a geometry over a basic response.

pub(crate) mod batch;
mod consistent_mass;
mod fibre;
mod hinged;
pub(crate) mod kernel;
mod layout;
mod load_energy;
mod mass;
mod output;
pub(crate) mod segment;
mod set;

pub use layout::{SegmentLayout, SpringLayout, segment_layouts};
pub use set::MemberSet;

/// The fewest segments that are worth handing to another thread.
const GRAIN: usize = 16;
