//! All the members of a model, evaluated in parallel.

use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Zeroable;
use honegumi_laws::Law;
use honegumi_model::{DampingBasis, Model};
use honegumi_team as team;

use super::build::{MemberLoads, Packed, member_loads, pack};
use super::{BATCH, Batch, BatchState, Block, BlockKernel, Hinge, MemberState, PointPlace, Totals};
use crate::frame::hinged::Softening;
use crate::frame::kernel::{Commit, ConfigurationRef, Evaluate, Matrix, Step, Tangent, VelocityProbe, Work};
use crate::frame::segment::{Mesh, Yielding};
use crate::math::{Kernel, LANES, Lanes, Pack, Width};

/// The constants of a model's members.
pub struct Members {
    pub(super) batches: Vec<Batch>,
    pub(super) laws: Vec<Law>,
    pub(crate) loads: MemberLoads,
    slots: Vec<u32>,
    hinges: Vec<Hinge>,
    points: Vec<PointPlace>,
    width: Width,
}

impl Members {
    /// Packs the segments of `mesh`, to be run at the given lane width.
    pub fn new(model: &Model, mesh: &Mesh, width: Width) -> Self {
        let loads = member_loads(model);
        let Packed { batches, slots, hinges, points, laws } = pack(model, mesh, &loads, width);
        Self { batches, laws, loads, slots, hinges, points, width }
    }

    /// The state before any load.
    pub fn state(&self) -> MemberState {
        let new = |number: usize| BatchState::new(&self.batches[number], &self.laws);
        MemberState {
            batches: team::map(self.batches.len(), 1, new),
            peak_surface_drift: 0.0,
            traffic: Default::default(),
            huge_pages: Default::default(),
        }
    }

    /// The number of rows in a list of end forces.
    pub fn rows(&self) -> usize {
        self.batches.len() * BATCH
    }

    /// A segment's row in a list of end forces.
    pub fn row(&self, segment: usize) -> usize {
        self.slots[segment] as usize
    }

    /// Every spring and every component of an interaction hinge, by member and position.
    pub fn hinges(&self) -> &[Hinge] {
        &self.hinges
    }

    /// Every integration point, by member and in the order of its rule.
    pub(crate) fn points(&self) -> &[PointPlace] {
        &self.points
    }

    /// Puts the span loads of each load case in place, times its factor.
    pub fn set_loads(&self, state: &mut MemberState, factors: &[f64]) {
        state.traffic.loads.clear();
        state.traffic.active = false;
        team::for_each_mut(&mut state.batches, |number, state| {
            combine(&self.batches[number], factors, &mut state.span);
            if self.batches[number].is_loaded() {
                state.forget_evaluations();
            }
        });
    }

    /// Gives each segment the `factor` by which its Rayleigh coefficient differs from the step's.
    pub(crate) fn set_damping_factors(&self, state: &mut MemberState, factor: impl Fn(usize) -> f64) {
        state.batches.iter_mut().for_each(|batch| batch.damping_factors.clear());
        for (segment, &row) in self.slots.iter().enumerate() {
            let factor = factor(segment);
            if factor != 1.0 {
                let slot = row as usize % BATCH;
                let batch = &self.batches[row as usize / BATCH];
                let factors = &mut state.batches[row as usize / BATCH].damping_factors;
                factors.resize(batch.nodes.len(), Pack([1.0; LANES]));
                factors[slot / LANES].0[batch.lanes_of(slot)].fill(factor);
            }
        }
    }

    /// Finds the plastic flow from the accepted state to `configuration`, and writes what the nodes exert on each
    /// segment, damping included; NaN where no flow is found. A damped step's first evaluation needs `probe`.
    pub fn evaluate(
        &self,
        state: &mut MemberState,
        configuration: ConfigurationRef,
        step: Step,
        probe: Option<VelocityProbe>,
        forces: &mut [[f64; 12]],
    ) {
        if step.rates.is_some() {
            let segments = state.batches.iter().flat_map(|batch| &batch.fibres);
            state.huge_pages.gather(segments.map(|segment| &segment.materials[..]));
        }
        self.each(state, forces, |batch, state, forces| {
            self.run(batch, Evaluate { state, configuration, step, probe, forces });
        });
    }

