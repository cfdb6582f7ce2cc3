//! The seam between a segment's geometry and what resists its basic deformations.

use super::geometry::Pose;
use super::{Clock, Step, Tangent};
use crate::frame::batch::{BatchState, Block, SpanEffect};
use crate::frame::segment::MOST_CHANNELS;
use crate::math::{Lanes, Real};

/// What the geometry asks of a basic response.
pub(crate) struct Demand<'a, R> {
    pub pose: &'a Pose<R>,
    /// The span loads in place, if any load case has some here.
    pub span: Option<&'a SpanEffect<R>>,
    pub step: Step,
}

/// The basic forces `N, T, My_i, My_j, Mz_i, Mz_j`.
pub(crate) struct BasicForces<R> {
    /// Without damping.
    pub structural: [R; 6],
    /// With damping.
    pub damped: [R; 6],
}

/// The basic forces of the segments in some lanes of a block.
pub(crate) trait BasicResponse<R: Lanes> {
    /// The forces in a trial; NaN where there are none. Leaves in `state` only what `accept` needs.
    fn respond(block: Block, state: &mut BatchState, demand: &Demand<R>) -> BasicForces<R>;

    /// Accepts the last trial as the state at `clock`, adds its energies to the batch's totals, and gives the forces
    /// without damping. With no `clock`, it only takes stock of the accepted state.
    fn accept(block: Block, state: &mut BatchState, demand: &Demand<R>, clock: Option<Clock>) -> [R; 6];
}

/// The derivatives of one segment's basic response.
pub(crate) trait Linearised {
    fn tangent(block: Block, state: &BatchState, demand: &Demand<f64>, tangent: &Tangent) -> BasicTangent;
}

/// The basic forces, and how they change.
pub(crate) struct BasicTangent {
    pub forces: [f64; 6],
    /// With the basic deformations, damping included.
    pub stiffness: [[f64; 6]; 6],
    /// With the force that loads put on each hinge channel.
    pub by_channel_loads: [[f64; MOST_CHANNELS]; 6],
    /// Each channel's force for a unit of each basic force.
    pub channel_rows: [[f64; 6]; MOST_CHANNELS],
    /// The stretch that a unit of each basic deformation adds by bowing.
    pub bow: [f64; 6],
}

impl BasicTangent {
    /// The tangent of a segment that meets a change of its span loads with the elastic fixed-end forces.
    pub fn without_hinges(forces: [f64; 6], stiffness: [[f64; 6]; 6]) -> Self {
        Self {
            forces,
            stiffness,
            by_channel_loads: [[0.0; MOST_CHANNELS]; 6],
            channel_rows: [[0.0; 6]; MOST_CHANNELS],
            bow: [0.0; 6],
        }
    }

    /// Numbers whose derivatives are those of the basic forces, as the `pose` and the `span` loads vary.
    #[inline(always)]
    pub(super) fn changes<T: Real>(&self, pose: &Pose<T>, span: Option<&SpanEffect<T>>) -> [T; 6] {
        let mut changes = if let Some(span) = span { self.by_span(span) } else { [T::zero(); 6] };
        for i in 0..6 {
            changes[i] = plus_weighted(changes[i], &self.stiffness[i], &pose.deformations);
        }
        changes
    }

    /// The basic forces that span loads cause at fixed ends, with the flowing hinges giving way.
    #[inline(always)]
    pub(super) fn by_span<T: Real>(&self, span: &SpanEffect<T>) -> [T; 6] {
        let mut forces = span.fixed_end;
        for k in 0..6 {
            forces[k] = forces[k] + span.fixed_end[0].scaled(self.bow[k]);
        }
        let mut on_channels = span.channels;
        for channel in 0..MOST_CHANNELS {
            on_channels[channel] = plus_weighted(on_channels[channel], &self.channel_rows[channel], &forces);
        }
        for i in 0..6 {
            forces[i] = plus_weighted(forces[i], &self.by_channel_loads[i], &on_channels);
        }
        forces
    }
}

/// `sum + Σ weights·values`.
#[inline(always)]
fn plus_weighted<T: Real, const N: usize>(mut sum: T, weights: &[f64; N], values: &[T; N]) -> T {
    for k in 0..N {
        sum = sum + values[k].scaled(weights[k]);
    }
    sum
}
