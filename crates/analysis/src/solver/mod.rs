//! Brings one step to equilibrium.
//!
//! With linear geometry, normal flow and no softening, a step minimises a convex function, so a descent method
//! with a line search cannot fail. Each direction is a solve with a factor, corrected by L-BFGS. The factor is
//! the fixed elastic one until iterations have cost as much as a factorisation, and then the tangent's.
//!
//! An iteration pauses for its solve, so that many runs can share one pass over the fixed factor.

mod constraint;
mod convergence;
mod extrapolation;
mod factors;
mod goal;
mod lbfgs;
mod line_search;
mod saved;
mod self_stress;
mod skew;

use std::sync::Arc;

pub(crate) use constraint::{Constraint, load_rate};
use extrapolation::Extrapolation;
pub(crate) use factors::{ElasticFactor, Factors, singular_at};
pub(crate) use goal::{Goal, Progress, Strategy};
use honegumi_elements::{Archive, Flow};
use honegumi_sparse::Precision;
pub(crate) use lbfgs::PAIRS;
use lbfgs::{Lbfgs, MANY_PAIRS};
use line_search::LinePoint;

use crate::equations::StepEquations;
use crate::structure::{Keys, Structure};
use crate::vectors::{add_scaled, dot, norm, norm_and_dot};

/// The share of its elastic stiffness that a flowing hinge keeps in a tangent, at least.
pub(crate) const LEAST_FLOOR: f64 = 1e-10;
/// That share at the start of a step.
pub(crate) const FIRST_FLOOR: f64 = 1e-7;
/// What it may rise to while line searches find the tangent too soft.
const GREATEST_FLOOR: f64 = 1e-1;
/// Newton's method has diverged when it moves this many times as far as in its first iteration.
const DIVERGED: f64 = 1e3;
/// A step may run past an unloading if the elastic structure would take less than this share of it.
const FAR_FROM_ELASTIC: f64 = 1e-2;
/// A movement below this share of the increment so far breaks nothing by itself.
const SLIGHT: f64 = 0.25;
/// The iterations for which the softening of a time step's springs is taken to hold.
const SOFTENING_KEPT: usize = 6;
/// If a factorisation is costly, the softening is taken anew in every iteration after so many, to do without one.
const SOFTENING_KEPT_IF_COSTLY: usize = 3;

pub(crate) struct Solver {
    pub factors: Factors,
    /// The movement of each equation in this step.
    pub increment: Vec<f64>,
    pub residual: Vec<f64>,
    pub direction: Vec<f64>,
    pub goal: Goal,
    /// The size of the last residual.
    pub error: f64,
    pub iterations: usize,
    pub tangents: usize,
    /// The iterations that the factor in use has been charged with.
    pub iterations_on_factor: usize,
    /// The size of the forces that the elements held at the stage's start, whose rounding no step can remove.
    standing: f64,
    /// The strain energy at the step's start, if the caller knows it.
    pub strain_energy: f64,
    /// The work of the step's first residual through its correction.
    first_work: f64,
    /// The size of the increment after that correction.
    first_movement: f64,
    /// The residual before the iteration under way.
    before: Vec<f64>,
    lbfgs: Lbfgs,
    extrapolation: Extrapolation,
    /// The share of its elastic stiffness that a flowing hinge keeps in the next tangent.
    floor: f64,
}

impl Solver {
    /// For equations that have just been reverted to their committed state.
    pub fn new(equations: &StepEquations, fixed: Arc<ElasticFactor>, precision: Precision) -> Self {
        let zeros = vec![0.0; fixed.stiffnesses.len()];
        let standing = self_stress::gross_force_size(equations, &fixed.flexibilities);
        let pairs = if fixed.is_costly && precision == Precision::Double { MANY_PAIRS } else { PAIRS };
        Self {
            factors: Factors::new(fixed, precision),
            increment: zeros.clone(),
            residual: zeros.clone(),
            direction: zeros.clone(),
            goal: Goal { strategy: Strategy::Once, tolerance: 0.0, forces: 0.0, runaway: f64::INFINITY },
            error: 0.0,
            iterations: 0,
            tangents: 0,
            iterations_on_factor: 0,
            standing,
            strain_energy: 0.0,
            first_work: 0.0,
            first_movement: 0.0,
            before: zeros,
            lbfgs: Lbfgs::new(pairs),
            extrapolation: Extrapolation::default(),
            floor: FIRST_FLOOR,
        }
    }

