//! Numbered tasks, in a list for each worker.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The tasks of one list that nobody has claimed yet.
#[derive(Default)]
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

    /// A queue of these `lists`, which are no more than the `workers`.
    pub fn new(workers: usize, lists: impl IntoIterator<Item = Range<usize>>) -> Self {
        let mut queue = Self { lists: Default::default(), count: 0, workers, spared: 0 };
        for tasks in lists {
            queue.lists[queue.count] = List { next: tasks.start.into(), end: tasks.end };
            queue.count += 1;
        }
        queue
    }

    /// So many `tasks` in one list for all.
    pub fn single(workers: usize, tasks: usize) -> Self {
        Self::new(workers, std::iter::once(0..tasks))
    }

    /// So many independent `tasks` in even lists. A worker that is only one task behind keeps it, and with it that
    /// task's data in its cache.
    pub(crate) fn even(workers: usize, tasks: usize) -> Self {
        let count = workers.min(Self::MOST_LISTS);
        let lists = (0..count).map(|list| list * tasks / count..(list + 1) * tasks / count);
        Self { spared: 1, ..Self::new(workers, lists) }
    }

    /// The next task for a `worker`.
    #[inline]
    pub fn claim(&self, worker: usize) -> Option<usize> {
        let own = worker * self.count / self.workers;
        let others = || (own + 1..self.count).chain(0..own);
        self.lists[own].claim(0).or_else(|| others().find_map(|list| self.lists[list].claim(self.spared)))
    }
}
