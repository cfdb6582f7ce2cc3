//! Whether a simulation's steps are quicker on the calling thread alone, or shared among a pool.
//!
//! Waking other threads takes longer than a step of a small model, and for one of middling size the answer depends
//! on the machine and on what else it is doing. So the other way is tried now and then. Results have the same bits
//! on any number of threads, which is why a clock may decide.

use std::time::Duration;

/// A model of so many nodes starts on the pool.
const MANY_NODES: usize = 500;
/// The pool is not tried for steps that are quicker than this.
const QUICK_STEP: Duration = Duration::from_micros(150);
/// Steps that are slower than this are always shared.
const SLOW_STEP: Duration = Duration::from_millis(10);
/// The number of steps whose times are added up to compare the two ways.
const ROUND: u32 = 8;
/// The least and the most rounds from one trial to the next. The wait doubles after each trial that is lost.
const SHORTEST_WAIT: u32 = 4;
const LONGEST_WAIT: u32 = 32;

pub struct Pace {
    pub nodes: usize,
    /// `None` until steps have been timed.
    shares: Option<bool>,
    /// The steps of the round so far, and their time.
    steps: u32,
    elapsed: Duration,
    /// In a trial, the time that the other way took for the round before.
    to_beat: Option<Duration>,
    wait: u32,
    rounds_to_trial: u32,
}

impl Pace {
    pub fn new(nodes: usize) -> Self {
        Self {
            nodes,
            shares: None,
            steps: 0,
            elapsed: Duration::ZERO,
            to_beat: None,
            wait: SHORTEST_WAIT,
            rounds_to_trial: 1,
        }
    }

    pub fn shares_steps(&self) -> bool {
        self.shares.unwrap_or(self.nodes >= MANY_NODES)
    }

    /// Work such as an edit or a search for modes is longer than a step.
    pub fn shares_other_work(&self) -> bool {
        self.nodes >= MANY_NODES || self.shares_steps()
    }

    pub fn note_step(&mut self, time: Duration) {
        self.steps += 1;
        self.elapsed += time;
        let is_lost = self.to_beat.is_some_and(|to_beat| self.elapsed >= to_beat);
        let is_slow = self.elapsed > ROUND * SLOW_STEP;
        if self.steps < ROUND && !is_lost && !is_slow {
            return;
        }
        let elapsed = std::mem::take(&mut self.elapsed);
        let was_trial = self.to_beat.take().is_some();
        let shared = self.shares_steps();
        self.steps = 0;
        self.shares = Some(is_slow || if is_lost { !shared } else { shared });
        if was_trial {
            self.wait = if is_lost { LONGEST_WAIT.min(2 * self.wait) } else { SHORTEST_WAIT };
            self.rounds_to_trial = self.wait;
        } else if self.rounds_to_trial > 0 {
            self.rounds_to_trial -= 1;
        } else if !is_slow && (shared || elapsed > ROUND * QUICK_STEP) {
            self.shares = Some(!shared);
            self.to_beat = Some(elapsed);
        }
    }
}
