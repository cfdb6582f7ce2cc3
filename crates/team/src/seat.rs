//! The place where a leader hands work to one helper.

use std::any::Any;
use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::time::{Duration, Instant};

use crate::fork::Share;

/// How long a helper waits for more work before it leaves.
const LINGER: Duration = Duration::from_millis(1);
/// Spins after which a waiting thread offers its core to others.
const SPINS_BEFORE_YIELDING: usize = 1000;

/// No helper is in the seat, nor on its way.
const VACANT: u8 = 0;
const IDLE: u8 = 1;
/// A share is waiting, and whoever changes this state does it.
const POSTED: u8 = 2;
const WORKING: u8 = 3;

/// What a panic unwinds with.
pub(crate) type Panic = Box<dyn Any + Send>;

/// A wait that is expected to take microseconds.
#[derive(Default)]
pub struct Patience {
    spins: usize,
}

impl Patience {
    /// Lets a moment pass: by spinning at first, and then by offering the core to other threads.
    #[inline]
    pub fn pause(&mut self) {
        self.spins += 1;
        if self.is_spent() { std::thread::yield_now() } else { std::hint::spin_loop() }
    }

    fn is_spent(&self) -> bool {
        self.spins > SPINS_BEFORE_YIELDING
    }
}

/// The cells belong to the helper while it is `WORKING`, and otherwise to the leader.
#[derive(Default)]
#[repr(C, align(128))]
pub(crate) struct Seat {
    state: AtomicU8,
    share: UnsafeCell<Option<Share>>,
    panic: UnsafeCell<Option<Panic>>,
}

// SAFETY: the state gives the cells to one thread at a time, and a share's work is `Sync`.
unsafe impl Send for Seat {}
unsafe impl Sync for Seat {}

impl Seat {
    /// Offers a share, and tells whether a helper must be sent to [`serve`](Self::serve) here.
    ///
    /// # Safety
    /// The caller alone leads this seat, and calls [`finish`](Self::finish) while all that `share` points to lives.
    pub unsafe fn post(&self, share: Share) -> bool {
        unsafe { *self.share.get() = Some(share) };
        self.state.swap(POSTED, AcqRel) == VACANT
    }

    /// Returns when the posted share is done, by this thread if the helper has not begun it.
    ///
    /// # Safety
    /// The caller has posted that share.
    pub unsafe fn finish(&self) -> Option<Panic> {
        if self.take(IDLE) {
            unsafe { self.work() };
        }
        let mut patience = Patience::default();
        while self.state.load(Acquire) == WORKING {
            patience.pause();
        }
        unsafe { &mut *self.panic.get() }.take()
    }

    /// Does the shares that are posted here, until none comes for a while.
    pub fn serve(&self) {
        let mut patience = Patience::default();
        let mut idle_since = None;
        loop {
            if self.take(WORKING) {
                // SAFETY: this thread has taken the share, and its leader waits for it.
                unsafe { self.work() };
                self.state.store(IDLE, Release);
                patience = Patience::default();
                idle_since = None;
            } else if patience.is_spent()
                && idle_since.get_or_insert_with(Instant::now).elapsed() > LINGER
                && self.state.compare_exchange(IDLE, VACANT, Relaxed, Relaxed).is_ok()
            {
                return;
            } else {
                patience.pause();
            }
        }
    }

    /// Takes the posted share, if there is one, and leaves the seat in the state `next`.
    fn take(&self, next: u8) -> bool {
        self.state.load(Relaxed) == POSTED
            && self.state.compare_exchange(POSTED, next, Acquire, Relaxed).is_ok()
    }

    /// # Safety
    /// The caller has taken the share.
    unsafe fn work(&self) {
        let Some(share) = (unsafe { *self.share.get() }) else { return };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| unsafe { share.run() })) {
            unsafe { *self.panic.get() = Some(panic) };
        }
    }
}
