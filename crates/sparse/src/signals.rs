//! Marks by which tasks that depend on each other wait, within a single fork.
//!
//! Workers claim the tasks of a list in order, and a task waits only for ones that have been claimed. So the work
//! finishes however few threads turn up.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use honegumi_team::Patience;

/// Marks that tasks raise to publish their writes.
#[derive(Debug, Default)]
pub(crate) struct Signals {
    raised: Vec<Signal>,
    /// The number of resets. A signal is raised if it holds that, so a reset leaves it in its worker's cache.
    round: u64,
    abandoned: AtomicBool,
}

#[derive(Debug, Default)]
#[repr(align(64))]
struct Signal(AtomicU64);

impl Signals {
    /// Provides `count` lowered signals.
    pub fn reset(&mut self, count: usize) {
        self.raised.resize_with(self.raised.len().max(count), Signal::default);
        self.round += 1;
        *self.abandoned.get_mut() = false;
    }

    #[inline]
    pub fn raise(&self, signal: usize) {
        self.raised[signal].0.store(self.round, Ordering::Release);
    }

    #[inline]
    pub fn wait(&self, signal: usize) {
        if !self.is_raised(signal) {
            self.spin(signal);
        }
    }

    #[inline]
    pub fn wait_all(&self, signals: Range<usize>) {
        signals.for_each(|signal| self.wait(signal));
    }

    #[inline]
    fn is_raised(&self, signal: usize) -> bool {
        self.raised[signal].0.load(Ordering::Acquire) == self.round
    }

    #[cold]
    fn spin(&self, signal: usize) {
        let mut patience = Patience::default();
        while !self.is_raised(signal) {
            assert!(!self.abandoned.load(Ordering::Relaxed), "another worker panicked");
            patience.pause();
        }
    }

    /// Calls `work` once with the number of each of the `workers`, which wait for each other by these signals.
    pub fn fork(&self, workers: usize, work: &(dyn Fn(usize) + Sync)) {
        honegumi_team::fork(workers, &move |worker| {
            let guard = AbandonOnPanic(self);
            work(worker);
            std::mem::forget(guard);
        });
    }
}

/// Releases the waiting workers when one unwinds.
struct AbandonOnPanic<'a>(&'a Signals);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        self.0.abandoned.store(true, Ordering::Relaxed);
    }
}
