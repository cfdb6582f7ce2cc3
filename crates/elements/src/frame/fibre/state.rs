//! What one run changes in a segment of fibres.

use std::array::from_fn;

use honegumi_model::{DampingBasis, Formulation};

use super::loads::Loads;
use super::station::Station;
use super::{FibreSegment, Matrix};
use crate::math::{Simd, WidePack, times};
use crate::section::PACKS_AHEAD;

/// One station at the deformations where it was last evaluated.
#[derive(Clone, Copy, Default)]
pub(super) struct StationState {
    pub deformations: [f64; 3],
    pub forces: [f64; 3],
    pub tangent: [[f64; 3]; 3],
    /// The rest serves force-based segments only. The forces that the span loads cause here.
    pub loads: [f64; 3],
    pub flexibility: [[f64; 3]; 3],
    /// The change of deformations that Newton's method asks for next, and the change of forces that it expects.
    pub correction: [f64; 3],
    pub unbalance: [f64; 3],
}

/// A segment at one set of basic deformations and span loads.
#[derive(Clone, Default)]
pub(super) struct Solution {
    pub deformations: [f64; 6],
    /// The entries that [`Loads`] reads.
    pub loads: Vec<f64>,
    /// The basic forces that go with the stations' deformations, and the change that goes with their corrections.
    pub forces: [f64; 6],
    pub correction: [f64; 6],
    pub stations: Vec<StationState>,
    /// If force-based: the stiffness before any release, and what opening each release takes from the basic
    /// forces for a unit of its own force.
    pub held_stiffness: Matrix,
    pub reliefs: Vec<[f64; 6]>,
}

impl Solution {
    /// The best estimate of the basic forces.
    pub fn corrected_forces(&self) -> [f64; 6] {
        from_fn(|k| self.forces[k] + self.correction[k])
    }

    /// Becomes `other`, without allocating.
    pub fn assign(&mut self, other: &Self) {
        self.deformations = other.deformations;
        self.loads.clone_from(&other.loads);
        self.forces = other.forces;
        self.correction = other.correction;
        self.stations.clone_from(&other.stations);
        self.held_stiffness = other.held_stiffness;
        self.reliefs.clone_from(&other.reliefs);
    }
}

/// The section at one integration point, as last accepted.
#[derive(Clone, Copy, Default)]
pub(crate) struct PointReading {
    pub forces: [f64; 6],
    pub deformations: [f64; 6],
}

/// The least and the greatest values at one integration point.
#[derive(Clone, Copy)]
pub(crate) struct PointRanges {
    pub forces: [[f64; 2]; 6],
    pub deformations: [[f64; 2]; 6],
    pub steel_strain: [f64; 2],
    pub concrete_strain: [f64; 2],
}

impl PointRanges {
    const NONE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
    const EMPTY: Self = Self {
        forces: [Self::NONE; 6],
        deformations: [Self::NONE; 6],
        steel_strain: Self::NONE,
        concrete_strain: Self::NONE,
    };
}

#[derive(Clone, Default)]
pub(crate) struct FibreState {
    /// The states of the sections, point by point.
    pub materials: Vec<WidePack>,
    pub readings: Vec<PointReading>,
    pub ranges: Vec<PointRanges>,
    pub(super) accepted: Solution,
    /// The last evaluation, which is only a first guess for the next.
    pub(super) trial: Solution,
    /// Whether the trial still is the accepted solution.
    pub(super) is_untried: bool,
    /// Whether its iteration stopped early; see [`Step::is_rough`](crate::Step::is_rough).
    pub(super) is_rough: bool,
    /// The span loads in place; empty if no load case has any here.
    pub(super) loads: Vec<f64>,
    /// The accepted strain energy of the stations that may yield, and of all that is linear.
    pub(super) station_energy: f64,
    pub(super) linear_energy: f64,
    /// The accepted stiffness, raised until nothing softens.
    pub(super) damping_stiffness: Matrix,
}

impl FibreState {
    pub fn stored_energy(&self) -> f64 {
        self.station_energy + self.linear_energy
    }

    pub fn discard_trial(&mut self) {
        self.trial.assign(&self.accepted);
        self.is_untried = true;
        self.is_rough = false;
    }

    /// Fetches what an evaluation reads before its sections fetch their own, and for a commit what that reads besides.
    #[inline(always)]
    pub(super) fn prefetch<R: Simd>(&self, for_commit: bool) {
        R::prefetch(&self.trial.stations, 0, self.trial.stations.len());
        R::prefetch(&self.materials, 0, self.materials.len().min(PACKS_AHEAD));
        if for_commit {
            R::prefetch(&self.accepted.stations, 0, self.accepted.stations.len());
            R::prefetch(&self.readings, 0, self.readings.len());
            R::prefetch(&self.ranges, 0, self.ranges.len());
        }
    }

