//! What one run changes in the links.

use honegumi_laws::{Rate, StraightBranch};

use super::behaviour::Matrix6;
use super::{BATCH, Batch};
use crate::section::{SectionKernel, WidePack};
use crate::set::fill_rows_in_place;
use crate::{Rates, Step, Work};

/// The least and the greatest value so far.
pub(super) type Range = [f64; 2];

/// One freedom of one link.
#[derive(Clone, Copy)]
pub(super) struct ChannelState {
    /// As accepted.
    pub deformation: f64,
    pub force: f64,
    /// The straight branch through that point.
    pub branch: StraightBranch,
    /// The deformation at which a link that joined a deformed structure is free of stress.
    pub at_birth: f64,
    /// The stiffness that damping refers to, when that is the current one.
    pub damped: f64,
    /// Its link's Rayleigh coefficient, over the step's.
    pub damping_factor: f64,
    /// The velocity, less the part that follows from the deformation in this step.
    pub rate_offset: f64,
    /// In the last evaluation.
    pub trial_deformation: f64,
    pub trial_force: f64,
    pub trial_slope: f64,
}

impl ChannelState {
    const VIRGIN: Self = Self {
        deformation: 0.0,
        force: 0.0,
        branch: StraightBranch::NONE,
        at_birth: 0.0,
        damped: 0.0,
        damping_factor: 1.0,
        rate_offset: 0.0,
        trial_deformation: 0.0,
        trial_force: 0.0,
        trial_slope: 0.0,
    };

    #[inline(always)]
    pub fn is_on_branch(&self, deformation: f64) -> bool {
        (self.branch.low < deformation) & (deformation < self.branch.high)
    }

    #[inline(always)]
    pub fn force_on_branch(&self, deformation: f64) -> f64 {
        self.force + self.branch.slope * (deformation - self.deformation)
    }

    #[inline(always)]
    pub fn velocity(&self, deformation: f64, rates: &Rates) -> f64 {
        self.rate_offset + rates.per_displacement * deformation
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Ranges {
    pub force: Range,
    pub deformation: Range,
}

/// What every step reads of one link, besides its channels.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub stored_energy: f64,
    /// Where its channels start, and a bit for each freedom that has one.
    first_channel: u32,
    freedoms: u8,
    /// Whether its accepted tangent is that of its branches. It is not after a step in which it yielded.
    pub is_on_branches: bool,
}

impl Summary {
    /// The place of a freedom's channel, if it has one.
    #[inline(always)]
    fn channel(&self, freedom: usize) -> Option<usize> {
        let earlier = (self.freedoms & ((1 << freedom) - 1)).count_ones();
        (self.freedoms >> freedom & 1 == 1).then_some((self.first_channel + earlier) as usize)
    }
}

/// The rest of one link's accepted state.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    /// The second-order stretch, from where it was when the link joined the structure.
    pub second_order: f64,
    pub second_order_at_birth: f64,
    /// The part of the forces that dampers carry.
    pub viscous: [f64; 6],
    /// The static tangent, without dampers.
    pub tangent: Matrix6,
}

#[derive(Clone)]
pub(super) struct BatchState {
    /// Link after link.
    pub channels: Vec<ChannelState>,
    pub ranges: Vec<Ranges>,
    pub summaries: Vec<Summary>,
    pub records: Vec<Record>,
    /// The devices' states, one after another.
    pub devices: Vec<f64>,
    /// Each link's section's; empty if it has none.
    pub sections: Vec<Vec<WidePack>>,
    /// Room for two states of any one device.
    pub scratch: Vec<f64>,
    /// The sums of the last commit.
    pub work: Work,
}

impl BatchState {
    pub fn new(batch: Batch) -> Self {
        let count = batch.links.len();
        let channels = batch.layout(count - 1).1.end;
        let behaviours = || (0..count).map(|slot| batch.behaviour(slot).0);
        let summary = |slot: usize| Summary {
            stored_energy: 0.0,
            first_channel: batch.links[slot].first_channel,
            freedoms: batch.layout(slot).0.channels.iter().map(|channel| 1 << channel.freedom).sum(),
            is_on_branches: false,
        };
        let mut state = Self {
            channels: vec![ChannelState::VIRGIN; channels],
            ranges: vec![Ranges::default(); channels],
            summaries: (0..count).map(summary).collect(),
            records: vec![Record::default(); count],
            devices: vec![0.0; batch.behaviour(count - 1).1.end],
            sections: behaviours()
                .map(|own| own.section.as_ref().map_or(Vec::new(), SectionKernel::state))
                .collect(),
            scratch: vec![0.0; 2 * behaviours().map(|own| own.state_len).max().unwrap_or(0)],
            work: Work::default(),
        };
        for slot in 0..count {
            let (behaviour, own) = batch.behaviour(slot);
            let new = &mut state.scratch[..own.len()];
            state.records[slot].tangent =
                behaviour.respond(&state.devices[own], &state.sections[slot], &[0.0; 6], None, new).tangent;
            state.find_branches(&batch, slot);
        }
        state
    }

