//! One piece of work on several threads at once.
//!
//! A fork with fewer workers than threads divides the spare seats among its workers, for forks of their own.

use std::cell::{Cell, RefCell};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::seat::Seat;

thread_local! {
    /// What this thread leads within a fork or a [`Team`].
    static CREW: Cell<Option<Crew>> = const { Cell::new(None) };
    /// The seats that it leads otherwise, for the other threads of its rayon pool.
    static OWN_SEATS: RefCell<Rc<[Arc<Seat>]>> = RefCell::default();
}

/// The seats that one thread leads. Both pointers are good for as long as [`Crew::lead`] runs.
#[derive(Clone, Copy)]
struct Crew {
    seats: *const [Arc<Seat>],
    /// Where helpers come from, if not from the leader's own pool.
    pool: Option<*const ThreadPool>,
}

impl Crew {
    fn lead<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Crew>);

        impl Drop for Restore {
            fn drop(&mut self) {
                CREW.set(self.0);
            }
        }

        let _restore = Restore(CREW.replace(Some(self)));
        work()
    }
}

/// One worker's part of a fork.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    work: *const (dyn Fn(usize) + Sync),
    worker: usize,
    crew: Crew,
}

impl Share {
    /// # Safety
    /// Its fork must not have returned.
    pub unsafe fn run(self) {
        self.crew.lead(|| unsafe { (*self.work)(self.worker) });
    }
}

/// Helpers for a leader that stays outside their pool, such as Python's own thread.
pub struct Team {
    pool: ThreadPool,
    seats: Box<[Arc<Seat>]>,
}

impl Team {
    /// Starts so many `helpers`.
    pub fn new(helpers: NonZeroUsize) -> Result<Self, ThreadPoolBuildError> {
        let pool = ThreadPoolBuilder::new().num_threads(helpers.get()).build()?;
        Ok(Self { pool, seats: (0..helpers.get()).map(|_| Arc::default()).collect() })
    }

    /// Does `work` on this thread, which shares its loops with the helpers.
    pub fn lead<T>(&mut self, work: impl FnOnce() -> T) -> T {
        Crew { seats: &*self.seats, pool: Some(&self.pool) }.lead(work)
    }
}

/// How many workers a fork can have here, when there is work enough for `useful`.
#[inline]
pub fn workers(useful: usize) -> usize {
    if useful < 2 {
        return 1;
    }
    useful.min(CREW.get().map_or_else(rayon::current_num_threads, |crew| 1 + crew.seats.len()))
}

/// Calls `work` once with each number below `count`, which is at most what [`workers`] allows. The calls may run
/// side by side or in turn, so one may wait only for what another has begun.
pub fn fork(count: usize, work: &(dyn Fn(usize) + Sync)) {
    if count == 1 {
        return work(0);
    }
    match CREW.get() {
        Some(crew) => fork_among(crew, count, work),
        None => fork_among(Crew { seats: &*own_seats(), pool: None }, count, work),
    }
}

fn own_seats() -> Rc<[Arc<Seat>]> {
    let helpers = rayon::current_num_threads() - 1;
    OWN_SEATS.with_borrow_mut(|seats| {
        if seats.len() != helpers {
            *seats = (0..helpers).map(|_| Arc::default()).collect();
        }
        seats.clone()
    })
}

fn fork_among(crew: Crew, count: usize, work: &(dyn Fn(usize) + Sync)) {
    // SAFETY of every block: this thread leads the crew, and finishes each share that it posts before it returns.
    let seats = unsafe { &*crew.seats };
    let work: &(dyn Fn(usize) + Sync + 'static) = unsafe { std::mem::transmute(work) };
    let threads = 1 + seats.len();
    assert!((1..=threads).contains(&count), "a fork has at most a worker for each thread");

    // The leader is thread 0, and thread t sits in seat t − 1.
    let first_thread = |worker: usize| worker * threads / count;
    let seat = |worker: usize| &seats[first_thread(worker) - 1];
    let share = |worker: usize| {
        let spare = &seats[first_thread(worker)..first_thread(worker + 1) - 1];
        Share { work, worker, crew: Crew { seats: spare, ..crew } }
    };
    for worker in 1..count {
        if unsafe { seat(worker).post(share(worker)) } {
            let seat = seat(worker).clone();
            let help = move || seat.serve();
            match crew.pool {
                Some(pool) => unsafe { &*pool }.spawn(help),
                None => rayon::spawn(help),
            }
        }
    }
    let mut panic = catch_unwind(AssertUnwindSafe(|| unsafe { share(0).run() })).err();
    for worker in 1..count {
        panic = panic.or(unsafe { seat(worker).finish() });
    }
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
}
