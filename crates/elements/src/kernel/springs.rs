//! Coupled springs of any piecewise-linear law, resolved exactly by walking from branch to branch.
//!
//! A law gives force against a total deformation x with initial slope K₀; the spring in series with the core
//! takes p = x − force/K₀. While every spring stays on one branch the equations are linear, so the walk
//! heads for their solution, stops at the first end of a branch, asks that spring's law for the next one, and
//! goes on (Katzenelson's method). Most steps end on the branches they began on and ask nothing.

use bytemuck::{Pod, Zeroable};
use honegumi_laws::{Law, LawState};

use crate::math::{LANES, Lanes, Lu, Pack, times};

/// The most branches that one walk may cross.
const MOST_BRANCHES: usize = 200;
/// How far past the end of a branch the next is looked for, as a share of the yield deformation.
const NUDGE: f64 = 1e-12;
/// The least slope, over K₀, that the walk assumes; three flowing springs have no unique flow without it.
const LEAST_SLOPE: f64 = 1e-13;

/// A spring's place on its law.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cursor {
    pub deformation: Pack,
    pub force: Pack,
    /// The branch's slope over K₀.
    pub slope: Pack,
    /// The deformations between which the branch holds.
    pub low: Pack,
    pub high: Pack,
    /// 1 or −1 on a branch that holds only while the deformation rises or falls, else 0.
    pub way: Pack,
    /// 1 where the spring has left the branch that the step began on.
    pub switched: Pack,
}

impl Cursor {
    /// Moves one lane to the branch that holds `probe`, coming from `state` at deformation `from`.
    pub fn seek(&mut self, lane: usize, law: Option<&Law>, state: &LawState, from: f64, probe: f64) {
        let Some(law) = law else {
            (self.slope.0[lane], self.low.0[lane], self.high.0[lane]) =
                (1.0, f64::NEG_INFINITY, f64::INFINITY);
            return;
        };
        let branch = law.branch(&law.advance(state, from), probe);
        self.slope.0[lane] = branch.stiffness / law.initial_stiffness();
        (self.low.0[lane], self.high.0[lane]) = (branch.low, branch.high);
        self.way.0[lane] = if branch.reversible { 0.0 } else { (probe - from).signum() };
        self.switched.0[lane] = 1.0;
    }

    /// Makes this trial the start of the next step. A law's state moves only when its branch changes.
    #[inline(always)]
    pub fn settle<R: Lanes>(
        &self,
        start: &mut Cursor,
        laws: Laws,
        states: &mut [LawState; LANES],
        first: usize,
    ) {
        let mut switched = R::bits(R::load(&self.switched, first).nonzero());
        while switched != 0 {
            let lane = first + switched.trailing_zeros() as usize;
            switched &= switched - 1;
            let Some(law) = laws.of(lane) else { continue };
            states[lane] =
                law.advance(&law.advance(&states[lane], start.deformation.0[lane]), self.deformation.0[lane]);
        }
        let (x, way) = (R::load(&self.deformation, first), R::load(&self.way, first));
        R::select(R::zero().less(way), x, R::load(&self.low, first)).store(&mut start.low, first);
        R::select(way.less(R::zero()), x, R::load(&self.high, first)).store(&mut start.high, first);
        x.store(&mut start.deformation, first);
        way.store(&mut start.way, first);
        R::load(&self.force, first).store(&mut start.force, first);
        R::load(&self.slope, first).store(&mut start.slope, first);
    }

    #[inline(always)]
    fn restart<R: Lanes>(&mut self, start: &Cursor, first: usize) {
        let (to, from): (&mut [Pack; 7], &[Pack; 7]) = (bytemuck::cast_mut(self), bytemuck::cast_ref(start));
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
    pub states: &'a [[LawState; LANES]],
    pub start: &'a [Cursor],
    pub trial: &'a mut [Cursor],
    pub first: usize,
}

impl Springs<'_> {
    /// The plastic increments of `channels`, given their elastic `trial` forces, the `stiffness` against those
    /// increments, and each one's 1/K₀ and yield deformation; NaN where the walk finds no end.
    #[inline(always)]
    pub fn flow<R: Lanes, const M: usize>(
        &mut self,
        channels: [usize; M],
        trial: [R; M],
        stiffness: &[[R; M]; M],
        [compliance, yield_deformation]: [[R; M]; 2],
    ) -> [R; M] {
        let first = self.first;
        let mut flow = [R::zero(); M];
        for c in channels {
            self.trial[c].restart::<R>(&self.start[c], first);
        }
        let mut walking = R::zero().less(R::one());
        for _ in 0..MOST_BRANCHES {
            // The unknowns are K₀ times the change of x; `opening` turns them into plastic increments.
            let (mut matrix, mut unbalance) = (*stiffness, times(stiffness, &flow));
            let (mut slopes, mut opening) = ([R::zero(); M], [R::zero(); M]);
            for k in 0..M {
                let cursor = &self.trial[channels[k]];
                slopes[k] = R::load(&cursor.slope, first);
                opening[k] = (R::one() - slopes[k]) * compliance[k];
                unbalance[k] = trial[k] - unbalance[k] - R::load(&cursor.force, first);
                for row in 0..M {
                    matrix[row][k] = matrix[row][k] * opening[k];
                }
                matrix[k][k] = matrix[k][k] + slopes[k] + R::splat(LEAST_SLOPE);
            }
            let change = Lu::new(matrix).solve(unbalance);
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
                let passes =
                    (yield_deformation[k].scaled(NUDGE) * wanted.abs()).less((wanted - room) * wanted);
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
        let (cursor, from) = (&mut self.trial[channel], self.start[channel].deformation.0[lane]);
        let (end, sign) = if downwards { (cursor.low.0[lane], -1.0) } else { (cursor.high.0[lane], 1.0) };
        let probe = end + sign * NUDGE * (law.map_or(0.0, |law| law.yield_points()[0][0]) + end.abs());
        cursor.seek(lane, law, &self.states[channel][lane], from, probe);
    }
}
