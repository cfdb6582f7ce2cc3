//! How much rotational stiffness the yielding springs of straight segments take from their nodes.
//!
//! It only steers the iteration, so curved segments, interaction hinges and the coupling between freedoms are
//! left out.

use honegumi_model::DampingBasis;

use crate::frame::batch::{BatchState, Block, BlockKernel};
use crate::frame::kernel::{BasicResponse, ConfigurationRef, Step, scatter};
use crate::frame::segment::Yielding;
use crate::math::{LANES, Lanes, inner};

/// Keeps a pivot from zero when every spring of a plane flows freely.
const LEAST_SLOPE: f64 = 1e-6;

pub(crate) struct Softening<'a> {
    pub state: &'a BatchState,
    pub configuration: ConfigurationRef<'a>,
    pub step: Step,
    /// What each diagonal entry of each segment's stiffness has lost in the last evaluation.
    pub losses: &'a mut [[[f64; 12]; LANES]],
    /// Set if any has lost anything.
    pub found: &'a mut bool,
}

impl BlockKernel for Softening<'_> {
    #[inline(always)]
    fn block<R: Lanes, Response: BasicResponse<R>>(&mut self, block: Block) {
        let planes = [self.plane::<R>(block, 0), self.plane::<R>(block, 1)];
        if planes[0].is_none() && planes[1].is_none() {
            return self.losses[block.index][block.first..][..R::WIDTH].fill([0.0; 12]);
        }
        *self.found = true;
        let chord = if block.kind.large { block.pose::<R>(self.configuration).chord } else { block.chord() };
        // Damping that does not refer to the initial stiffness softens with the spring.
        let rates = self.step.damped().filter(|rates| rates.basis != DampingBasis::Initial);
        let weight = 1.0 + rates.map_or(0.0, |rates| rates.damping * rates.per_displacement);
        // A node that turns also turns the chord, through its rigid zone.
        let mut levers = [R::zero(); 2];
        if let Some([near, far]) = chord.zones {
            levers = [near.0[0] * chord.inverse_length, -far.0[0] * chord.inverse_length];
        }
        let mut losses = [R::zero(); 12];
        for plane in 0..2 {
            let Some([ii, ij, jj]) = planes[plane] else { continue };
            for end in 0..2 {
                let mut loss = if end == 0 { ii } else { jj };
                if chord.zones.is_some() {
                    let whole = ii + jj + ij.scaled(2.0);
                    loss = loss + levers[end] * ((loss + ij).scaled(2.0) + levers[end] * whole);
                }
                for k in 0..3 {
                    let at = 6 * end + 3 + k;
                    let cosine = chord.axes.0[1 + plane].0[k];
                    losses[at] = losses[at] + loss.scaled(weight) * cosine * cosine;
                }
            }
        }
        scatter(losses, &mut self.losses[block.index], block.first);
    }
}

impl Softening<'_> {
    /// The entries `ii, ij, jj` that one plane's bending stiffness has lost, if any. Each spring in turn, with its
    /// row `r` of the statics and its own stiffness `h`, takes `K·r·rᵀ·K/(rᵀ·K·r + h)` from what is left.
    #[inline(always)]
    fn plane<R: Lanes>(&self, block: Block, plane: usize) -> Option<[R; 3]> {
        if !block.kind.can_soften() || !block.batch.has(2 * plane) {
            return None;
        }
        let packs = block.core().stiffness.packs;
        let first = block.first;
        let mut elastic = [R::zero(); 3];
        for k in 0..3 {
            elastic[k] = R::load(&packs[2 + 3 * plane + k], first);
        }
        let mut lost = [R::zero(); 3];
        let mut any = false;
        for spring in 0..block.kind.yielding.channels() / 2 {
            let channel = if spring < 2 { 2 * plane + spring } else { 4 + plane };
            let at = block.channel(channel);
            // The spring's own stiffness is `slope` over `opening`.
            let (slope, opening) = if block.kind.yielding == Yielding::Pairs {
                let flows = R::load(&self.state.flow[at], first).nonzero();
                if !R::any(flows) {
                    continue;
                }
                let hardening = R::load(&block.limits(channel).hardening, first);
                (R::select(flows, hardening, R::one()), R::select(flows, R::one(), R::zero()))
            } else {
                let slope = R::load(&self.state.trial_cursors[at].slope, first).max(R::splat(LEAST_SLOPE));
                if !R::any(slope.less(R::one())) {
                    continue;
                }
                (slope, (R::one() - slope) * R::load(&block.scales()[channel].compliance, first))
            };
            let [ii, ij, jj] = [elastic[0] - lost[0], elastic[1] - lost[1], elastic[2] - lost[2]];
            let row = block.plane_row(channel);
            let moments = [inner(&[ii, ij], &row), inner(&[ij, jj], &row)];
            let share = opening / (inner(&row, &moments) * opening + slope);
            for k in 0..3 {
                lost[k] = lost[k] + share * moments[k / 2] * moments[k.min(1)];
            }
            any = true;
        }
        any.then_some(lost)
    }
}
