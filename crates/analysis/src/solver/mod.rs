//! Brings one step to equilibrium.
//!
//! With linear geometry, normal flow and no softening, a step minimises a convex function, so a descent method
//! with a line search cannot fail. Each direction is a solve with a factor, corrected by L-BFGS. The factor is
//! the fixed elastic one until iterations have cost as much as a factorisation, and then the tangent's.
//!
//! An iteration pauses for its solve, so that many runs can share one pass over the fixed factor.

mod constraint;
mod factors;
mod line_search;
mod memory;
mod skew;

use std::sync::Arc;

pub(crate) use constraint::{Constraint, load_rate};
pub(crate) use factors::{Factors, Fixed};
use honegumi_elements::Flow;
use honegumi_sparse::Precision;
use memory::Memory;
pub(crate) use memory::PAIRS;

use crate::archive::Archive;
use crate::system::System;
use crate::vectors::{add_scaled, dot, norm, norm_and_dot, sum};

/// The share of its elastic stiffness that a flowing hinge keeps in a tangent: least, at first, and most.
pub(crate) const FLOORS: [f64; 3] = [1e-10, 1e-7, 1e-1];
/// Rounding leaves about this share of the forces that each freedom's displacement would cause by itself.
const ROUNDING: f64 = 2e-15;
/// However large rounding is, a residual above this share of the forces at work is not equilibrium.
const LOOSEST: f64 = 1e-5;
/// The iterations for which the softening of a time step's springs is taken to hold.
const SOFTENING_KEPT: usize = 6;
/// The most tangents in one attempt at a step.
const MOST_TANGENTS: usize = 40;
const MOST_NEWTON_STEPS: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// [`Solver::direction`] holds a force to be solved for.
    Solve,
    Converged,
    /// The displacements grow without bound.
    Runaway,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Line searches, and a tangent after so many iterations.
    Descent(usize),
    /// A tangent and a whole step in every iteration. It suits large rotations, where a good step may
    /// stretch the members and so climb in energy.
    Newton,
    /// One whole step, converged or not.
    Once,
}

/// What counts as converged, and as running away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub strategy: Strategy,
    /// The residual allowed, over the forces at work.
    pub tolerance: f64,
    /// The size of those forces, which the step's first residual may raise.
    pub forces: f64,
    /// The size of an increment that counts as unbounded.
    pub runaway: f64,
}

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
    pub wear: usize,
    /// The size of the forces that the elements held at the stage's start, whose rounding no step can remove.
    standing: f64,
    before: Vec<f64>,
    memory: Memory,
    floor: f64,
}

