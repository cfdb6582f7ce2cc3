//! When checkpoints are taken.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// A handle by which another thread asks running work to save itself or to stop. Clones share their requests.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Requests>);

#[derive(Debug, Default)]
struct Requests {
    stop: AtomicBool,
    checkpoints: AtomicU64,
}

impl Control {
    /// Asks for a checkpoint after the current step.
    pub fn checkpoint(&self) {
        self.0.checkpoints.fetch_add(1, Relaxed);
    }

    /// Asks for a checkpoint after the current step, and then a stop.
    pub fn stop(&self) {
        self.0.stop.store(true, Relaxed);
    }

    /// Whether a stop has been asked for.
    pub fn is_stopped(&self) -> bool {
        self.0.stop.load(Relaxed)
    }

    pub(crate) fn checkpoints_asked(&self) -> u64 {
        self.0.checkpoints.load(Relaxed)
    }
}

/// When a writer asks for checkpoints.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// The wall-clock time from one to the next.
    pub interval: Duration,
    /// Requests from outside.
    pub control: Control,
    /// Whether to wait for the disk at the end even of a run too short to have taken a checkpoint. For a
    /// large result, that wait would be much of the run.
    pub always_durable: bool,
}

impl Default for Schedule {
    fn default() -> Self {
        Self { interval: Duration::from_secs(60), control: Control::default(), always_durable: false }
    }
}
