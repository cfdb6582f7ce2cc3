//! Newton's method for time steps with costly elements, such as members of fibres.
//!
//! Asking every fibre takes many times as long as a solve. So those elements answer from the tangents of their
//! last evaluation, while the usual iteration lowers the residual by a set factor; only then are they evaluated
//! again. Each such round is a step of Newton's method, without a factorisation (Dembo, Eisenstat and Steihaug,
//! 1982). Convergence is judged after an evaluation alone.

use super::line_search::LinePoint;
use super::{Goal, Progress, Solver, Strategy};
use crate::equations::StepEquations;
use crate::vectors::copy;

/// The most iterations in a round.
const LONGEST_ROUND: usize = 8;
/// The factor by which a round lowers the residual. The first has the tangents of the step before, and tells less.
const FIRST_REDUCTION: f64 = 0.1;
const REDUCTION: f64 = 0.01;
/// No round aims below this share of the residual allowed.
const LAST_TARGET: f64 = 0.7;
/// An element is not evaluated again for a change of less than so many tolerances. Few of its fibres can change
/// their slopes within that, and its commit evaluates them all and leaves any error to the next step.
const UNCHANGED: f64 = 10.0;
/// After a first round that leaves so many tolerances, another must follow, and the evaluation may be rough.
const FAR: f64 = 100.0;

#[derive(Default)]
pub(super) struct Extrapolation {
    /// The residual at which the round under way ends; `None` if the elements are asked in every trial.
    target: Option<f64>,
    /// The iterations before that round.
    start: usize,
    /// The increment that it began at, and the size of the residual there; infinite if that was extrapolated.
    increment: Vec<f64>,
    error: f64,
}

impl Extrapolation {
    pub fn is_under_way(&self) -> bool {
        self.target.is_some()
    }
}

impl Solver {
    /// Finds the residual that a step starts with.
    pub(super) fn first_trial(&mut self, equations: &mut StepEquations, goal: Goal) {
        let is_descent = matches!(goal.strategy, Strategy::Descent(patience) if patience > LONGEST_ROUND);
        self.extrapolation.target = None;
        self.iterations = 0;
        if is_descent && equations.inertia().is_some() && equations.structure().extrapolates() {
            self.evaluate(equations, f64::INFINITY);
            if self.error > 0.0 && self.error.is_finite() {
                self.goal = goal;
                self.begin_round(equations, FIRST_REDUCTION);
                self.extrapolation.error = f64::INFINITY;
                return;
            }
        }
        self.evaluate(equations, 0.0);
    }

    fn evaluate(&mut self, equations: &mut StepEquations, extrapolation: f64) {
        equations.set_extrapolation(extrapolation);
        equations.residual(&self.increment, &mut self.residual);
        self.error = self.force_size(&self.residual);
    }

    fn begin_round(&mut self, equations: &mut StepEquations, reduction: f64) {
        let round = &mut self.extrapolation;
        round.target =
            Some((reduction * self.error).max(LAST_TARGET * self.goal.tolerance * self.goal.forces));
        round.start = self.iterations;
        round.error = self.error;
        round.increment.resize(self.increment.len(), 0.0);
        copy(&mut round.increment, &self.increment);
        equations.set_extrapolation(f64::INFINITY);
    }

    /// Goes on with the round, or ends it. The last iteration took this `step`, through which the residual did `work`.
    pub(super) fn after_extrapolated_trial(
        &mut self,
        equations: &mut StepEquations,
        work: f64,
        step: LinePoint,
    ) -> Progress {
        let round = &mut self.extrapolation;
        if Some(self.error) > round.target && self.iterations < round.start + LONGEST_ROUND {
            return self.prepare_next(equations, work, step);
        }
        round.target = None;
        let is_first = round.error.is_infinite();
        let is_rough = is_first && self.error > FAR * self.goal.tolerance * self.goal.forces;
        self.remember(work, step);
        equations.set_rough(is_rough);
        self.evaluate(equations, UNCHANGED * self.goal.tolerance);
        equations.set_rough(false);
        if !is_rough && (self.has_converged(equations, work) || self.is_self_balanced(equations)) {
            return Progress::Converged;
        }
        if self.error < 0.5 * self.extrapolation.error {
            self.begin_round(equations, REDUCTION);
        } else if self.error < self.extrapolation.error {
            equations.set_extrapolation(0.0);
        } else {
            // The tangents have misled, as they do where a section unloads.
            copy(&mut self.increment, &self.extrapolation.increment);
            self.lbfgs.clear();
            self.evaluate(equations, 0.0);
        }
        if self.error.is_finite() { self.request_solve(equations) } else { Progress::Failed }
    }
}