    /// Accepts the last evaluation, which was at `configuration`, as the state at `clock`, and writes
    /// the end forces without damping. With no `clock` it only takes stock of the accepted state.
    pub fn commit(
        &self,
        state: &mut MemberState,
        configuration: ConfigurationRef,
        step: Step,
        clock: Option<crate::Clock>,
        forces: &mut [[f64; 12]],
    ) -> Work {
        let refresh = step.rates.is_some_and(|rates| rates.basis == DampingBasis::Current);
        self.each(state, forces, |batch, state, forces| {
            let refresh = refresh && !batch.has_fibres();
            // Outside the springs' kernel, a tangent changes only where a hinge flows or has just stopped.
            let mut stale = [clock.is_none() || matches!(batch.yielding, Yielding::Springs(_)); BATCH];
            for (at, (hinge, flow)) in state.hinges.iter().zip(&state.flow).enumerate().filter(|_| refresh) {
                let block = &mut stale[at / batch.yielding.channels() * LANES..];
                (0..LANES).for_each(|lane| block[lane] |= hinge.flow.0[lane] != 0.0 || flow.0[lane] != 0.0);
            }
            if refresh {
                state.tangents.resize(batch.nodes.len(), Zeroable::zeroed());
            }
            state.totals = Totals::default();
            self.run(batch, Commit { state, configuration, step, clock, forces });
            for slot in (0..batch.count).filter(|&slot| refresh && stale[slot]) {
                self.block_of(batch, slot).refresh_damping(state);
            }
        });
        state.peak_surface_drift = state.peak_surface_drift.max(state.surface_drift());
        let sum = |pack: Pack| pack.0.iter().sum();
        let totals = state.batches.iter().map(|batch| batch.totals);
        totals.fold(Work::default(), |work, t| {
            work + Work {
                elastic: sum(t.elastic),
                plastic: sum(t.plastic),
                damping: sum(t.damping),
                loads: sum(t.loads),
            }
        })
    }

    /// Estimates what yielding took from the diagonal of each segment's stiffness in the last evaluation, which
    /// was at `configuration`. Only the rotations of straight segments with springs are counted. Tells whether any has yielded.
    pub fn softening(
        &self,
        state: &mut MemberState,
        configuration: ConfigurationRef,
        step: Step,
        losses: &mut [[f64; 12]],
    ) -> bool {
        if !self.batches.iter().any(|batch| batch.kind().can_soften()) {
            return false;
        }
        let any = AtomicBool::new(false);
        self.each(state, losses, |batch, state, losses| {
            let mut found = false;
            self.run(batch, Softening { state, configuration, step, losses, found: &mut found });
            if found {
                any.store(true, Ordering::Relaxed);
            }
        });
        any.into_inner()
    }

    /// The share of its initial stiffness that is lost for good, as a mean over all hinges and segments of fibres.
    pub fn damage(&self, state: &MemberState) -> f64 {
        let of_batch = |number: usize| -> f64 {
            let batch = &self.batches[number];
            let state = &state.batches[number];
            let blocks =
                (0..batch.count).filter(|_| !batch.laws.is_empty()).map(|slot| self.block_of(batch, slot));
            let slopes = blocks.flat_map(|block| {
                (0..batch.yielding.channels()).filter_map(move |c| block.unloading_slope(state, c))
            });
            let fibres = batch.fibres.iter().zip(&state.fibres).map(|(segment, own)| segment.damage(own));
            slopes.map(|slope| 1.0 - slope).chain(fibres).sum()
        };
        let sums = team::map(self.batches.len(), 1, of_batch);
        let count = self.hinges.len() + self.batches.iter().map(|batch| batch.fibres.len()).sum::<usize>();
        sums.iter().sum::<f64>() / count.max(1) as f64
    }

