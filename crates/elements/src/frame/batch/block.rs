//! Reads the constants of some lanes of one block.

use honegumi_laws::Law;

use super::slabs::TURNING;
use super::{Batch, BatchState, Kind, Limits, Scales};
use crate::frame::hinged::core::{Core, Stiffness};
use crate::frame::kernel::ConfigurationRef;
use crate::frame::kernel::geometry::{Chord, Pose, Shares};
use crate::frame::segment::{MOST_CHANNELS, effect};
use crate::math::{LANES, Lanes, Pack, Quaternion, Real, Triad, Vector, inner};

#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub batch: &'a Batch,
    pub laws: &'a [Law],
    pub index: usize,
    /// The block to read the shared constants from; see [`Batch::twins`].
    twin: usize,
    /// The first lane.
    pub first: usize,
    /// The batch's kind, which is partly constant in the kernels.
    pub kind: Kind,
}

/// What the span loads in place do, in the chord's present axes.
#[derive(Clone, Copy)]
pub(crate) struct SpanEffect<R> {
    /// The basic forces when the ends are held.
    pub fixed_end: [R; 6],
    pub shares: Shares<R>,
    /// The force in each channel at zero basic forces.
    pub channels: [R; MOST_CHANNELS],
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub fn new(batch: &'a Batch, laws: &'a [Law], kind: Kind, index: usize, first: usize) -> Self {
        Self { batch, laws, index, twin: batch.twins[index].into(), first, kind }
    }

    /// The same block from another lane on.
    #[inline(always)]
    pub fn lane(self, first: usize) -> Self {
        Self { first, ..self }
    }

    /// The place of one of the block's channels in the batch's lists.
    #[inline(always)]
    pub fn channel(self, channel: usize) -> usize {
        self.index * self.kind.yielding.channels() + channel
    }

    /// The place in its batch of the segment in the first lane.
    #[inline(always)]
    pub fn slot(self) -> usize {
        self.index * LANES + self.first
    }

    /// Adds `value` to a sum over the batch, leaving out the spare lanes.
    #[inline(always)]
    pub fn add_to<R: Lanes>(self, total: &mut Pack, value: R) {
        let left = R::splat(self.batch.count as f64 - (self.index * LANES) as f64);
        let live = (left - R::load(&Pack([0.0, 1.0, 2.0, 3.0]), self.first)).max(R::zero()).min(R::one());
        (R::load(total, self.first) + value * live).store(total, self.first);
    }

    /// Asks for what every response reads, some blocks `ahead`: the constants, and the deformations in `state`.
    #[inline(always)]
    pub fn prefetch<R: Lanes>(self, state: &BatchState, ahead: usize) {
        let batch = self.batch;
        let size = self.kind.stiffness_size();
        let channels = self.kind.yielding.channels();
        R::prefetch(&batch.nodes, ahead, 1);
        R::prefetch(&state.plastic, ahead * channels, channels);
        R::prefetch(&state.flow, ahead * channels, channels);
        if batch.twins.get(ahead).is_some_and(|&twin| usize::from(twin) == ahead) {
            R::prefetch(&batch.chords, ahead, 1);
            R::prefetch(&batch.stiffness, ahead * size, size);
        }
    }

