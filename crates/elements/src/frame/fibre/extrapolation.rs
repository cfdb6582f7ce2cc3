//! Answers from the tangents of the segments' last evaluation, in lanes, without asking their fibres:
//!
//! ```text
//! q = q₀ + K·(v − v₀)
//! ```

use bytemuck::{Pod, Zeroable};
use honegumi_model::DampingBasis;

use super::{FibreSegment, FibreState, Matrix};
use crate::frame::hinged::core::Stiffness;
use crate::math::{Lanes, Pack};

/// The lower triangles of symmetric matrices, row by row.
type Triangles = [Pack; 21];

/// The last evaluation of each segment in a block.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LastEvaluations {
    /// 1 if the rest describes a segment's trial under the span loads in place. It does so only in time steps.
    is_known: Pack,
    /// 1 if the last forces given came from here.
    has_answered: Pack,
    deformations: [Pack; 6],
    forces: [Pack; 6],
    stiffness: Triangles,
    /// The segment's elastic diagonal, which turns squared deformations into energies, and the forces' own energy.
    /// That is −∞ after a rough evaluation, so that no change is small beside it.
    weights: [Pack; 6],
    energy: Pack,
    /// The stiffnesses that damping may refer to.
    initial_stiffness: Triangles,
    accepted_stiffness: Triangles,
}

fn set_triangle(packs: &mut Triangles, lane: usize, matrix: &Matrix) {
    for row in 0..6 {
        (0..=row).for_each(|column| packs[row * (row + 1) / 2 + column].0[lane] = matrix[row][column]);
    }
}

impl LastEvaluations {
    /// For a block of these `segments`, before any evaluation.
    pub fn new<'a>(segments: impl Iterator<Item = &'a FibreSegment>) -> Self {
        let mut last = Self::zeroed();
        for (lane, segment) in segments.enumerate() {
            f64::write(segment.stiffnesses, &mut last.weights, lane);
            set_triangle(&mut last.initial_stiffness, lane, &segment.initial_stiffness);
        }
        last
    }

    /// To be called when the trials or the span loads change behind its back.
    pub fn forget(&mut self) {
        self.is_known = Pack::default();
        self.has_answered = Pack::default();
    }

    /// Takes a segment's trial, and in a `time_step` its tangents too.
    pub(super) fn record(
        &mut self,
        lane: usize,
        segment: &FibreSegment,
        state: &FibreState,
        time_step: bool,
    ) {
        let forces = state.trial.corrected_forces();
        f64::write(forces, &mut self.forces, lane);
        self.is_known.0[lane] = f64::from(time_step);
        self.has_answered.0[lane] = 0.0;
        if time_step {
            f64::write(state.trial.deformations, &mut self.deformations, lane);
            set_triangle(&mut self.stiffness, lane, &segment.stiffness(&state.trial));
            set_triangle(&mut self.accepted_stiffness, lane, &state.damping_stiffness);
            let energy = (0..6).map(|k| forces[k] * forces[k] / segment.stiffnesses[k]).sum();
            self.energy.0[lane] = if state.is_rough { f64::NEG_INFINITY } else { energy };
        }
    }

    pub(super) fn is_known(&self, lane: usize) -> bool {
        self.is_known.0[lane] != 0.0
    }

    pub(super) fn has_answered(&self, lane: usize) -> bool {
        self.has_answered.0[lane] != 0.0
    }

    /// Answers for the segments whose `deformations` have changed by less than this `share` of their size.
    #[inline(always)]
    pub(super) fn choose<R: Lanes>(&mut self, deformations: &[R; 6], share: f64, first: usize) {
        let mut answers = if share > 0.0 { R::load(&self.is_known, first) } else { R::zero() };
        if share.is_finite() {
            let mut energy = R::zero();
            for k in 0..6 {
                let change = deformations[k] - R::load(&self.deformations[k], first);
                energy = energy.plus_product(R::load(&self.weights[k], first) * change, change);
            }
            let is_far = R::load(&self.energy, first).scaled(share * share).less(energy);
            answers = R::select(is_far, R::zero(), answers);
        }
        answers.store(&mut self.has_answered, first);
    }

    /// The basic forces: extrapolated to `deformations` where that was chosen, and elsewhere as recorded.
    #[inline(always)]
    pub(super) fn forces<R: Lanes>(&self, deformations: &[R; 6], first: usize) -> [R; 6] {
        let mut change = R::read(&self.deformations, first);
        for k in 0..6 {
            change[k] = deformations[k] - change[k];
        }
        let added = Stiffness { packs: &self.stiffness, first }.times(&change);
        let is_extrapolated = R::load(&self.has_answered, first).nonzero();
        let mut forces = R::read(&self.forces, first);
        for k in 0..6 {
            forces[k] = R::select(is_extrapolated, forces[k] + added[k], forces[k]);
        }
        forces
    }

    /// The stiffness that damping refers to; see [`FibreSegment::damping_stiffness`].
    #[inline(always)]
    pub(super) fn damping_stiffness(&self, basis: DampingBasis, first: usize) -> Stiffness<'_> {
        let is_initial = basis == DampingBasis::Initial;
        Stiffness {
            packs: if is_initial { &self.initial_stiffness } else { &self.accepted_stiffness },
            first,
        }
    }
}