    /// The size of forces on the equations.
    pub fn force_size(&self, forces: &[f64]) -> f64 {
        norm(forces, &self.factors.fixed.flexibilities)
    }

    /// The size of a movement of the equations, in the same measure.
    pub fn movement_size(&self, movement: &[f64]) -> f64 {
        norm(movement, &self.factors.fixed.stiffnesses)
    }

    /// Iterates from `increment` to the end.
    pub fn solve(
        &mut self,
        equations: &mut StepEquations,
        goal: Goal,
        mut constraint: Option<&mut Constraint>,
    ) -> Progress {
        let mut progress = self.begin(equations, goal, constraint.is_some());
        while progress == Progress::Solve {
            self.factors.solve(&mut self.direction, equations.meter());
            progress = self.advance(equations, constraint.as_deref_mut());
        }
        progress
    }

    /// Starts from `increment`. Unless it is exact, a step takes at least one solve.
    pub fn begin(&mut self, equations: &mut StepEquations, goal: Goal, constrained: bool) -> Progress {
        self.first_trial(equations, goal);
        let first = if goal.forces > 0.0 { self.error.min(10.0 * goal.forces) } else { self.error };
        self.goal = Goal { forces: goal.forces.max(first), ..goal };
        self.iterations = 0;
        self.tangents = 0;
        self.floor = if goal.strategy == Strategy::Cautious { GREATEST_FLOOR } else { FIRST_FLOOR };
        self.lbfgs.clear();
        match self.error {
            0.0 if !constrained => Progress::Converged,
            error if error.is_finite() => self.request_solve(equations),
            _ => Progress::Failed,
        }
    }

    /// Puts the force to be solved for in `direction`.
    fn request_solve(&mut self, equations: &mut StepEquations) -> Progress {
        let is_stale = self.iterations.is_multiple_of(SOFTENING_KEPT)
            || self.factors.fixed.is_costly && self.iterations >= SOFTENING_KEPT_IF_COSTLY;
        if equations.inertia().is_some()
            && let Some(factorised) = self.factors.diagonal()
            && is_stale
        {
            self.lbfgs.soften(equations, &self.factors.fixed.stiffnesses, factorised);
        }
        self.lbfgs.before_solve(&self.residual, &mut self.direction);
        Progress::Solve
    }

    /// Goes on once `direction` has been solved for: `Δu ← Δu + s·d`, with the length `s` at which the residual
    /// does little work, `dᵀ·r(Δu + s·d) ≈ 0`.
    pub fn advance(
        &mut self,
        equations: &mut StepEquations,
        constraint: Option<&mut Constraint>,
    ) -> Progress {
        let mut work = self.lbfgs.after_solve(&mut self.direction, &self.residual);
        std::mem::swap(&mut self.before, &mut self.residual);
        let mut whole = matches!(self.goal.strategy, Strategy::Newton | Strategy::Once);
        if let Some(constraint) = constraint {
            // Only a whole step meets the constraint. Once it is met, steps of any length keep to it.
            whole |= self.iterations == 0
                && constraint.shortfall(&self.increment).abs() > 1e-6 * constraint.target.abs();
            if !self.constrain(equations, constraint) {
                return Progress::Failed;
            }
            work = dot(&self.direction, &self.before);
        }
        if self.iterations == 0 {
            self.first_work = work.abs();
        }
        let can_stiffen = self.goal.strategy == Strategy::Cautious && self.floor < GREATEST_FLOOR;
        let step = if work <= 0.0 && can_stiffen && !whole {
            self.move_along(equations, work, Some(0.0))
        } else {
            self.move_along(equations, work, (whole || work <= 0.0).then_some(1.0))
        };
        self.iterations += 1;
        self.iterations_on_factor += 1;
        if !self.error.is_finite() {
            return Progress::Failed;
        }
        if self.goal.runaway.is_finite() && self.movement_size(&self.increment) > self.goal.runaway {
            return Progress::Runaway;
        }
        if self.extrapolation.is_under_way() {
            return self.after_extrapolated_trial(equations, work, step);
        }
        if self.goal.strategy == Strategy::Once
            || self.has_converged(equations, work)
            || self.is_self_balanced(equations)
        {
            return Progress::Converged;
        }
        if self.goal.strategy == Strategy::Newton && self.has_diverged() {
            return Progress::Failed;
        }
        self.prepare_next(equations, work, step)
    }

