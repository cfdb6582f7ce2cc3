//! Coupled springs of any piecewise-linear law, resolved exactly by walking from branch to branch.
//!
//! A law gives force against a total deformation x with initial slope K₀; the spring in series with the core
//! takes p = x − force/K₀. While every spring stays on one branch the equations are linear, so the walk
//! heads for their solution, stops at the first end of a branch, asks that spring's law for the next one, and
//! goes on (Katzenelson's method). Most evaluations end on the branches where the last one did, and need no walk.

use bytemuck::{Pod, Zeroable};
use honegumi_laws::{Law, LawState};

use crate::batch::Scales;
use crate::math::{LANES, Lanes, Lu, Pack, times};

/// The most branches that one walk may cross.
const MOST_BRANCHES: usize = 200;
/// How far past the end of a branch the next is looked for, as a share of the yield deformation.
const NUDGE: f64 = 1e-12;
/// The least slope, over K₀, that the walk assumes; three flowing springs have no unique flow without it.
const LEAST_SLOPE: f64 = 1e-13;

/// A spring's place on its law.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Cursor {
    pub deformation: Pack,
    pub force: Pack,
    /// The deformations between which the branch holds.
    pub low: Pack,
    pub high: Pack,
    /// The branch's slope over K₀.
    pub slope: Pack,
    /// The force on the branch's line at the step's first deformation, less the step's first force.
    pub offset: Pack,
    /// 1 or −1 on a branch that holds only while the deformation rises or falls, else 0.
    pub way: Pack,
    /// 1 where the spring has left the branch that the step began on.
    pub switched: Pack,
}

impl Cursor {
    /// Moves one lane to the branch that holds `probe`, coming from `state` and the step's `start`.
    pub fn seek(&mut self, lane: usize, law: Option<&Law>, state: &LawState, start: &Cursor, probe: f64) {
        let Some(law) = law else {
            (self.slope.0[lane], self.low.0[lane], self.high.0[lane]) =
                (1.0, f64::NEG_INFINITY, f64::INFINITY);
            return;
        };
        let from = start.deformation.0[lane];
        let branch = law.branch(&law.advance(state, from), probe);
        self.slope.0[lane] = branch.stiffness / law.initial_stiffness();
        self.offset.0[lane] = branch.force + branch.stiffness * (from - probe) - start.force.0[lane];
        (self.low.0[lane], self.high.0[lane]) = (branch.low, branch.high);
        self.way.0[lane] = if branch.reversible { 0.0 } else { (probe - from).signum() };
        self.switched.0[lane] = 1.0;
    }

    /// Makes this trial the start of the next step. A law's state moves only when its branch changes.
    #[inline(always)]
    pub fn settle<R: Lanes>(
        &mut self,
        start: &mut Cursor,
        laws: Laws,
        states: &mut [LawState; LANES],
        first: usize,
    ) {
        let mut switched = R::bits(R::load(&self.switched, first).nonzero());
        if switched != 0 {
            for (to, from) in [
                (&mut start.way, &self.way),
                (&mut start.slope, &self.slope),
                (&mut start.low, &self.low),
                (&mut start.high, &self.high),
            ] {
                R::load(from, first).store(to, first);
            }
            R::zero().store(&mut self.offset, first);
            R::zero().store(&mut self.switched, first);
        }
        while switched != 0 {
            let lane = first + switched.trailing_zeros() as usize;
            switched &= switched - 1;
            let Some(law) = laws.of(lane) else { continue };
            states[lane] =
                law.advance(&law.advance(&states[lane], start.deformation.0[lane]), self.deformation.0[lane]);
        }
        let (x, way) = (R::load(&self.deformation, first), R::load(&self.way, first));
        let low = R::select(R::zero().less(way), x, R::load(&self.low, first));
        let high = R::select(way.less(R::zero()), x, R::load(&self.high, first));
        for cursor in [&mut *start, &mut *self] {
            low.store(&mut cursor.low, first);
            high.store(&mut cursor.high, first);
        }
        x.store(&mut start.deformation, first);
        R::load(&self.force, first).store(&mut start.force, first);
    }

