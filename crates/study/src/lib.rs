//! Batch studies: one model under many ground motions at many intensities.
//!
//! A [`Study`] is read and checked whole, then [`run`] here or handed to Slurm by [`submit`]. Each run has
//! its own result file, and the finished files are the only record of progress: resuming, sharding and
//! [`collect`] all work out from them what is done.

mod batch;
mod error;
mod file;
mod folder;
mod plan;
mod slurm;

pub use batch::{Event, Observer, Options, Outcome, run};
pub use error::Error;
pub use file::Study;
pub use folder::{SUMMARY, collect};
pub use plan::Shard;
pub use slurm::{Submission, Submitted, submit};
