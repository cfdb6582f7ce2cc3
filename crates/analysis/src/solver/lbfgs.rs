//! The corrections of a factor: what yielding springs took from its diagonal, and by limited-memory BFGS what
//! the last few iterations showed of the true tangent.
//!
//! Each iteration leaves a pair: its movement `s` and the fall `y` of the residual. With `H` the inverse of the
//! factor, the newest pair gives (Nocedal, 1980; Matthies and Strang, 1979)
//!
//! ```text
//! H ← (I − s·yᵀ/sᵀy)·H·(I − y·sᵀ/sᵀy) + s·sᵀ/sᵀy
//! ```
//!
//! `H` is never formed. One loop over the pairs comes before the solve with the factor, and one after it.

use crate::equations::StepEquations;
use crate::vectors::{combine, combine_and_dot, copy, dot};

/// The most pairs kept: as a rule, and in a static stage whose factor is so large that they cost little beside a solve.
pub(crate) const PAIRS: usize = 8;
pub(super) const MANY_PAIRS: usize = 24;
/// The share of its elastic stiffness that a freedom is taken to keep at least, since its springs may unload.
const LEAST_KEPT: f64 = 0.1;

#[derive(Default)]
struct Pair {
    movement: Vec<f64>,
    /// The fall of the residual over that movement.
    force_change: Vec<f64>,
    /// `sᵀy`.
    work: f64,
    /// The multiple of `movement` that was taken.
    length: f64,
    /// The coefficient that the first loop of the recursion found for it.
    alpha: f64,
}

/// How `H` has changed since it last gave the response to the loads.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Change {
    None,
    OnePair,
    #[default]
    Other,
}

#[derive(Default)]
pub(super) struct Lbfgs {
    /// Oldest first. Storage beyond `count` is kept for reuse.
    pairs: Vec<Pair>,
    count: usize,
    most: usize,
    change: Change,
    softened: bool,
    /// The flexibility that yielding adds to each equation, if `softened`.
    softening: Vec<f64>,
    /// The movement that it adds to the solve under way.
    added: Vec<f64>,
}

impl Lbfgs {
    /// Keeps at `most` so many pairs.
    pub fn new(most: usize) -> Self {
        Self { most, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.softened = false;
        self.change = Change::Other;
    }

    /// Takes the softening of the system's last evaluation, from the `elastic` diagonal, as far as it is not yet in
    /// the `factorised` one.
    ///
    /// In a time step the masses hold the nodes, so a moment on a joint turns little but that joint, and a change
    /// of the diagonal is most of what yielding does to the inverse. Being added to the factor's solution, it
    /// keeps the iteration a descent, and leaves the factor for other runs to share.
    pub fn soften(&mut self, equations: &mut StepEquations, elastic: &[f64], factorised: &[f64]) {
        self.softening.resize(elastic.len(), 0.0);
        self.added.resize(elastic.len(), 0.0);
        self.softened = equations.stiffness_losses(&mut self.softening);
        if !self.softened {
            return;
        }
        combine(&mut self.softening, elastic, factorised, |loss, elastic, factorised| {
            let kept = (elastic - loss).max(LEAST_KEPT * elastic);
            if loss > 0.0 && kept < factorised { (factorised - kept) / (factorised * kept) } else { 0.0 }
        });
    }

    /// Remembers that the residual went from `before` to `after` over `length` times `direction`, and that the
    /// structure resisted with `work`, which is positive. It spoils `direction` and `before`.
    pub fn push(
        &mut self,
        direction: &mut Vec<f64>,
        length: f64,
        before: &mut Vec<f64>,
        after: &[f64],
        work: f64,
    ) {
        let only_adds = self.change == Change::None && self.count < self.most;
        self.change = if only_adds { Change::OnePair } else { Change::Other };
        if self.count == self.most {
            self.pairs.rotate_left(1);
            self.count -= 1;
        }
        if self.count == self.pairs.len() {
            self.pairs.push(Pair {
                movement: after.to_vec(),
                force_change: after.to_vec(),
                ..Pair::default()
            });
        }
        let pair = &mut self.pairs[self.count];
        let scale = length.recip();
        combine(before, after, after, move |before, after, _| (before - after) * scale);
        std::mem::swap(&mut pair.movement, direction);
        std::mem::swap(&mut pair.force_change, before);
        pair.work = work * scale * scale;
        pair.length = length;
        self.count += 1;
    }

    /// Brings the `response` `q = H·p` to steady `loads` up to date without a solve, and tells whether it could.
    /// If not, the caller must find it afresh.
    ///
    /// The newest pair's movement was `s = H·r₀`, and left the residual `r = r₀ − ℓ·y`. Its update needs `H·y`,
    /// which the `direction` `d`, solved for `r` with the new `H`, already holds. With `ρ = 1/sᵀy`,
    ///
    /// ```text
    /// q ← q + ρ·(sᵀp − yᵀq)·s + (d − ρ·sᵀr·s)·sᵀp/sᵀr₀
    /// ```
    pub fn update_response(
        &mut self,
        response: &mut [f64],
        loads: &[f64],
        direction: &[f64],
        residual: &[f64],
    ) -> bool {
        let change = std::mem::replace(&mut self.change, Change::None);
        if change != Change::OnePair {
            return change == Change::None;
        }
        let Pair { movement, force_change, work, length, .. } = &self.pairs[self.count - 1];
        let load_work = dot(movement, loads);
        let work_left = dot(movement, residual);
        let of_direction = load_work / (work_left + length * work);
        let of_movement = (load_work - dot(force_change, response) - of_direction * work_left) / work;
        combine(response, movement, direction, move |response, moved, direction| {
            response + of_movement * moved + of_direction * direction
        });
        true
    }

    /// The first half of the two-loop recursion: from a `force` to what the factor must solve for.
    pub fn before_solve(&mut self, force: &[f64], values: &mut [f64]) {
        let mut rest = &mut self.pairs[..self.count];
        let mut product = rest.last().map_or(0.0, |pair| dot(&pair.movement, force));
        if rest.is_empty() {
            copy(values, force);
        }
        let mut first = true;
        while let Some(pair) = rest.split_off_last_mut() {
            let share = product / pair.work;
            let next = rest.last().map(|pair| &pair.movement[..]);
            pair.alpha = share;
            product = if std::mem::take(&mut first) {
                combine_and_dot(values, [force, &pair.force_change], next, move |_, force, force_change| {
                    force - share * force_change
                })
            } else {
                combine_and_dot(values, [&pair.force_change; 2], next, move |force, force_change, _| {
                    force - share * force_change
                })
            };
        }
        if self.softened {
            combine(&mut self.added, &self.softening, values, |_, flexibility, force| flexibility * force);
        }
    }

    /// The second half, on that solution. Gives the work of `force` through the resulting movement.
    pub fn after_solve(&self, movement: &mut [f64], force: &[f64]) -> f64 {
        let pairs = &self.pairs[..self.count];
        let partner = |index: usize| pairs.get(index).map_or(force, |pair| &pair.force_change);
        let mut product = if !self.softened {
            dot(movement, partner(0))
        } else {
            combine_and_dot(movement, [&self.added; 2], Some(partner(0)), |solved, added, _| solved + added)
        };
        for (index, pair) in pairs.iter().enumerate() {
            let share = pair.alpha - product / pair.work;
            product = combine_and_dot(
                movement,
                [&pair.movement; 2],
                Some(partner(index + 1)),
                move |sum, moved, _| sum + share * moved,
            );
        }
        product
    }
}