    #[inline(always)]
    fn restart<R: Lanes>(&mut self, start: &Cursor, first: usize) {
        let (to, from): (&mut [Pack; 8], &[Pack; 8]) = (bytemuck::cast_mut(self), bytemuck::cast_ref(start));
        R::write(R::read(from, first), to, first);
    }
}

/// The law of one channel in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Laws<'a> {
    pub table: &'a [Law],
    pub numbers: &'a [u32; LANES],
}

impl<'a> Laws<'a> {
    /// The number of a channel that has no spring, and so stays rigid.
    pub const NONE: u32 = u32::MAX;

    #[inline(always)]
    pub fn of(self, lane: usize) -> Option<&'a Law> {
        self.table.get(self.numbers[lane] as usize)
    }
}

/// The springs of a block, channel by channel.
pub(super) struct Springs<'a> {
    pub table: &'a [Law],
    pub numbers: &'a [[u32; LANES]],
    pub scales: &'a [Scales],
    pub states: &'a [[LawState; LANES]],
    pub start: &'a [Cursor],
    pub trial: &'a mut [Cursor],
    pub first: usize,
}

/// The way to the solution on the present branches.
struct Heading<R, const M: usize> {
    /// K₀ times the change of each deformation.
    change: [R; M],
    /// What turns that into a change of force, and into a plastic increment.
    slopes: [R; M],
    opening: [R; M],
}