impl Solver {
    /// For a system that has just been observed.
    pub fn new(system: &System, fixed: Arc<Fixed>, precision: Precision) -> Self {
        let (structure, zeros) = (system.structure, vec![0.0; fixed.stiffnesses.len()]);
        let mut held = vec![[0.0; 6]; structure.nodes()];
        for (element, nodes) in structure.elements.iter().enumerate() {
            (0..12).for_each(|k| {
                held[nodes[k / 6] as usize][k % 6] += system.rows[structure.row(element)][k].abs()
            });
        }
        let standing = norm(&structure.reduce(&system.trial, held), &fixed.flexibilities);
        Self {
            factors: Factors::new(fixed, precision),
            increment: zeros.clone(),
            residual: zeros.clone(),
            direction: zeros.clone(),
            goal: Goal { strategy: Strategy::Once, tolerance: 0.0, forces: 0.0, runaway: f64::INFINITY },
            error: 0.0,
            iterations: 0,
            tangents: 0,
            wear: 0,
            standing,
            before: zeros,
            memory: Memory::default(),
            floor: FLOORS[1],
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
        system: &mut System,
        goal: Goal,
        mut constraint: Option<&mut Constraint>,
    ) -> Progress {
        let mut progress = self.begin(system, goal, constraint.is_some());
        while progress == Progress::Solve {
            self.factors.solve(&mut self.direction, &mut system.meter);
            progress = self.advance(system, constraint.as_deref_mut());
        }
        progress
    }

    /// Starts from `increment`. Unless it is exact, a step takes at least one solve.
    pub fn begin(&mut self, system: &mut System, goal: Goal, constrained: bool) -> Progress {
        system.residual(&self.increment, &mut self.residual);
        self.error = self.force_size(&self.residual);
        let first = if goal.forces > 0.0 { self.error.min(10.0 * goal.forces) } else { self.error };
        self.goal = Goal { forces: goal.forces.max(first), ..goal };
        (self.iterations, self.tangents, self.floor) = (0, 0, FLOORS[1]);
        self.memory.clear();
        match self.error {
            0.0 if !constrained => Progress::Converged,
            error if error.is_finite() => self.ask(system),
            _ => Progress::Failed,
        }
    }

    fn ask(&mut self, system: &mut System) -> Progress {
        if system.inertia.is_some()
            && let Some(factorised) = self.factors.diagonal()
            && self.iterations.is_multiple_of(SOFTENING_KEPT)
        {
            self.memory.soften(system, &self.factors.fixed.stiffnesses, factorised);
        }
        self.memory.before_solve(&self.residual, &mut self.direction);
        Progress::Solve
    }

    /// Goes on once `direction` has been solved for.
    pub fn advance(&mut self, system: &mut System, constraint: Option<&mut Constraint>) -> Progress {
        let mut work = self.memory.after_solve(&mut self.direction, &self.residual);
        std::mem::swap(&mut self.before, &mut self.residual);
        let mut whole = !matches!(self.goal.strategy, Strategy::Descent(_));
        if let Some(constraint) = constraint {
            whole |= (constraint.target - dot(constraint.row, &self.increment)).abs()
                > 1e-6 * constraint.target.abs();
            if !self.constrain(system, constraint) {
                return Progress::Failed;
            }
            work = dot(&self.direction, &self.before);
        }
        let mut reached = 0.0;
        let mut left = |length: f64| {
            add_scaled(&mut self.increment, length - reached, &self.direction);
            reached = length;
            system.residual(&self.increment, &mut self.residual);
            let [error, left] =
                norm_and_dot(&self.residual, &self.factors.fixed.flexibilities, &self.direction);
            self.error = error;
            left / work
        };
        let (length, share) = if whole || work <= 0.0 { (1.0, left(1.0)) } else { line_search::search(left) };
        self.iterations += 1;
        self.wear += 1;
        if !self.error.is_finite() {
            return Progress::Failed;
        }
        if self.goal.runaway.is_finite() && self.movement_size(&self.increment) > self.goal.runaway {
            return Progress::Runaway;
        }
        if self.goal.strategy == Strategy::Once || self.has_converged(system) {
            return Progress::Converged;
        }
        if length < 0.1 && self.factors.is_tangent() {
            self.floor = (self.floor * 100.0).min(FLOORS[2]);
        } else if length >= 1.0 {
            self.floor = (self.floor / 10.0).max(FLOORS[0]);
        }
        let resisted = work * length * (1.0 - share);
        let (patience, most) = match self.goal.strategy {
            Strategy::Descent(patience) => (patience, MOST_TANGENTS),
            Strategy::Newton | Strategy::Once => (0, MOST_NEWTON_STEPS),
        };
        // A tangent that needed a very short step belongs to other hinges than those that flow now.
        if self.wear >= patience || length < 0.01 && self.factors.is_tangent() {
            if self.tangents == most {
                return Progress::Failed;
            }
            self.refactor(system, Flow::Trial);
        } else if resisted > 1e-10 * (work * length).abs() {
            self.memory.push(&mut self.direction, length, &mut self.before, &self.residual, resisted);
        }
        self.ask(system)
    }

    /// At the start of a step, lets the factor follow what cracking and yielding have done to the springs.
    pub fn follow_damage(&mut self, system: &mut System) {
        if self.factors.follow_damage(system) {
            self.ask(system);
        }
    }

    /// Takes the tangent at the last evaluation.
    pub fn refactor(&mut self, system: &mut System, flow: Flow) {
        self.factors.refactor(system, flow, self.floor);
        self.memory.clear();
        self.tangents += 1;
        self.wear = 0;
    }

    fn has_converged(&self, system: &System) -> bool {
        let Goal { tolerance, forces, .. } = self.goal;
        if self.error <= tolerance * forces {
            return true;
        }
        if self.iterations < 2 || self.error > LOOSEST * forces.max(self.standing) {
            return false;
        }
        let (freedoms, displacements) =
            (&system.structure.freedoms.of_equation, system.trial.displacements.as_flattened());
        let square = |k: usize| {
            self.factors.fixed.stiffnesses[k]
                * (displacements[freedoms[k] as usize].powi(2) + self.increment[k].powi(2))
        };
        self.error
            <= ROUNDING * (self.standing + sum(freedoms.len(), |range| [range.map(square).sum()])[0].sqrt())
    }

    pub fn archive(&mut self, archive: &mut Archive, system: &System) {
        self.factors.archive(archive, system);
        archive.value(&mut self.wear);
    }
}
