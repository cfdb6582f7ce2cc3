//! The threads of one simulation.

use std::num::NonZeroUsize;
use std::time::Instant;

use honegumi::Error;
use honegumi_team::Team;
use pyo3::prelude::*;

use crate::pace::Pace;
use crate::threads::detached;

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
        Self { pace: Pace::new(nodes), most, pool: None }
    }

    /// The threads for work that is long enough to be worth them at any size of model.
    pub fn most(&mut self) -> NonZeroUsize {
        *self.most.get_or_insert_with(honegumi::default_threads)
    }

    /// Does `work` with the GIL released.
    pub fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        detached(py, || self.share_if(self.pace.shares_other_work(), work))
    }

    /// The same for a `step`, whose time decides on the threads of later ones.
    pub fn step<T: Send>(
        &mut self,
        py: Python<'_>,
        step: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let started = Instant::now();
            let outcome = self.share_if(self.pace.shares_steps(), step);
            self.pace.note_step(started.elapsed());
            outcome
        })
    }

    fn share_if<T: Send>(
        &mut self,
        shares: bool,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let helpers = if shares { self.most().get() - 1 } else { 0 };
        let Some(helpers) = NonZeroUsize::new(helpers) else { return work() };
        let process = std::process::id();
        if self.pool.as_ref().is_none_or(|pool| pool.process != process) {
            let threads = Team::new(helpers).map_err(|error| Error::System(error.into()))?;
            self.pool = Some(Pool { threads: Some(threads), process });
        }
        let pool = self.pool.as_mut().and_then(|pool| pool.threads.as_mut()).expect("it has just been made");
        pool.lead(work)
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
