//! The limited-memory BFGS correction of a factor: what the last few iterations showed of the true tangent.

use crate::vectors::{add_scaled, combine, dot};

/// The most pairs kept.
pub(crate) const PAIRS: usize = 8;

#[derive(Default)]
struct Pair {
    movement: Vec<f64>,
    /// The fall of the residual over that movement.
    relief: Vec<f64>,
    work: f64,
    share: f64,
}

#[derive(Default)]
pub(super) struct Memory {
    /// Oldest first. Storage beyond `count` is kept for reuse.
    pairs: Vec<Pair>,
    count: usize,
}

impl Memory {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Remembers that the residual went from `before` to `after` over `length` times `direction`, and that the
    /// structure resisted with `work`, which is positive.
    pub fn push(&mut self, direction: &[f64], length: f64, [before, after]: [&[f64]; 2], work: f64) {
        if self.count == PAIRS {
            self.pairs.rotate_left(1);
            self.count -= 1;
        }
        if self.count == self.pairs.len() {
            self.pairs.push(Pair {
                movement: direction.to_vec(),
                relief: direction.to_vec(),
                ..Pair::default()
            });
        }
        let pair = &mut self.pairs[self.count];
        combine(&mut pair.movement, direction, direction, |_, value, _| length * value);
        combine(&mut pair.relief, before, after, |_, before, after| before - after);
        pair.work = work;
        self.count += 1;
    }

    /// The first half of the two-loop recursion, on a force that the factor is about to solve for.
    pub fn before_solve(&mut self, force: &mut [f64]) {
        for pair in self.pairs[..self.count].iter_mut().rev() {
            pair.share = dot(&pair.movement, force) / pair.work;
            add_scaled(force, -pair.share, &pair.relief);
        }
    }

    /// The second half, on that solution.
    pub fn after_solve(&self, movement: &mut [f64]) {
        for pair in &self.pairs[..self.count] {
            add_scaled(movement, pair.share - dot(&pair.relief, movement) / pair.work, &pair.movement);
        }
    }
}