    /// One value for each freedom of a link; 0 where it has no channel.
    #[inline(always)]
    fn by_freedom(&self, slot: usize, value: impl Fn(&ChannelState) -> f64) -> [f64; 6] {
        let mut values = [0.0; 6];
        self.write_by_freedom(slot, &mut values, value);
        values
    }

    /// The same straight into `values`. Copying them just after they were written one by one would stall.
    #[inline(always)]
    fn write_by_freedom(&self, slot: usize, values: &mut [f64; 6], value: impl Fn(&ChannelState) -> f64) {
        let summary = &self.summaries[slot];
        *values = [0.0; 6];
        let mut freedoms = summary.freedoms;
        let mut channel = summary.first_channel as usize;
        while freedoms != 0 {
            values[freedoms.trailing_zeros() as usize] = value(&self.channels[channel]);
            freedoms &= freedoms - 1;
            channel += 1;
        }
    }

    /// A link's deformations in the last evaluation, and in a time step how it moves there.
    #[inline]
    pub fn trial_motion(&self, batch: &Batch, slot: usize, step: &Step) -> ([f64; 6], Option<Rate>) {
        let rate = step.rates.filter(|_| batch.behaviour(slot).0.has_dampers).map(|rates| Rate {
            velocity: self.by_freedom(slot, |own| own.velocity(own.trial_deformation, &rates)),
            per_deformation: rates.per_displacement,
            dt: rates.dt,
        });
        (self.by_freedom(slot, |own| own.trial_deformation), rate)
    }

    /// Gives a link's channels the branches that its accepted state lies on.
    pub fn find_branches(&mut self, batch: &Batch, slot: usize) {
        let (behaviour, own) = batch.behaviour(slot);
        let deformations = self.by_freedom(slot, |own| own.deformation);
        let branches = behaviour.branches(&self.devices[own], &deformations, &mut self.scratch);
        let (layout, place) = batch.layout(slot);
        let mut is_on_branches = true;
        let mut recoverable = 0.0;
        for (channel, own) in layout.channels.iter().zip(&mut self.channels[place]) {
            let tangent = self.records[slot].tangent[channel.freedom][channel.freedom];
            own.branch = branches[channel.freedom];
            own.damped = tangent.min(channel.damped).max(0.0);
            is_on_branches &= tangent == own.branch.slope;
            if own.force != 0.0 {
                recoverable += own.force.powi(2) / (2.0 * tangent);
            }
        }
        // Along a branch all work counts as stored, which holds only if the device's energy is f²/2k with its slope.
        let summary = &mut self.summaries[slot];
        let stores_all = (recoverable - summary.stored_energy).abs() <= 1e-9 * summary.stored_energy;
        summary.is_on_branches = is_on_branches && stores_all;
    }
}

/// What one run changes in the links.
#[derive(Clone)]
pub struct LinkState {
    pub(super) batches: Vec<BatchState>,
}

impl LinkState {
    pub(super) fn record(&self, link: usize) -> &Record {
        &self.batches[link / BATCH].records[link % BATCH]
    }

    pub(super) fn record_mut(&mut self, link: usize) -> &mut Record {
        &mut self.batches[link / BATCH].records[link % BATCH]
    }

    /// One freedom of a link, and its envelopes, if it has a channel.
    pub(super) fn channel(&self, link: usize, freedom: usize) -> Option<(&ChannelState, &Ranges)> {
        let batch = &self.batches[link / BATCH];
        let place = batch.summaries[link % BATCH].channel(freedom)?;
        Some((&batch.channels[place], &batch.ranges[place]))
    }

    pub(super) fn channel_mut(
        &mut self,
        link: usize,
        freedom: usize,
    ) -> Option<(&mut ChannelState, &mut Ranges)> {
        let batch = &mut self.batches[link / BATCH];
        let place = batch.summaries[link % BATCH].channel(freedom)?;
        Some((&mut batch.channels[place], &mut batch.ranges[place]))
    }

    /// The envelopes of each freedom of a link.
    pub(super) fn ranges(&self, link: usize) -> [Ranges; 6] {
        std::array::from_fn(|freedom| self.channel(link, freedom).map_or(Ranges::default(), |own| *own.1))
    }

    /// Starts the envelopes afresh.
    pub fn clear_statistics(&mut self) {
        const EMPTY: Range = [f64::INFINITY, f64::NEG_INFINITY];
        self.batches
            .iter_mut()
            .for_each(|batch| batch.ranges.fill(Ranges { force: EMPTY, deformation: EMPTY }));
    }

    /// Overwrites `row` with one `value` for each freedom of each link.
    pub(super) fn fill(&self, row: &mut [f64], value: impl Fn(&ChannelState) -> f64 + Sync) {
        fill_rows_in_place(row, |link, values| {
            self.batches[link / BATCH].write_by_freedom(link % BATCH, values, &value)
        });
    }

    /// A link's accepted forces, dampers included.
    #[inline]
    pub fn forces(&self, link: usize) -> [f64; 6] {
        self.batches[link / BATCH].by_freedom(link % BATCH, |own| own.force)
    }

    /// A link's accepted deformations.
    #[inline]
    pub fn deformations(&self, link: usize) -> [f64; 6] {
        self.batches[link / BATCH].by_freedom(link % BATCH, |own| own.deformation)
    }
}
