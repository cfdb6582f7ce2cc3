//! What one run changes in the members.

use bytemuck::{Pod, Zeroable, zeroed_vec};
use honegumi_laws::Law;
use honegumi_model::Geometry;

use super::{Batch, Block, Traffic};
use crate::frame::fibre::{FibreState, LastEvaluations};
use crate::frame::hinged::{Cursor, LawStates, Laws};
use crate::frame::segment::MOST_CHANNELS;
use crate::huge_pages::HugePages;
use crate::math::{LANES, Pack};

/// The least and the greatest value so far.
pub(crate) type Range = [Pack; 2];

const EMPTY: Range = [Pack([f64::INFINITY; LANES]), Pack([f64::NEG_INFINITY; LANES])];

/// The basic system at the last accepted step.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Basic {
    pub deformations: [Pack; 6],
    pub forces: [Pack; 6],
}

/// What every step changes in a channel.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Accepted {
    pub force: Pack,
    /// The last step's plastic increment, if the hinge was yielding.
    pub flow: Pack,
    pub force_range: Range,
    pub ductility: Pack,
}

/// What only plastic flow changes in a channel.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct History {
    pub plastic_range: Range,
    pub cumulative: Pack,
    /// The [`crate::Clock`] of its first yield.
    pub first_yield: [Pack; 2],
    /// 1 once it has yielded, in any stage.
    pub yielded: Pack,
}

/// The last accepted step's sums over a batch, lane by lane; see [`crate::Work`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub elastic: Pack,
    pub plastic: Pack,
    pub damping: Pack,
    pub loads: Pack,
    /// The greatest square of an interaction hinge's force over its strength.
    pub square_radius: Pack,
}

/// The state of a batch, laid out like its constants.
#[derive(Clone)]
pub(crate) struct BatchState {
    pub members: Vec<Basic>,
    /// The basic deformations at which segments that joined a deformed structure are free of stress; empty if
    /// none did.
    pub deformations_at_birth: Vec<[Pack; 6]>,
    pub member_ranges: Vec<[Range; 12]>,
    /// The transverse movement of node j from node i, with P-delta.
    pub sways: Vec<[Pack; 2]>,
    /// The basic velocities, less the part that follows from the basic deformations in this step.
    pub rate_offsets: Vec<[Pack; 6]>,
    /// Each segment's Rayleigh coefficient over the step's; empty if they are all 1.
    pub damping_factors: Vec<Pack>,
    /// The basic tangent that damping refers to; empty until that is the current one.
    pub tangents: Vec<[Pack; 21]>,
    /// The span loads in place.
    pub span: Vec<Pack>,
    /// The fixed-end and channel forces of the span loads at the last accepted step.
    pub span_before: Vec<[Pack; 6 + MOST_CHANNELS]>,
    pub plastic: Vec<Pack>,
    /// The plastic increments of the last evaluation.
    pub flow: Vec<Pack>,
    pub hinges: Vec<Accepted>,
    pub histories: Vec<History>,
    pub cursors: Vec<Cursor>,
    pub trial_cursors: Vec<Cursor>,
    pub law_states: LawStates,
    /// For each segment, if they are of fibres.
    pub fibres: Vec<FibreState>,
    /// For each block of those.
    pub last_evaluations: Vec<LastEvaluations>,
    pub totals: Totals,
}

