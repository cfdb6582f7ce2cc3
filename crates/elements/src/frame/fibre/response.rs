//! Segments of fibres as a basic response: the geometry has a lane for each, and their sections go one by one.

use std::array::from_fn;
use std::ops::Range;

use honegumi_model::DampingBasis;

use super::{FibreState, symmetric};
use crate::frame::batch::{BatchState, Block};
use crate::frame::kernel::{BasicForces, BasicResponse, BasicTangent, Demand, Linearised};
use crate::math::{LANES, Lanes, Pack, Triad, Vector};
use crate::{Clock, Flow, Tangent};

/// The response of integrated sections.
pub(crate) struct Fibres;

/// What the geometry asks of a block's segments, where one lane can be read at a time.
struct Request {
    /// The basic deformations that the sections must supply.
    deformations: [Pack; 6],
    /// The chords' axes, if span loads turn with them.
    axes: [[Pack; 3]; 3],
    is_time_step: bool,
    may_be_rough: bool,
}

impl Request {
    #[inline(always)]
    fn new<R: Lanes>(block: Block, state: &BatchState, demand: &Demand<R>) -> Self {
        let mut deformations = demand.pose.deformations;
        if let Some(at_birth) = state.deformations_at_birth.get(block.index) {
            for k in 0..6 {
                deformations[k] = deformations[k] - R::load(&at_birth[k], block.first);
            }
        }
        let mut request = Self {
            deformations: Default::default(),
            axes: Default::default(),
            is_time_step: demand.step.rates.is_some(),
            may_be_rough: demand.step.is_rough,
        };
        R::write(deformations, &mut request.deformations, block.first);
        if turns_loads(block) {
            for axis in 0..3 {
                R::write(demand.pose.chord.axes.0[axis].0, &mut request.axes[axis], block.first);
            }
        }
        request
    }

    /// Gives the segment of a one-lane `block` its present span loads, and tells its deformations.
    fn prepare(&self, block: Block, state: &mut BatchState) -> [f64; 6] {
        if block.kind.loaded {
            let axes = Triad(from_fn(|axis| Vector(f64::read(&self.axes[axis], block.first))));
            block.fibre_loads(&state.span, &axes, &mut state.fibres[block.slot()].loads);
        }
        f64::read(&self.deformations, block.first)
    }

    /// Records the trial of the segment in a one-lane `block` again, if its span loads are as they were.
    fn recall(&self, block: Block, state: &mut BatchState) {
        self.prepare(block, state);
        let own = &state.fibres[block.slot()];
        if own.trial.loads == own.loads {
            let segment = &block.batch.fibres[block.slot()];
            state.last_evaluations[block.index].record(block.first, segment, own, self.is_time_step);
        }
    }

    /// Asks the fibres of that segment.
    fn respond(&self, block: Block, state: &mut BatchState) {
        let segment = &block.batch.fibres[block.slot()];
        let deformations = self.prepare(block, state);
        let own = &mut state.fibres[block.slot()];
        segment.respond(own, deformations, self.may_be_rough);
        state.last_evaluations[block.index].record(block.first, segment, own, self.is_time_step);
    }

    /// Accepts that segment's trial if the step `advances`, and takes its energies and envelopes.
    fn accept(&self, block: Block, state: &mut BatchState, advances: bool) -> [f64; 6] {
        let segment = &block.batch.fibres[block.slot()];
        let deformations = self.prepare(block, state);
        let own = &mut state.fibres[block.slot()];
        let last = &mut state.last_evaluations[block.index];
        let totals = &mut state.totals;
        if advances {
            let work = segment.accept(own, deformations, last.has_answered(block.first));
            totals.plastic.0[0] += work.plastic;
            totals.loads.0[0] += work.loads;
            last.record(block.first, segment, own, self.is_time_step);
        }
        totals.elastic.0[0] += own.stored_energy();
        segment.widen_ranges(own);
        own.accepted.forces
    }
}