    /// Whether the iteration has gone much further than its first correction.
    fn has_diverged(&mut self) -> bool {
        let movement = self.movement_size(&self.increment);
        if self.iterations == 1 {
            self.first_movement = movement;
        }
        movement > DIVERGED * self.first_movement
    }

    /// Moves along `direction`, through which the residual did `work`: by a given `length`, or as far as a search finds.
    fn move_along(&mut self, equations: &mut StepEquations, work: f64, length: Option<f64>) -> LinePoint {
        let short = length.is_none().then(|| self.length_if_unloading(work)).flatten();
        let mut reached = 0.0;
        let mut work_left = |length: f64| {
            add_scaled(&mut self.increment, length - reached, &self.direction);
            reached = length;
            equations.residual(&self.increment, &mut self.residual);
            let [error, left] =
                norm_and_dot(&self.residual, &self.factors.fixed.flexibilities, &self.direction);
            self.error = error;
            left / work
        };
        match (length, short) {
            (Some(length), _) => LinePoint { length, work_left: work_left(length) },
            (None, Some(short)) => line_search::search_near_first(short, work_left),
            (None, None) => line_search::search(work_left),
        }
    }

    /// The length along `direction` from which to look for springs that unload, if a softened factor asks for far
    /// more than they would allow. On the elastic diagonal the `work` vanishes at `dᵀr / Σ Kᵢᵢ·dᵢ²`.
    fn length_if_unloading(&self, work: f64) -> Option<f64> {
        if self.factors.is_fixed() {
            return None;
        }
        let movement = self.movement_size(&self.direction);
        let elastic = work / movement.powi(2);
        let slight = SLIGHT * self.movement_size(&self.increment) / movement;
        (elastic < FAR_FROM_ELASTIC).then_some(slight.max(4.0 * elastic).max(1e-12))
    }

    /// Learns from an iteration that did not converge, by a new tangent or an L-BFGS pair, and starts the next.
    fn prepare_next(&mut self, equations: &mut StepEquations, work: f64, step: LinePoint) -> Progress {
        let length = step.length;
        if length < 0.1 && self.factors.is_tangent() {
            self.floor = (self.floor * 100.0).min(GREATEST_FLOOR);
        } else if length >= 1.0 {
            self.floor = (self.floor / 10.0).max(LEAST_FLOOR);
        }
        let strategy = self.goal.strategy;
        // A tangent that needed a very short step belongs to other hinges than those that flow now.
        if self.iterations_on_factor >= strategy.patience() || length < 0.01 && self.factors.is_tangent() {
            if self.tangents == strategy.most_tangents() {
                return Progress::Failed;
            }
            self.refactor(equations, Flow::Trial);
        } else {
            self.remember(work, step);
        }
        self.request_solve(equations)
    }

    /// Keeps the last iteration as an L-BFGS pair, if the structure resisted it.
    fn remember(&mut self, work: f64, LinePoint { length, work_left }: LinePoint) {
        let resisted = work * length * (1.0 - work_left);
        if resisted > 1e-10 * (work * length).abs() {
            self.lbfgs.push(&mut self.direction, length, &mut self.before, &self.residual, resisted);
        }
    }

    /// At the start of a step, lets the factor follow what cracking and yielding have done to the springs.
    pub fn follow_damage(&mut self, equations: &mut StepEquations) {
        if self.factors.follow_damage(equations) {
            self.request_solve(equations);
        }
    }

    /// Takes the tangent at the last evaluation.
    pub fn refactor(&mut self, equations: &mut StepEquations, flow: Flow) {
        self.factors.refactor(equations, flow, self.floor);
        self.lbfgs.clear();
        self.tangents += 1;
        self.iterations_on_factor = 0;
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys, structure: &Structure) {
        archive.group("solver", |archive| {
            self.factors.archive(archive, keys, structure);
            archive.count("iterations_on_factor", &mut self.iterations_on_factor);
        });
    }
}