    pub fn clear_statistics(&mut self) {
        self.ranges.fill(PointRanges::EMPTY);
    }
}

impl FibreSegment {
    /// The state with no basic deformations, in which prestressed fibres already pull on the ends.
    pub(super) fn virgin_state(&self) -> FibreState {
        let count = self.points.len();
        let mut state = FibreState {
            materials: vec![WidePack::default(); self.points.last().map_or(0, |last| last.packs.end)],
            readings: vec![PointReading::default(); count],
            ranges: vec![PointRanges::EMPTY; count],
            ..Default::default()
        };
        state.trial.stations = vec![StationState::default(); self.stations.len()];
        self.commit_stations(&mut state);
        state.accepted = state.trial.clone();
        self.respond(&mut state, [0.0; 6], false);
        self.accept(&mut state, [0.0; 6], false);
        state
    }

    /// Makes the trial that at `deformations` under the span loads in place. Its forces are NaN if there are none.
    pub(super) fn respond(&self, state: &mut FibreState, deformations: [f64; 6], may_be_rough: bool) {
        match self.formulation {
            Formulation::Force => self.iterate(state, deformations, may_be_rough),
            Formulation::Displacement => self.interpolate(state, deformations),
        }
        state.is_untried = false;
    }

    /// The stiffness that damping refers to. Having no elastic core, a section takes that basis as the current one.
    pub(super) fn damping_stiffness<'a>(&'a self, state: &'a FibreState, basis: DampingBasis) -> &'a Matrix {
        match basis {
            DampingBasis::Initial => &self.initial_stiffness,
            DampingBasis::Current | DampingBasis::Elastic => &state.damping_stiffness,
        }
    }

    /// The basic stiffness if each station has the `tangent` given, plus the share `shift` of its initial one.
    pub(super) fn stiffness_with(
        &self,
        tangent: impl Fn(usize, &Station) -> [[f64; 3]; 3],
        shift: f64,
    ) -> Matrix {
        let mut solution = Solution::default();
        let with_tangent =
            |(number, station)| StationState { tangent: tangent(number, station), ..Default::default() };
        solution.stations.extend(self.stations.iter().enumerate().map(with_tangent));
        if self.formulation == Formulation::Force {
            self.linearise(&mut solution, shift);
        }
        self.stiffness(&solution)
    }

    /// The derivative of the basic forces by the basic deformations.
    pub(super) fn stiffness(&self, solution: &Solution) -> Matrix {
        match self.formulation {
            Formulation::Force => self.released_stiffness(solution),
            Formulation::Displacement => self.summed_stiffness(solution),
        }
    }

    /// The accepted tangent of the section at one point.
    pub fn section_tangent(&self, state: &FibreState, point: usize) -> Matrix {
        let mut tangent = self.points[point].section.initial_stiffness();
        for (station, own) in
            self.stations.iter().zip(&state.accepted.stations).filter(|(s, _)| s.point == point)
        {
            let places = station.part().components.map(|component| component as usize);
            for row in 0..3 {
                (0..3).for_each(|column| tangent[places[row]][places[column]] = own.tangent[row][column]);
            }
        }
        tangent
    }

    /// The stiffness with which the accepted state would unload, with its open cracks left open.
    pub(super) fn unloading_stiffness(&self, state: &FibreState) -> Matrix {
        const LEAST: f64 = 1e-3;
        let unloading = |number: usize, station: &Station| {
            station.unloading_stiffness(&state.materials, state.accepted.stations[number].deformations)
        };
        self.stiffness_with(unloading, LEAST)
    }

    /// The share of its initial stiffness that unloading lacks: the mean over bending, or in a bar that in stretching.
    pub fn damage(&self, state: &FibreState) -> f64 {
        let unloading = self.unloading_stiffness(state);
        let initial = &self.initial_stiffness;
        let lost = |k: usize| 1.0 - unloading[k][k] / initial[k][k];
        let yields = |&k: &usize| {
            initial[k][k] > 0.0 && self.stations.iter().any(|s| s.rows.whole.iter().any(|row| row[k] != 0.0))
        };
        let count = (2..6).filter(yields).count();
        if count == 0 {
            return Some(0).filter(yields).map_or(0.0, lost);
        }
        (2..6).filter(yields).map(lost).sum::<f64>() / count as f64
    }

    /// The six section forces that statics gives at a point.
    pub(super) fn static_forces(&self, solution: &Solution, point: usize) -> [f64; 6] {
        let from_ends = times(&self.points[point].statics, &solution.forces);
        let from_loads = Loads(&solution.loads).at_point(point);
        from_fn(|k| from_ends[k] + from_loads[k])
    }
}
