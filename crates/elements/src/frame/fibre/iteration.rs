//! Brings a force-based segment to equilibrium.
//!
//! Its equations make the stations' energy stationary under the constraint of compatibility. The first step of
//! Newton's method meets the constraint. Each later one keeps it, points downhill, and goes as far as a line search
//! says; so the iteration ends at the nearest stable state even where sections crush or snap back.
//!
//! It stops once a correction is small beside the change that was asked for. That last correction is in the forces
//! given, and so in the structure's residual, and the next evaluation starts from it. As the structure's iteration
//! converges the changes vanish, and this one's errors with them.

use std::array::from_fn;

use super::force_based::{LEAST_SHIFT, StepSize};
use super::loads::Loads;
use super::state::Solution;
use super::symmetric::{difference, weighted_square};
use super::{FibreSegment, FibreState};
use crate::math::{WidePack, inner};

/// A last correction may be this share of the change asked for, but no more than that share of the forces.
const SHARE_OF_CHANGE: f64 = 0.02;
const SHARE_OF_FORCES: f64 = 1e-4;
/// The share of the change that will do while the structure itself is far from equilibrium.
const ROUGH_SHARE: f64 = 0.1;
/// The share of the forces and deformations that rounding blurs; and what will do if that cannot be reached.
const NOISE: f64 = 1e-13;
const LOOSE_NOISE: f64 = 1e-9;
/// The iterations after which the line search becomes strict, the loose noise will do, and the search ends.
const STRICT_AFTER: usize = 5;
const LOOSE_AFTER: usize = 12;
const MOST_ITERATIONS: usize = 80;
/// A first step may be so many times the elastic one, and a later one starts at so many times the first.
const LONGEST_FIRST_STEP: f64 = 100.0;
const LONGEST_LATER_STEP: f64 = 5.0;
/// The share of their initial stiffness that stations keep when a nearly singular tangent has misled.
const CAUTIOUS_SHIFT: f64 = 1e-2;
const MOST_TRIALS: usize = 24;

/// How an iteration has ended.
#[derive(Clone, Copy, PartialEq)]
enum Reached {
    Equilibrium,
    /// With a correction that a later evaluation must check.
    Roughly,
    Nothing,
}

impl FibreSegment {
    /// Leaves the solution for `deformations` in the state's trial, with NaN forces if none is found.
    pub(super) fn iterate(&self, state: &mut FibreState, deformations: [f64; 6], may_be_rough: bool) {
        let loads = Loads(&state.loads);
        // A far trial may have crushed a section, and must not decide which of several solutions is found.
        let from_accepted = self.distance(&state.accepted, &deformations, loads);
        let from_trial =
            if state.is_untried { from_accepted } else { self.distance(&state.trial, &deformations, loads) };
        let continues =
            state.is_untried || from_trial <= from_accepted / 4.0 && state.trial.forces[0].is_finite();
        let solution = &mut state.trial;
        if !continues {
            solution.assign(&state.accepted);
        }
        solution.deformations = deformations;
        if !state.loads.is_empty() {
            solution.loads.clone_from(&state.loads);
            for (station, own) in self.stations.iter().zip(&mut solution.stations) {
                own.loads = station.pick(&loads.at_point(station.point));
            }
        }
        let target = self.target(solution);
        let distance = if continues { from_trial } else { from_accepted };
        let stored_energy = state.station_energy + state.linear_energy;
        let reached =
            self.converge(solution, &state.materials, &target, distance, stored_energy, may_be_rough);
        state.is_rough = reached == Reached::Roughly;
        if reached == Reached::Nothing {
            solution.forces = [f64::NAN; 6];
        }
    }

    /// Moves a `solution` to `deformations` close by, along its tangent.
    pub(super) fn nudge(&self, solution: &mut Solution, deformations: [f64; 6]) {
        solution.deformations = deformations;
        let target = self.target(solution);
        self.newton_step(solution, &target);
    }

    /// What the stations that may yield and the basic forces must supply of the basic deformations: `v − v₀`.
    fn target(&self, solution: &Solution) -> [f64; 6] {
        difference(&solution.straining_deformations(), &self.linear_load_response(Loads(&solution.loads)).0)
    }

    /// The elastic energy of the change from a `solution` to other deformations and loads.
    fn distance(&self, solution: &Solution, deformations: &[f64; 6], loads: Loads) -> f64 {
        let straining = difference(deformations, &loads.free_deformations());
        let stiffnesses = from_fn(|k| self.initial_stiffness[k][k]);
        let mut sum =
            weighted_square(&stiffnesses, &difference(&straining, &solution.straining_deformations()));
        for (station, own) in self.stations.iter().zip(&solution.stations).filter(|_| !loads.0.is_empty()) {
            let change = difference(&station.pick(&loads.at_point(station.point)), &own.loads);
            sum += weighted_square(&station.flexibilities, &change);
        }
        sum
    }