impl BatchState {
    pub fn new(batch: &Batch, laws: &[Law]) -> Self {
        let blocks = batch.nodes.len();
        let channels = batch.scales.len();
        let blocks_if = |needed: bool| if needed { blocks } else { 0 };
        let law_states = LawStates::new(laws, &batch.laws);
        let mut cursors: Vec<Cursor> = zeroed_vec(batch.laws.len());
        for (entry, (cursor, numbers)) in cursors.iter_mut().zip(&batch.laws).enumerate() {
            for lane in 0..LANES {
                let law = Laws { table: laws, numbers }.of(lane);
                cursor.seek(lane, law, law_states.of(entry, lane), &Cursor::zeroed(), 0.0);
            }
            cursor.switched = Pack::default();
        }
        let mut state = Self {
            members: zeroed_vec(blocks),
            member_ranges: zeroed_vec(blocks),
            sways: zeroed_vec(blocks_if(batch.geometry == Geometry::PDelta)),
            rate_offsets: zeroed_vec(blocks),
            damping_factors: Vec::new(),
            tangents: Vec::new(),
            deformations_at_birth: Vec::new(),
            span: zeroed_vec(blocks_if(batch.is_loaded()) * batch.span_size()),
            span_before: zeroed_vec(blocks_if(batch.is_loaded())),
            plastic: zeroed_vec(channels),
            flow: zeroed_vec(channels),
            hinges: zeroed_vec(channels),
            histories: zeroed_vec(channels),
            trial_cursors: cursors.clone(),
            cursors,
            law_states,
            fibres: batch.fibres.iter().map(|segment| segment.state()).collect(),
            last_evaluations: batch
                .fibres
                .chunks(LANES)
                .map(|block| LastEvaluations::new(block.iter().map(|own| &**own)))
                .collect(),
            totals: Totals::default(),
        };
        state.clear_statistics();
        state
    }

    pub fn clear_statistics(&mut self) {
        self.member_ranges.fill([EMPTY; 12]);
        self.fibres.iter_mut().for_each(FibreState::clear_statistics);
        for (hinge, history) in self.hinges.iter_mut().zip(&mut self.histories) {
            hinge.force_range = EMPTY;
            hinge.ductility = Pack::default();
            history.plastic_range = EMPTY;
            history.cumulative = Pack::default();
            history.first_yield = [Pack([f64::NAN; LANES]); 2];
        }
    }

    /// See [`LastEvaluations::forget`].
    pub fn forget_evaluations(&mut self) {
        self.last_evaluations.iter_mut().for_each(LastEvaluations::forget);
    }

    /// Puts a spring's trial cursor where its imposed flow and its force say that it is.
    pub fn follow_imposed(&mut self, block: Block, at: usize, laws: Laws, lanes: std::ops::Range<usize>) {
        for lane in lanes {
            let elastic = self.hinges[at].force.0[lane] * block.batch.scales[at].compliance.0[lane];
            let to = self.plastic[at].0[lane] + elastic;
            self.trial_cursors[at].deformation.0[lane] = to;
            self.trial_cursors[at].force.0[lane] = self.hinges[at].force.0[lane];
            self.trial_cursors[at].seek(
                lane,
                laws.of(lane),
                self.law_states.of(at, lane),
                &self.cursors[at],
                to,
            );
        }
    }
}

/// What one run changes in the members.
#[derive(Clone)]
pub struct MemberState {
    pub(super) batches: Vec<BatchState>,
    /// The greatest [`surface_drift`](Self::surface_drift) since the statistics were cleared.
    pub(crate) peak_surface_drift: f64,
    pub(crate) traffic: Traffic,
    pub(super) huge_pages: HugePages,
}

impl MemberState {
    /// Forgets the last evaluation.
    pub fn discard_trial(&mut self) {
        for batch in &mut self.batches {
            batch.fibres.iter_mut().for_each(FibreState::discard_trial);
            batch.forget_evaluations();
            batch.flow.fill(Pack::default());
            batch.trial_cursors.copy_from_slice(&batch.cursors);
        }
    }

    /// Starts the envelopes and hinge statistics afresh.
    pub fn clear_statistics(&mut self) {
        self.batches.iter_mut().for_each(BatchState::clear_statistics);
        self.peak_surface_drift = 0.0;
        self.traffic.excess.clear();
    }

    /// How far outside its surface any interaction hinge lay after the last accepted step, over its strength.
    pub fn surface_drift(&self) -> f64 {
        let square = self.batches.iter().flat_map(|batch| batch.totals.square_radius.0).fold(1.0, f64::max);
        square.sqrt() - 1.0
    }
}
