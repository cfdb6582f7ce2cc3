//! A law that breaks by low-cycle fatigue, with the modified rainflow count of Uriz and Mahin (2008).
//!
//! By Coffin and Manson a cycle of the range Δ does the damage (Δ/Δ₁)^(1/m), and by Miner the damages add up.
//! At most three reversals A, B and C are kept open. A fourth, D, closes the smaller of the ranges BC and CD as a
//! whole cycle. The present point counts as if it were a reversal, and open ranges as half cycles. When the sum
//! reaches 1 the law breaks, as soon as it is in tension.

use bytemuck::{Pod, Zeroable};
use honegumi_simd::{WideLanes, WidePack};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::build_inner;
use crate::curve::Point;
use crate::error::{Checked, positive};
use crate::site::Place;
use crate::state::{fields_mut, len_of};
use crate::uniaxial::{Behaviour, Uniaxial, UniaxialResponse, UniaxialSpec};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "FatigueLaw")]
pub struct Spec {
    /// The law until it breaks.
    of: Box<UniaxialSpec>,
    /// Δ₁, the range of deformation of which one cycle breaks it.
    one_cycle_range: f64,
    /// m: the range that it survives falls with the count of cycles to this power.
    exponent: f64,
}

impl Spec {
    pub(crate) fn build(&self, place: Place) -> Checked<Built> {
        Ok(Built {
            law: build_inner(&self.of, place)?,
            one_cycle_range: positive("one_cycle_range", self.one_cycle_range)?,
            exponent: positive("exponent", self.exponent)?,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Built {
    law: Box<Uniaxial>,
    one_cycle_range: f64,
    exponent: f64,
}

// The phases after 0, in which it is sound.
const SPENT: f64 = 1.0;
const BROKEN: f64 = 2.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Count {
    phase: f64,
    deformation: f64,
    /// The direction of the last motion; 0 before any.
    direction: f64,
    /// The damage of the ranges that have closed.
    damage: f64,
    /// The deformation at which the present motion would bring the whole damage to 1, measured along it.
    fatal: f64,
    /// The index of the last of the open `reversals`. The first is the starting point, until a range passes it.
    last: f64,
    reversals: [f64; 3],
}

impl Built {
    fn half_cycle(&self, range: f64) -> f64 {
        0.5 * (range.abs() / self.one_cycle_range).powf(1.0 / self.exponent)
    }

    /// The range of the half cycle that does this `damage`.
    fn range_of(&self, damage: f64) -> f64 {
        self.one_cycle_range * (2.0 * damage.max(0.0)).powf(self.exponent)
    }

    /// Takes the present deformation as a reversal.
    fn reverse(&self, count: &mut Count) {
        let [a, b, c] = count.reversals;
        let here = count.deformation;
        let (closed, open): (f64, &[f64]) = match count.last as usize {
            0 => (0.0, &[a, here]),
            1 if (here - b).abs() >= (b - a).abs() => (self.half_cycle(b - a), &[b, here]),
            1 => (0.0, &[a, b, here]),
            _ if (here - c).abs() >= (c - b).abs() => (2.0 * self.half_cycle(c - b), &[a, here]),
            _ => (2.0 * self.half_cycle(here - c), &[a, b]),
        };
        count.damage += closed;
        count.reversals[..open.len()].copy_from_slice(open);
        count.last = (open.len() - 1) as f64;
    }

    fn fatal_deformation(&self, count: &Count, direction: f64) -> f64 {
        let [a, b, c] = count.reversals.map(|reversal| direction * reversal);
        let life = 1.0 - count.damage;
        match count.last as usize {
            0 => a + self.range_of(life),
            1 => b + self.range_of(life - self.half_cycle(b - a)),
            _ => {
                let inside = c + self.range_of(0.5 * (life - self.half_cycle(b - a)));
                if inside < b { inside } else { a + self.range_of(life - 2.0 * self.half_cycle(c - b)) }
            }
        }
    }

    fn count(&self, count: &mut Count, deformation: f64) {
        if count.phase != 0.0 || deformation == count.deformation {
            return;
        }
        let direction = (deformation - count.deformation).signum();
        if count.direction == -direction {
            self.reverse(count);
        }
        if count.direction != direction {
            count.fatal = self.fatal_deformation(count, direction);
        }
        if direction * deformation >= count.fatal {
            count.phase = SPENT;
        }
        count.direction = direction;
        count.deformation = deformation;
    }
}

/// The place of a field among the numbers of a [`Count`].
macro_rules! number {
    ($field:ident) => {
        std::mem::offset_of!(Count, $field) / size_of::<f64>()
    };
}

/// The same count for fibres in lanes, whose numbers lie pack by pack. Most go on as they were going, far from
/// their fatal deformation. The others are counted one by one.
impl Built {
    #[inline(always)]
    fn is_eventful<R: WideLanes>(state: &[WidePack], first: usize, strain: R) -> R::Mask {
        let direction = R::load_wide(&state[number!(direction)], first);
        let step = strain - R::load_wide(&state[number!(deformation)], first);
        let goes_on = R::zero().less(direction * step);
        let is_short = (direction * strain).less(R::load_wide(&state[number!(fatal)], first));
        !(R::load_wide(&state[number!(phase)], first).nonzero() | goes_on & is_short)
    }

    /// The count of one lane after its move to `strains`.
    fn counted(&self, state: &[WidePack], lane: usize, strains: &WidePack) -> Count {
        let numbers: [f64; len_of::<Count>()] = std::array::from_fn(|number| state[number].0[lane]);
        let mut count = bytemuck::cast(numbers);
        self.count(&mut count, strains.0[lane]);
        count
    }

    /// The phases once those that are spent have broken in tension.
    #[inline(always)]
    fn after_breaking<R: WideLanes>(phases: R, stress: R) -> R {
        R::select(phases.nonzero() & R::zero().less(stress), R::splat(BROKEN), phases)
    }

    /// The lanes that are broken after a move to `strain`, where the inner law has this `stress`.
    #[inline(always)]
    pub fn broken_lanes<R: WideLanes>(
        &self,
        state: &[WidePack],
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        let mut phases = state[number!(phase)];
        let mut strains = WidePack::default();
        strain.store_wide(&mut strains, first);
        let may_break = R::bits(Self::is_eventful(state, first, strain) & R::zero().less(stress));
        for lane in lanes_of(may_break, first) {
            phases.0[lane] = self.counted(state, lane, &strains).phase;
        }
        R::splat(SPENT).less(Self::after_breaking(R::load_wide(&phases, first), stress))
    }

    /// The same, and makes that the state.
    #[inline(always)]
    pub fn commit_lanes<R: WideLanes>(
        &self,
        state: &mut [WidePack],
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        let mut strains = WidePack::default();
        strain.store_wide(&mut strains, first);
        for lane in lanes_of(R::bits(Self::is_eventful(state, first, strain)), first) {
            let numbers: [f64; len_of::<Count>()] = bytemuck::cast(self.counted(state, lane, &strains));
            state.iter_mut().zip(numbers).for_each(|(pack, number)| pack.0[lane] = number);
        }
        strain.store_wide(&mut state[number!(deformation)], first);
        let phases = Self::after_breaking(R::load_wide(&state[number!(phase)], first), stress);
        phases.store_wide(&mut state[number!(phase)], first);
        R::splat(SPENT).less(phases)
    }
}

/// The lanes that have one of these `bits`, whose lowest is that of lane `first`.
#[inline(always)]
fn lanes_of(mut bits: u32, first: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| first + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

impl Behaviour for Built {
    fn own_state_len(&self) -> usize {
        len_of::<Count>()
    }

    fn parts(&self) -> &[Uniaxial] {
        std::slice::from_ref(&self.law)
    }

    fn initial_stiffness(&self) -> f64 {
        self.law.initial_stiffness()
    }

    fn yield_points(&self) -> Option<[Point; 2]> {
        self.law.behaviour.as_dyn().yield_points()
    }

    fn respond(&self, old: &[f64], deformation: f64, new: &mut [f64]) -> UniaxialResponse {
        let (old_count, old_law) = old.split_at(len_of::<Count>());
        let (count, new_law) = new.split_at_mut(len_of::<Count>());
        count.copy_from_slice(old_count);
        let count: &mut Count = fields_mut(count);
        self.count(count, deformation);
        if count.phase != BROKEN {
            let response = self.law.respond(old_law, deformation, new_law);
            if !(count.phase == SPENT && response.force > 0.0) {
                return response;
            }
        }
        count.phase = BROKEN;
        new_law.copy_from_slice(old_law);
        UniaxialResponse::default()
    }
}