/// Whether the span loads on the sections change as the segments move.
#[inline(always)]
fn turns_loads(block: Block) -> bool {
    block.kind.large && block.kind.loaded
}

/// The lanes of `block` that have a segment.
#[inline(always)]
fn live_lanes<R: Lanes>(block: Block) -> Range<usize> {
    block.first..(block.first + R::WIDTH).min(block.batch.count - block.index * LANES)
}

/// Fetches what the segments after the one in `slot` will read first, and for a commit what that reads besides.
#[inline(always)]
fn prefetch<R: Lanes>(states: &[FibreState], slot: usize, for_commit: bool) {
    R::prefetch(states, slot + 2, 1);
    if let Some(next) = states.get(slot + 1) {
        next.prefetch::<R>(for_commit);
    }
}

impl<R: Lanes> BasicResponse<R> for Fibres {
    #[inline(always)]
    fn respond(block: Block, state: &mut BatchState, demand: &Demand<R>) -> BasicForces<R> {
        let request = Request::new(block, state, demand);
        let deformations = R::read(&request.deformations, block.first);
        let share = if turns_loads(block) { 0.0 } else { demand.step.extrapolation };
        R::prefetch(&state.last_evaluations, block.index + 1, 1);
        for lane in live_lanes::<R>(block) {
            if share > 0.0 && !state.last_evaluations[block.index].is_known(lane) {
                request.recall(block.lane(lane), state);
            }
        }
        state.last_evaluations[block.index].choose(&deformations, share, block.first);
        for lane in live_lanes::<R>(block) {
            if !state.last_evaluations[block.index].has_answered(lane) {
                prefetch::<R>(&state.fibres, block.lane(lane).slot(), false);
                request.respond(block.lane(lane), state);
            }
        }
        let last = &state.last_evaluations[block.index];
        let structural = last.forces(&deformations, block.first);
        let mut damped = structural;
        if let Some(rates) = demand.step.damped() {
            let viscous = block.viscous_deformations(state, demand.pose, rates);
            let damping = last.damping_stiffness(rates.basis, block.first).times(&viscous);
            for k in 0..6 {
                damped[k] = damped[k] + damping[k];
            }
        }
        BasicForces { structural, damped }
    }

    #[inline(always)]
    fn accept(block: Block, state: &mut BatchState, demand: &Demand<R>, clock: Option<Clock>) -> [R; 6] {
        let request = Request::new(block, state, demand);
        let mut forces = [Pack::default(); 6];
        for lane in live_lanes::<R>(block) {
            prefetch::<R>(&state.fibres, block.lane(lane).slot(), true);
            f64::write(request.accept(block.lane(lane), state, clock.is_some()), &mut forces, lane);
        }
        R::read(&forces, block.first)
    }
}

impl Linearised for Fibres {
    fn tangent(block: Block, state: &BatchState, demand: &Demand<f64>, tangent: &Tangent) -> BasicTangent {
        let segment = &block.batch.fibres[block.slot()];
        let own = &state.fibres[block.slot()];
        let solution = if tangent.flow == Flow::Trial { &own.trial } else { &own.accepted };
        let mut stiffness = match tangent.flow {
            Flow::None => segment.initial_stiffness,
            Flow::Unloading => segment.unloading_stiffness(own),
            Flow::Accepted | Flow::Trial => segment.stiffness(solution),
        };
        if tangent.flow != Flow::None {
            symmetric::add_scaled(&mut stiffness, tangent.floor, &segment.initial_stiffness);
        }
        if let Some(rates) = demand.step.damped() {
            // The elastic and the unloading matrix serve many steps, so they cannot follow the last one.
            let lasting = stiffness;
            let reference = match (tangent.flow, rates.basis) {
                (Flow::None | Flow::Unloading, DampingBasis::Current | DampingBasis::Elastic) => &lasting,
                (_, basis) => segment.damping_stiffness(own, basis),
            };
            symmetric::add_scaled(&mut stiffness, rates.damping * rates.per_displacement, reference);
        }
        BasicTangent::without_hinges(solution.corrected_forces(), stiffness)
    }
}
