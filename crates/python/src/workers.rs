//! The threads of one simulation.
//!
//! Waking another thread takes longer than a step of a small model, so that stays on the calling thread. Results
//! have the same bits on any number of threads, which is why a clock may decide.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use honegumi::Error;
use honegumi_team::Team;
use pyo3::prelude::*;

use crate::threads::detached;

/// A model of so many nodes is large from the start.
const MANY_NODES: usize = 500;
/// So is any other, while steps in a row take longer than this.
const SLOW_STEP: Duration = Duration::from_micros(300);
const SLOW_STEPS: u32 = 3;

/// What is known of a model's size.
#[derive(Default)]
pub struct Pace {
    pub nodes: usize,
    slow_steps: u32,
}

impl Pace {
    pub fn is_large(&self) -> bool {
        self.nodes >= MANY_NODES || self.slow_steps >= SLOW_STEPS
    }

    pub fn time_step<T>(&mut self, step: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let outcome = step();
        self.slow_steps = if started.elapsed() > SLOW_STEP { self.slow_steps.saturating_add(1) } else { 0 };
        outcome
    }
}

pub struct Workers {
    pub pace: Pace,
    /// `None` until the default is needed.
    most: Option<NonZeroUsize>,
    pool: Option<Pool>,
}

/// A pool, and the process that has its threads.
struct Pool {
    threads: Option<Team>,
    process: u32,
}

impl Workers {
    pub fn new(most: Option<NonZeroUsize>, nodes: usize) -> Self {
        Self { pace: Pace { nodes, slow_steps: 0 }, most, pool: None }
    }

    /// The threads for work that is long enough to be worth them at any size of model.
    pub fn most(&mut self) -> NonZeroUsize {
        *self.most.get_or_insert_with(honegumi::default_threads)
    }

    /// Does `work` with the GIL released.
    pub fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Pace) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let helpers = if self.pace.is_large() { self.most().get() - 1 } else { 0 };
            let Some(helpers) = NonZeroUsize::new(helpers) else { return work(&mut self.pace) };
            let process = std::process::id();
            if self.pool.as_ref().is_none_or(|pool| pool.process != process) {
                let threads = Team::new(helpers);
                let threads = threads.map_err(|error| Error::System(error.into()))?;
                self.pool = Some(Pool { threads: Some(threads), process });
            }
            let pool =
                self.pool.as_mut().and_then(|pool| pool.threads.as_mut()).expect("it has just been made");
            pool.lead(|| work(&mut self.pace))
        })
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            // After a fork its threads are gone, and may have left their locks held.
            std::mem::forget(self.threads.take());
        }
    }
}
