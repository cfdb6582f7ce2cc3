//! Numbered tasks, in a list for each worker.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The tasks of one list that nobody has claimed yet.
#[derive(Debug, Default)]
#[repr(align(64))]
struct List {
    next: AtomicUsize,
    end: usize,
}

impl List {
    /// The next task, unless only so many `spared` ones are left.
    #[inline]
    fn claim(&self, spared: usize) -> Option<usize> {
        if self.next.load(Ordering::Relaxed) + spared >= self.end {
            return None;
        }
        Some(self.next.fetch_add(1, Ordering::Relaxed)).filter(|&task| task < self.end)
    }
}

/// Tasks in lists, each of which is claimed in order. A worker goes through its own list, and then helps with others.
#[derive(Debug, Default)]
pub struct Queue {
    lists: [List; Self::MOST_LISTS],
    count: usize,
    workers: usize,
    /// How many tasks at the end of a list are left to its own workers.
    spared: usize,
}

impl Queue {
    /// With more workers than this, several share a list.
    pub const MOST_LISTS: usize = 16;

    /// So many `tasks` in one list for all.
    pub fn single(workers: usize, tasks: usize) -> Self {
        let mut queue = Self::default();
        queue.refill(workers, std::iter::once(0..tasks));
        queue
    }

    /// Takes these `lists` in place of its own. They are no more than the `workers`.
    pub fn refill(&mut self, workers: usize, lists: impl IntoIterator<Item = Range<usize>>) {
        self.workers = workers;
        self.count = 0;
        for tasks in lists {
            self.lists[self.count] = List { next: tasks.start.into(), end: tasks.end };
            self.count += 1;
        }
    }

    /// Takes so many independent `tasks`, in even lists. The last `spared` ones of a list are left to its own workers.
    pub(crate) fn share_evenly(&mut self, workers: usize, tasks: usize, spared: usize) {
        let count = workers.min(Self::MOST_LISTS);
        self.refill(workers, (0..count).map(|list| list * tasks / count..(list + 1) * tasks / count));
        self.spared = spared;
    }

    /// The next task for a `worker`.
    #[inline]
    pub fn claim(&self, worker: usize) -> Option<usize> {
        let own = worker * self.count / self.workers;
        let others = || (own + 1..self.count).chain(0..own);
        self.lists[own].claim(0).or_else(|| others().find_map(|list| self.lists[list].claim(self.spared)))
    }
}
