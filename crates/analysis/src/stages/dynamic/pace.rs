//! Where a time history is within a requested step, and how it goes about the next part of it.

use bytemuck::{Pod, Zeroable};

use crate::solver::{Solver, Strategy};

/// A requested step in its smallest parts.
pub(super) const TICKS: u64 = 1 << 12;
/// The iterations that a step may take on the fixed factor, and on a tangent, without counting against it.
const ALLOWANCE: [usize; 2] = [10, 5];
/// The fewest and the most steps that a run stays on its own tangent before it tries the fixed factor again.
const STAY: [u64; 2] = [2, 256];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pace {
    /// The ticks done of the present step, and the ticks of the next part.
    pub tick: u64,
    pub size: u64,
    /// The size of the last part, and of the one before it; 0 where there was none.
    pub earlier: [u64; 2],
    /// The size that the factor in use belongs to.
    factor_size: u64,
    /// 1 after the quick way has failed, until the run is back on the fixed factor.
    careful: u64,
    /// The steps left on the run's own tangent, and how long the next stay will be.
    left: u64,
    stay: u64,
}

impl Pace {
    pub const START: Self = Self {
        tick: 0,
        size: TICKS,
        earlier: [0; 2],
        factor_size: TICKS,
        careful: 0,
        left: 0,
        stay: STAY[0],
    };

    /// The strategy for the next part, and whether it needs a new tangent at once.
    pub fn strategy(&mut self, large: bool, factor_cost: f64) -> (Strategy, bool) {
        let resized = std::mem::replace(&mut self.factor_size, self.size) != self.size;
        match (self.careful, large) {
            (0, _) => (Strategy::Descent((0.6 * factor_cost) as usize + 16), resized),
            (1, true) => (Strategy::Newton, true),
            _ => (Strategy::Descent(1), true),
        }
    }

    /// After a failure: tries the careful ways, and then half the size. Gives whether anything is left to try.
    pub fn retreat(&mut self, large: bool) -> bool {
        if self.careful < 1 + u64::from(large) {
            self.careful += 1;
            return true;
        }
        self.careful = 1;
        self.halve()
    }

    pub fn halve(&mut self) -> bool {
        self.size /= 2;
        self.size > 0
    }

    /// After a part is accepted; gives whether it ended the requested step.
    pub fn advance(&mut self, solver: &mut Solver) -> bool {
        self.tick += self.size;
        self.earlier = [self.size, self.earlier[0]];
        if self.size < TICKS && self.earlier[1] >= self.size && self.tick.is_multiple_of(2 * self.size) {
            self.size *= 2;
        }
        self.careful = self.careful.min(1);
        solver.wear = solver.wear.saturating_sub(ALLOWANCE[usize::from(solver.factors.is_tangent())]);
        if !solver.factors.is_tangent() {
            self.stay = (self.stay - 1).max(STAY[0]);
        } else if self.left == 0 {
            (self.left, self.stay) = (self.stay, (2 * self.stay).min(STAY[1]));
        } else if self.size == TICKS {
            self.left -= 1;
            if self.left == 0 {
                solver.factors.return_to_fixed();
                (solver.wear, self.careful, self.factor_size) = (0, 0, TICKS);
            }
        }
        let ended = self.tick == TICKS;
        self.tick %= TICKS;
        ended
    }
}