impl Springs<'_> {
    /// The plastic increments of `channels`, given their elastic `trial` forces and the `stiffness` against
    /// those increments; NaN where the walk finds no end.
    #[inline(always)]
    pub fn flow<R: Lanes, const M: usize>(
        &mut self,
        channels: [usize; M],
        trial: [R; M],
        stiffness: &[[R; M]; M],
    ) -> [R; M] {
        let (first, mut flow, mut forces) = (self.first, trial, trial);
        let mut compliance = trial;
        for k in 0..M {
            let offset = R::load(&self.trial[channels[k]].offset, first);
            compliance[k] = R::load(&self.scales[channels[k]].compliance, first);
            (flow[k], forces[k]) =
                (-offset * compliance[k], R::load(&self.start[channels[k]].force, first) + offset);
        }
        let Heading { change, slopes, opening } =
            self.heading(channels, trial, stiffness, compliance, flow, forces);
        let mut leaves = R::one().less(R::zero());
        for k in 0..M {
            let cursor = &mut self.trial[channels[k]];
            let deformation =
                R::load(&self.start[channels[k]].deformation, first) + change[k] * compliance[k];
            leaves = leaves
                | deformation.less(R::load(&cursor.low, first))
                | R::load(&cursor.high, first).less(deformation);
            flow[k] = flow[k] + change[k] * opening[k];
            deformation.store(&mut cursor.deformation, first);
            (forces[k] + change[k] * slopes[k]).store(&mut cursor.force, first);
        }
        if !R::any(leaves) {
            return flow;
        }
        let (mut own, stiffness) = (Springs { trial: self.trial, ..*self }, *stiffness);
        R::apart(
            #[inline(always)]
            move || own.walk(channels, trial, &stiffness, compliance),
        )
    }

    /// Where springs with this `flow` and these `forces` would come to rest if their branches had no end.
    #[inline(always)]
    fn heading<R: Lanes, const M: usize>(
        &self,
        channels: [usize; M],
        trial: [R; M],
        stiffness: &[[R; M]; M],
        compliance: [R; M],
        flow: [R; M],
        forces: [R; M],
    ) -> Heading<R, M> {
        let (mut matrix, mut unbalance) = (*stiffness, times(stiffness, &flow));
        let (mut slopes, mut opening) = (trial, trial);
        for k in 0..M {
            slopes[k] = R::load(&self.trial[channels[k]].slope, self.first);
            opening[k] = (R::one() - slopes[k]) * compliance[k];
            unbalance[k] = trial[k] - unbalance[k] - forces[k];
            for row in 0..M {
                matrix[row][k] = matrix[row][k] * opening[k];
            }
            matrix[k][k] = matrix[k][k] + slopes[k] + R::splat(LEAST_SLOPE);
        }
        Heading { change: Lu::new(matrix).solve(unbalance), slopes, opening }
    }

    /// Walks from the step's start.
    #[inline(always)]
    fn walk<R: Lanes, const M: usize>(
        &mut self,
        channels: [usize; M],
        trial: [R; M],
        stiffness: &[[R; M]; M],
        compliance: [R; M],
    ) -> [R; M] {
        let first = self.first;
        let mut flow = [R::zero(); M];
        for c in channels {
            self.trial[c].restart::<R>(&self.start[c], first);
        }
        let mut walking = R::zero().less(R::one());
        for _ in 0..MOST_BRANCHES {
            let mut forces = trial;
            for k in 0..M {
                forces[k] = R::load(&self.trial[channels[k]].force, first);
            }
            let Heading { change, slopes, opening } =
                self.heading(channels, trial, stiffness, compliance, flow, forces);
            let mut reach = R::one();
            let mut rooms = [R::zero(); M];
            for k in 0..M {
                let (cursor, wanted) = (&self.trial[channels[k]], change[k] * compliance[k]);
                let end = R::select(
                    wanted.less(R::zero()),
                    R::load(&cursor.low, first),
                    R::load(&cursor.high, first),
                );
                let room = end - R::load(&cursor.deformation, first);
                // Rounding alone must not turn a spring round, or it would turn back and forth for ever.
                let per_yield = R::load(&self.scales[channels[k]].per_yield[0], first);
                let passes = wanted.abs().scaled(NUDGE).less((wanted - room) * wanted * per_yield);
                rooms[k] = R::select(passes, (room / wanted).max(R::zero()), R::one());
                reach = reach.min(rooms[k]);
            }
            walking = walking & reach.less(R::one());
            let mut blocked = R::bits(walking);
            for k in 0..M {
                let (c, step) = (channels[k], change[k] * reach);
                let cursor = &mut self.trial[c];
                flow[k] = flow[k] + step * opening[k];
                (R::load(&cursor.deformation, first) + step * compliance[k])
                    .store(&mut cursor.deformation, first);
                (R::load(&cursor.force, first) + step * slopes[k]).store(&mut cursor.force, first);
                // Only the first spring to block a lane changes branch, which keeps the walk from cycling.
                let mut here = blocked & !R::bits(reach.less(rooms[k]));
                blocked &= !here;
                while here != 0 {
                    let bit = here.trailing_zeros();
                    here &= here - 1;
                    self.cross(c, first + bit as usize, R::bits(change[k].less(R::zero())) >> bit & 1 == 1);
                }
            }
            if !R::any(walking) {
                return flow;
            }
        }
        flow[0] = R::select(walking, R::splat(f64::NAN), flow[0]);
        flow
    }

    /// Takes one spring onto the branch beyond the lower or the upper end of its present one.
    fn cross(&mut self, channel: usize, lane: usize, downwards: bool) {
        let law = Laws { table: self.table, numbers: &self.numbers[channel] }.of(lane);
        let cursor = &mut self.trial[channel];
        let (end, sign) = if downwards { (cursor.low.0[lane], -1.0) } else { (cursor.high.0[lane], 1.0) };
        let probe = end + sign * NUDGE * (law.map_or(0.0, |law| law.yield_points()[0][0]) + end.abs());
        cursor.seek(lane, law, &self.states[channel][lane], &self.start[channel], probe);
    }
}