    fn converge(
        &self,
        solution: &mut Solution,
        materials: &[WidePack],
        target: &[f64; 6],
        distance: f64,
        stored_energy: f64,
        may_be_rough: bool,
    ) -> Reached {
        let mut first = self.newton_step(solution, target);
        if first.deformation > LONGEST_FIRST_STEP.powi(2) * (distance + first.force) {
            self.linearise(solution, CAUTIOUS_SHIFT);
            first = self.newton_step(solution, target);
        }
        let mut forces = 2.0 * stored_energy.abs() + first.force;
        let mut deformations = weighted_square(&self.stiffnesses, target);
        for (station, own) in self.stations.iter().zip(&solution.stations) {
            forces += weighted_square(&station.flexibilities, &own.forces);
            deformations += weighted_square(&station.stiffnesses, &own.deformations);
        }
        let scale = forces + deformations;
        if first.deformation <= NOISE.powi(2) * scale {
            return Reached::Equilibrium;
        }
        let tolerance = (SHARE_OF_CHANGE.powi(2) * first.deformation).min(SHARE_OF_FORCES.powi(2) * forces);

        self.advance(solution, materials, 1.0);
        let mut shift = LEAST_SHIFT;
        for iteration in 0..MOST_ITERATIONS {
            self.linearise(solution, shift);
            let step = self.newton_step(solution, target);
            let noise = scale * if iteration < LOOSE_AFTER { NOISE } else { LOOSE_NOISE }.powi(2);
            if !step.deformation.is_finite() {
                return Reached::Nothing;
            } else if step.deformation <= tolerance.max(noise) {
                return Reached::Equilibrium;
            } else if may_be_rough && step.deformation <= ROUGH_SHARE.powi(2) * first.deformation {
                return Reached::Roughly;
            } else if step.force <= noise {
                // What is left is rounding, magnified by a mechanism among plastic sections.
                solution.stations.iter_mut().for_each(|own| own.correction = [0.0; 3]);
                return Reached::Equilibrium;
            }
            let longest = LONGEST_LATER_STEP * (first.deformation.max(step.force) / step.deformation).sqrt();
            let length = self.search(solution, materials, step, longest.min(1.0), iteration >= STRICT_AFTER);
            shift = if length < 0.1 {
                (100.0 * shift).min(CAUTIOUS_SHIFT)
            } else {
                (shift / 10.0).max(LEAST_SHIFT)
            };
        }
        Reached::Nothing
    }

    /// Moves by `length` times the corrections, and evaluates the stations there.
    fn advance(&self, solution: &mut Solution, materials: &[WidePack], length: f64) {
        solution.forces = from_fn(|k| solution.forces[k] + length * solution.correction[k]);
        for (station, own) in self.stations.iter().zip(&mut solution.stations) {
            own.deformations = from_fn(|k| own.deformations[k] + length * own.correction[k]);
            let response = station.respond(materials, own.deformations);
            // The unbalance is against the forces that the whole step expects.
            own.unbalance = from_fn(|k| own.unbalance[k] - (response.forces[k] - own.forces[k]));
            own.forces = response.forces;
            own.tangent = response.tangent;
        }
    }

    /// Moves along the corrections, starting with `length` of them, to where the unbalanced forces do little work on
    /// them. Gives the length reached.
    fn search(
        &self,
        solution: &mut Solution,
        materials: &[WidePack],
        step: StepSize,
        mut length: f64,
        strict: bool,
    ) -> f64 {
        let work = |solution: &Solution, length: f64| {
            let stations = self.stations.iter().zip(&solution.stations);
            let of_stations: f64 = stations
                .map(|(station, own)| station.weight.abs() * inner(&own.correction, &own.unbalance))
                .sum();
            of_stations + (1.0 - length) * step.linear
        };
        let at_start = work(solution, 0.0);
        let allowed = if strict { 0.1 } else { 0.5 };
        let mut reached = 0.0;
        let mut short = Bound { length: 0.0, work_left: 1.0 };
        let mut long = None;
        for trial in 0..MOST_TRIALS {
            self.advance(solution, materials, length - reached);
            reached = length;
            let work_left = work(solution, length) / at_start;
            if at_start <= 0.0 || work_left.abs() <= allowed {
                break;
            } else if work_left > 0.0 {
                short = Bound { length, work_left };
            } else {
                long = Some(Bound { length, work_left });
            }
            length = match long {
                None => 3.0 * length,
                Some(long) => {
                    let secant = short.work_left / (short.work_left - long.work_left);
                    let share = if secant.is_nan() || trial % 3 == 2 { 0.5 } else { secant.clamp(0.05, 0.9) };
                    short.length + share * (long.length - short.length)
                }
            };
        }
        reached
    }
}

/// A length of step that was too short or too long, and the share of the work that was left there.
#[derive(Clone, Copy)]
struct Bound {
    length: f64,
    work_left: f64,
}
