//! Ground-motion files, response spectra and synthetic motions.

mod channel;
mod formats;
mod read;
mod spectrum;
mod synthetic;
mod unit;

pub use channel::Channel;
pub use read::{MAX_RECORD_BYTES, Options, Record, parse_record, read_channel, read_record};
pub use spectrum::{Response, log_periods};
pub use synthetic::{GroundType, Motion, Synthesis, SynthesisError, Target};
pub use unit::{GRAVITY, Unit, UnknownUnit};