    /// The derivative of a segment's end forces by its nodes' translations and spins.
    pub fn stiffness(
        &self,
        state: &MemberState,
        segment: usize,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> Matrix {
        let (block, state) = self.locate(state, segment);
        let mut tangent = *tangent;
        if let (Some(rates), Some(factors)) =
            (&mut tangent.step.rates, state.damping_factors.get(block.index))
        {
            rates.damping *= factors.0[block.first];
        }
        block.stiffness(state, configuration, &tangent)
    }

    /// The derivative of a segment's accepted basic forces by its basic deformations.
    pub(crate) fn basic_stiffness(
        &self,
        state: &MemberState,
        segment: usize,
        configuration: ConfigurationRef,
    ) -> [[f64; 6]; 6] {
        let (block, state) = self.locate(state, segment);
        block
            .basic_tangent(state, configuration, &Tangent { flow: crate::Flow::Accepted, ..Tangent::ELASTIC })
            .stiffness
    }

    /// The stiffness that a segment gains from basic `forces`, by turning with its chord and by bowing.
    pub fn geometric_stiffness(
        &self,
        state: &MemberState,
        segment: usize,
        configuration: ConfigurationRef,
        forces: [f64; 6],
    ) -> Matrix {
        self.locate(state, segment).0.geometric_stiffness(configuration, forces)
    }

    /// The change of a segment's basic forces for a small `movement` of its nodes and the span loads of `added`.
    pub fn force_change(
        &self,
        [state, added]: [&MemberState; 2],
        segment: usize,
        configuration: ConfigurationRef,
        tangent: &Tangent,
        movement: &[f64; 12],
    ) -> [f64; 6] {
        let (block, state) = self.locate(state, segment);
        block.force_change(state, configuration, tangent, movement, &self.locate(added, segment).1.span)
    }

    /// Takes a segment's basic deformations at `configuration` as those at which it is free of stress.
    pub(crate) fn make_stress_free(
        &self,
        state: &mut MemberState,
        segment: usize,
        configuration: ConfigurationRef,
    ) {
        let number = self.row(segment) / BATCH;
        let slot = self.row(segment) % BATCH;
        let batch = &self.batches[number];
        let block = self.block_of(batch, slot);
        let at_birth = &mut state.batches[number].deformations_at_birth;
        at_birth.resize(batch.nodes.len(), Zeroable::zeroed());
        for (pack, value) in
            at_birth[block.index].iter_mut().zip(block.pose::<f64>(configuration).deformations)
        {
            pack.0[batch.lanes_of(slot)].fill(value);
        }
    }

    fn run(&self, batch: &Batch, kernel: impl BlockKernel) {
        struct Blocks<'a, K>(&'a Batch, &'a [Law], K);

        impl<K: BlockKernel> Kernel for Blocks<'_, K> {
            type Output = ();

            #[inline(always)]
            fn run<R: Lanes>(mut self) {
                self.0.each_block::<R>(self.1, &mut self.2);
            }
        }

        self.width.run(Blocks(batch, &self.laws, kernel));
    }

    fn each(
        &self,
        state: &mut MemberState,
        forces: &mut [[f64; 12]],
        work: impl Fn(&Batch, &mut BatchState, &mut [[[f64; 12]; LANES]]) + Sync,
    ) {
        team::for_chunk_pairs(&mut state.batches, 1, forces, BATCH, |number, state, forces| {
            work(&self.batches[number], &mut state[0], forces.as_chunks_mut().0);
        });
    }

    pub(super) fn locate<'a>(
        &'a self,
        state: &'a MemberState,
        segment: usize,
    ) -> (Block<'a>, &'a BatchState) {
        let number = self.row(segment) / BATCH;
        let slot = self.row(segment) % BATCH;
        (self.block_of(&self.batches[number], slot), &state.batches[number])
    }

    pub(super) fn block_of<'a>(&'a self, batch: &'a Batch, slot: usize) -> Block<'a> {
        Block::new(batch, &self.laws, batch.kind(), slot / LANES, slot % LANES)
    }
}

fn combine(batch: &Batch, factors: &[f64], sum: &mut [Pack]) {
    let sum: &mut [f64] = bytemuck::cast_slice_mut(sum);
    sum.fill(0.0);
    for (case, table) in batch.spans.iter().filter(|(case, _)| factors[*case] != 0.0) {
        let table: &[f64] = bytemuck::cast_slice(table);
        sum.iter_mut().zip(table).for_each(|(sum, value)| *sum += factors[*case] * value);
    }
}
