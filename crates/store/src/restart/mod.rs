//! Taking a run up again.

pub(crate) mod checkpoint;
mod control;
mod destination;
mod fingerprint;

pub use checkpoint::Checkpoint;
pub use control::{Control, Schedule};
pub use destination::{Destination, Previous};
pub use fingerprint::Fingerprint;
