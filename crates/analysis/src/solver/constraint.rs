//! Steps whose load factor is unknown, as under displacement and arc-length control.

use super::Solver;
use crate::structure::Loading;
use crate::system::System;
use crate::vectors::{add_scaled, combine, dot};

/// Loads whose factor is unknown, and the linear condition on the increment that settles it.
pub(crate) struct Constraint<'a> {
    pub loading: &'a Loading,
    pub factor: f64,
    pub row: &'a [f64],
    pub target: f64,
    /// The residual's derivative by the factor, and the movement that the iteration's matrix gives for it.
    pub rate: &'a mut [f64],
    pub response: &'a mut [f64],
}

impl Solver {
    /// Changes the load factor and the direction so that a whole step meets the constraint.
    pub(super) fn constrain(&mut self, system: &mut System, constraint: &mut Constraint) -> bool {
        let Constraint { loading, factor, row, target, rate, response } = constraint;
        if self.iterations > 0 {
            load_rate(system, loading, *factor, &self.increment, &self.before, rate);
        }
        self.memory.before_solve(rate, response);
        self.factors.solve(response, &mut system.meter);
        self.memory.after_solve(response, rate);
        let change = (*target - dot(row, &self.increment) - dot(row, &self.direction)) / dot(row, response);
        add_scaled(&mut self.direction, change, response);
        add_scaled(&mut self.before, change, rate);
        *factor += change;
        system.load([(*factor, *loading)].into_iter());
        if self.iterations == 0 {
            self.goal.forces = self.goal.forces.max(factor.abs() * self.force_size(rate));
        }
        change.is_finite()
    }
}

/// The derivative by the factor on `loading` of the `residual` at `increment`. Span loads and settlements act
/// through the elements, so theirs takes an evaluation, after which the system must be evaluated again.
pub(crate) fn load_rate(
    system: &mut System,
    loading: &Loading,
    factor: f64,
    increment: &[f64],
    residual: &[f64],
    rate: &mut [f64],
) {
    let structure = system.structure;
    if loading.has_span_loads(structure) || loading.has_settlements() {
        let change = 1e-6 * factor.abs().max(1.0);
        system.load([(factor + change, loading)].into_iter());
        system.residual(increment, rate);
        combine(rate, residual, residual, |after, before, _| (after - before) / change);
        system.load([(factor, loading)].into_iter());
    } else {
        system.resisting.copy_from_slice(&loading.nodal);
        structure.constraints.collect(&system.trial, &mut system.resisting);
        structure.freedoms.pick(&system.resisting, rate);
    }
}