    #[inline(always)]
    pub fn limits(self, channel: usize) -> &'a Limits {
        &self.batch.channels[self.twin * self.kind.yielding.channels() + channel]
    }

    #[inline(always)]
    pub fn scales(self) -> &'a [Scales] {
        let channels = self.kind.yielding.channels();
        &self.batch.scales[self.twin * channels..][..channels]
    }

    #[inline(always)]
    pub fn chord<R: Lanes>(self) -> Chord<R> {
        let values = R::read(&self.batch.chords[self.twin], self.first);
        let mut zones = None;
        if self.kind.zoned {
            let [near, far] = &self.batch.zones[self.index];
            zones = Some([Vector(R::read(near, self.first)), Vector(R::read(far, self.first))]);
        }
        let mut offsets = None;
        if self.kind.offset {
            let [near, far] = &self.batch.offsets[self.index];
            offsets = Some([Vector(R::read(near, self.first)), Vector(R::read(far, self.first))]);
        }
        let axes = Triad([
            Vector::from_slice(&values, 0),
            Vector::from_slice(&values, 3),
            Vector::from_slice(&values, 6),
        ]);
        Chord {
            axes,
            length: values[9],
            inverse_length: values[10],
            zones,
            offsets,
            sways_at_faces: self.batch.sways_at_faces,
        }
    }

    #[inline(always)]
    pub fn pose<R: Lanes>(self, configuration: ConfigurationRef) -> Pose<R> {
        let [i, j] = &self.batch.nodes[self.index];
        let first = self.first;
        let heads = [
            R::gather(configuration.displacements, i, 0, first),
            R::gather(configuration.displacements, j, 0, first),
        ];
        let translations = [Vector::from_slice(&heads[0], 0), Vector::from_slice(&heads[1], 0)];
        if self.kind.large {
            let turns = [
                R::gather(configuration.rotations, i, 0, first),
                R::gather(configuration.rotations, j, 0, first),
            ];
            self.chord().finite(translations, [Quaternion::new(turns[0]), Quaternion::new(turns[1])])
        } else {
            let tails = [
                R::gather(configuration.displacements, i, 2, first),
                R::gather(configuration.displacements, j, 2, first),
            ];
            self.chord()
                .small(translations, [Vector::from_slice(&tails[0], 1), Vector::from_slice(&tails[1], 1)])
        }
    }

    #[inline(always)]
    pub fn core(self) -> Core<'a> {
        let size = self.kind.stiffness_size();
        let stiffness =
            Stiffness { packs: &self.batch.stiffness[self.twin * size..][..size], first: self.first };
        Core { stiffness, bowing: if self.kind.large { Some(&self.batch.bowing[self.index]) } else { None } }
    }

    /// Whole rows of the statics.
    #[inline(always)]
    pub fn rows<R: Lanes, const M: usize>(self, channels: [usize; M]) -> [[R; 6]; M] {
        let mut rows = [[R::zero(); 6]; M];
        for k in 0..M {
            rows[k] = R::read(&self.batch.rows[self.channel(channels[k])], self.first);
        }
        rows
    }

    /// The force in a spring of a straight segment from the two end moments of its plane.
    #[inline(always)]
    pub fn plane_row<R: Lanes>(self, channel: usize) -> [R; 2] {
        let inverse_length = R::load(&self.batch.chords[self.twin][10], self.first);
        match channel {
            0 | 2 => [-R::one(), R::zero()],
            1 | 3 => [R::zero(), R::one()],
            4 => [inverse_length; 2],
            _ => [-inverse_length; 2],
        }
    }

    /// A channel's force from the basic forces.
    #[inline(always)]
    pub fn channel_force<R: Lanes>(self, channel: usize, forces: &[R; 6]) -> R {
        if self.kind.has_rows() {
            return inner(&R::read(&self.batch.rows[self.channel(channel)], self.first), forces);
        }
        match channel {
            0 | 2 => -forces[2 + channel],
            1 | 3 => forces[2 + channel],
            _ => inner(&self.plane_row(channel), &[forces[2 * channel - 6], forces[2 * channel - 5]]),
        }
    }

    /// The basic deformations for a deformation of each of the batch's channels.
    #[inline(always)]
    pub fn to_basic<R: Lanes>(self, values: &[Pack]) -> [R; 6] {
        let values = &values[self.channel(0)..][..self.kind.yielding.channels()];
        let mut sum = [R::zero(); 6];
        if self.kind.has_rows() {
            for channel in 0..values.len() {
                let ([row], value) = (self.rows::<R, 1>([channel]), R::load(&values[channel], self.first));
                for k in 0..6 {
                    sum[k] = sum[k] + row[k] * value;
                }
            }
        } else if let Some((ends, shears)) = values.split_first_chunk::<4>() {
            let [yi, yj, zi, zj] = R::read(ends, self.first);
            sum[2] = -yi;
            sum[3] = yj;
            sum[4] = -zi;
            sum[5] = zj;
            for plane in 0..shears.len() {
                let slope = R::load(&shears[plane], self.first) * self.plane_row::<R>(4 + plane)[0];
                sum[2 + 2 * plane] = sum[2 + 2 * plane] + slope;
                sum[3 + 2 * plane] = sum[3 + 2 * plane] + slope;
            }
        }
        sum
    }

    /// The effect of the span loads in `state`, if any load case has some here.
    #[inline(always)]
    pub fn span_in_place<R: Lanes>(self, state: &BatchState, pose: &Pose<R>) -> Option<SpanEffect<R>> {
        if self.kind.loaded { Some(self.span_effect(&state.span, pose)) } else { None }
    }

    /// Overwrites `entries` with those of a table of span loads that a segment of fibres reads.
    pub fn fibre_loads(self, table: &[Pack], axes: &Triad<f64>, entries: &mut Vec<f64>) {
        let size = self.batch.effect_size();
        let table = &table[self.index * self.batch.span_size()..][..self.batch.span_size()];
        entries.clear();
        entries.resize(size - effect::CHANNELS, 0.0);
        for (slab, packs) in table.chunks(size).enumerate() {
            let weight = if self.kind.large && slab < TURNING { axes.0[slab % 3].0[slab / 3] } else { 1.0 };
            for (entry, pack) in entries.iter_mut().zip(&packs[effect::CHANNELS..]) {
                *entry += weight * pack.0[self.first];
            }
        }
    }

    #[inline(always)]
    pub fn span_effect<R: Lanes>(self, table: &[Pack], pose: &Pose<R>) -> SpanEffect<R> {
        self.combine_span(
            table,
            &pose.chord.axes,
            #[inline(always)]
            |pack| R::load(pack, self.first),
        )
    }

    /// The effect of a table of span loads on a chord with these `axes`.
    #[inline(always)]
    pub fn combine_span<R: Real>(
        self,
        table: &[Pack],
        axes: &Triad<R>,
        read: impl Fn(&Pack) -> R,
    ) -> SpanEffect<R> {
        let stride = self.batch.effect_size();
        let size = effect::CHANNELS + self.kind.yielding.channels();
        let table = &table[self.index * self.batch.span_size()..];
        let mut values = [R::zero(); effect::MOST];
        if self.kind.large {
            if self.batch.strained {
                for k in 0..size {
                    values[k] = read(&table[TURNING * stride + k]);
                }
            }
            for slab in 0..TURNING {
                if self.batch.directions[slab / 3] {
                    let weight = axes.0[slab % 3].0[slab / 3];
                    let effect = &table[slab * stride..][..size];
                    for k in 0..size {
                        values[k] = values[k] + weight * read(&effect[k]);
                    }
                }
            }
        } else {
            for k in 0..size {
                values[k] = read(&table[k]);
            }
        }
        let mut forces = [Vector::zero(); 4];
        for k in 0..4 {
            forces[k] = Vector::from_slice(&values, effect::SHARES + 3 * k);
        }
        SpanEffect {
            fixed_end: *values[effect::FIXED_END..].first_chunk().expect("an effect has six basic forces"),
            shares: Shares { forces, couple: Vector::from_slice(&values, effect::COUPLE) },
            channels: *values.last_chunk().expect("an effect ends with the channels"),
        }
    }
}
