//! Accepts a step in a segment of fibres: moves its sections on, and takes its energies, readings and envelopes.

use std::array::from_fn;

use honegumi_model::Formulation;

use super::force_based::LEAST_SHIFT;
use super::loads::Loads;
use super::state::Solution;
use super::symmetric::{add_scaled, difference, invert};
use super::{FibreSegment, FibreState, Matrix, PointReading};
use crate::Work;
use crate::math::{Simd, inner, times};

/// The work of forces that go from `before` to `after` through `distance`.
fn work<const N: usize>(before: &[f64; N], after: &[f64; N], distance: &[f64; N]) -> f64 {
    (inner(before, distance) + inner(after, distance)) / 2.0
}

#[inline(always)]
fn include(range: &mut [f64; 2], [least, greatest]: [f64; 2]) {
    *range = [Simd::min(least, range[0]), Simd::max(greatest, range[1])];
}

impl FibreSegment {
    /// Makes the solution at `deformations` the accepted one, and gives the step's plastic work and that of its loads.
    /// If its forces `were_extrapolated` from the trial, that is close by.
    pub(super) fn accept(
        &self,
        state: &mut FibreState,
        deformations: [f64; 6],
        were_extrapolated: bool,
    ) -> Work {
        if were_extrapolated && self.formulation == Formulation::Force {
            self.nudge(&mut state.trial, deformations);
        } else if state.trial.deformations != deformations || state.trial.loads != state.loads {
            self.respond(state, deformations, false);
        }
        let station_energy_before = state.station_energy;
        let linear_energy_before = state.linear_energy;
        self.commit_stations(state);
        state.linear_energy = self.linear_energy(&state.trial);

        let before = &state.accepted;
        let after = &state.trial;
        let mut on_stations = 0.0;
        for (station, (old, new)) in self.stations.iter().zip(before.stations.iter().zip(&after.stations)) {
            on_stations += station.weight
                * work(&old.forces, &new.forces, &difference(&new.deformations, &old.deformations));
        }
        let mut done =
            Work { plastic: on_stations - (state.station_energy - station_energy_before), ..Work::default() };
        if !state.loads.is_empty() {
            let by_nodes =
                work(&before.forces, &after.forces, &difference(&after.deformations, &before.deformations));
            done.loads = on_stations + (state.linear_energy - linear_energy_before) - by_nodes;
        }
        state.accepted.assign(&state.trial);
        state.is_untried = true;
        self.take_stock(state);
        done
    }

    /// Applies the trial's last corrections, and makes its deformations the sections' state.
    pub(super) fn commit_stations(&self, state: &mut FibreState) {
        let solution = &mut state.trial;
        solution.forces = solution.corrected_forces();
        solution.correction = [0.0; 6];
        state.station_energy = 0.0;
        for (station, own) in self.stations.iter().zip(&mut solution.stations) {
            own.deformations = from_fn(|k| own.deformations[k] + own.correction[k]);
            own.correction = [0.0; 3];
            let response = station.commit(&mut state.materials, own.deformations);
            own.forces = response.forces;
            own.tangent = response.tangent;
            state.station_energy += station.weight * response.stored_energy;
        }
        if self.formulation == Formulation::Force {
            self.linearise(solution, LEAST_SHIFT);
        }
    }

    fn linear_energy(&self, solution: &Solution) -> f64 {
        match self.formulation {
            Formulation::Force => {
                let (deformations, of_loads) = self.linear_load_response(Loads(&solution.loads));
                let forces = &solution.forces;
                inner(forces, &times(&self.linear, forces)) / 2.0 + inner(forces, &deformations) + of_loads
            }
            Formulation::Displacement => {
                let straining = solution.straining_deformations();
                inner(&straining, &times(&self.linear, &straining)) / 2.0
            }
        }
    }

    /// Brings all that follows from the accepted solution up to date.
    pub(super) fn take_stock(&self, state: &mut FibreState) {
        let solution = &state.accepted;
        state.damping_stiffness = self.without_softening(self.stiffness(solution));
        for (point, reading) in state.readings.iter_mut().enumerate() {
            *reading = PointReading { forces: self.static_forces(solution, point), deformations: [0.0; 6] };
        }
        let by_force = self.formulation == Formulation::Force;
        let mut read = |station: &super::station::Station, deformations: [f64; 3], forces: [f64; 3]| {
            let reading = &mut state.readings[station.point];
            for (k, &component) in station.part().components.iter().enumerate() {
                reading.deformations[component as usize] = deformations[k];
                if station.carries[k] && !by_force {
                    reading.forces[component as usize] = forces[k];
                }
            }
        };
        for (station, own) in self.stations.iter().zip(&solution.stations) {
            read(station, own.deformations, own.forces);
        }
        for station in &self.linear_stations {
            if by_force {
                let forces = station.pick(&self.static_forces(solution, station.point));
                read(station, times(&station.initial_flexibility, &forces), forces);
            } else {
                let deformations = station.rows.times(&solution.straining_deformations());
                read(station, deformations, times(&station.initial, &deformations));
            }
        }
    }

    /// Adds as much of the initial stiffness as makes a `stiffness` positive, so that damping never adds energy.
    fn without_softening(&self, mut stiffness: Matrix) -> Matrix {
        let is_positive = |mut matrix: Matrix| {
            (0..6).for_each(|k| matrix[k][k] += 1e-9 * self.stiffnesses[k]);
            invert(matrix).is_some_and(|inverse| inverse.negatives == 0)
        };
        let mut share = 1e-3;
        while share < 1e3 && !is_positive(stiffness) {
            add_scaled(&mut stiffness, share, &self.initial_stiffness);
            share *= 1.5;
        }
        stiffness
    }

    pub(super) fn widen_ranges(&self, state: &mut FibreState) {
        for (point, (reading, ranges)) in self.points.iter().zip(state.readings.iter().zip(&mut state.ranges))
        {
            for k in 0..6 {
                include(&mut ranges.forces[k], [reading.forces[k]; 2]);
                include(&mut ranges.deformations[k], [reading.deformations[k]; 2]);
            }
            let strains = point.section.peak_strains(&reading.deformations);
            include(&mut ranges.steel_strain, strains.steel);
            include(&mut ranges.concrete_strain, strains.concrete);
        }
    }
}
