//! Triangular solves with a packed factor.

#[cfg(target_arch = "x86_64")]
mod avx;
mod kernel;
mod many_vectors;
mod one_vector;
mod panel;
pub(crate) mod shape;
mod sides;
mod sweep;
pub(crate) mod thin;
mod tile;

use honegumi_team::{self as team, Queue, SharedSlice};
use kernel::Kernel;
use many_vectors::ManyVectors;
use one_vector::OneVector;
use shape::TILE;
use sides::RightHandSides;
use sweep::{Queues, Sweep};
use thin::Thin;
pub(crate) use tile::Real;

use crate::Pattern;
use crate::buffer::Buffer;
use crate::signals::Signals;

/// The factor entries that make a worker worth waking for one right-hand side.
const ENTRIES_PER_WORKER: usize = 60_000;

/// Working memory for solves. It grows as needed, suits any factor, and carries nothing between solves.
#[derive(Debug, Default)]
pub struct Scratch {
    numbers: Buffer<f64>,
    signals: Signals,
    queues: Box<Queues>,
}

impl Clone for Scratch {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The entries of `L`.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a, T: Real> {
    Packed(&'a [T]),
    Thin(&'a Thin<T>),
}

/// The product `exit · L⁻ᵀ · D⁻¹ · L⁻¹ · entry`, of which either triangle can be left out.
pub(crate) struct Substitution<'a, T: Real> {
    pub values: Values<'a, T>,
    /// In the order of elimination.
    pub inverse_pivots: &'a [T],
    /// In the order of the equations, as are `exit_scales`.
    pub entry_scales: &'a [f64],
    pub exit_scales: &'a [f64],
    /// Whether to apply `L⁻¹`.
    pub lower: bool,
    /// Whether to apply `L⁻ᵀ`.
    pub upper: bool,
}

/// A kernel compiled for this processor.
pub(crate) struct Routine<T: Real> {
    lanes: usize,
    work: unsafe fn(&Sweep<T>, usize),
}

impl<T: Real> Routine<T> {
    fn portable<K: Kernel<Real = T>>() -> Self {
        Self { lanes: K::LANES, work: |sweep, worker| unsafe { sweep.work::<K>(worker) } }
    }

    #[cfg(target_arch = "x86_64")]
    fn avx<K: Kernel<Real = T>>() -> Option<Self> {
        #[target_feature(enable = "avx2,fma")]
        unsafe fn work<K: Kernel>(sweep: &Sweep<K::Real>, worker: usize) {
            unsafe { sweep.work::<K>(worker) }
        }
        // Unit tests take the portable kernels; all others take these.
        (pulp::x86::V3::is_available() && !cfg!(test)).then_some(Self { lanes: K::LANES, work: work::<K> })
    }
}

/// The AVX2 routine of a kernel where it can run, and otherwise the portable one.
macro_rules! best {
    ($kernel:ident, $avx:ident, $real:ty $(, $tiles:literal)?) => {{
        #[cfg(target_arch = "x86_64")]
        let special = Routine::avx::<$kernel<avx::$avx $(, $tiles)?>>();
        #[cfg(not(target_arch = "x86_64"))]
        let special = None;
        special.unwrap_or_else(Routine::portable::<$kernel<[$real; TILE] $(, $tiles)?>>)
    }};
}

/// A precision that has kernels.
pub(crate) trait Solvable: Real {
    fn single() -> Routine<Self>;
    /// The routine for the next pass, when `remaining` right-hand sides are left.
    fn block(remaining: usize) -> Routine<Self>;
}

impl Solvable for f32 {
    fn single() -> Routine<Self> {
        best!(OneVector, F32x8, f32)
    }

    fn block(remaining: usize) -> Routine<Self> {
        if remaining > TILE { best!(ManyVectors, F32x8, f32, 2) } else { best!(ManyVectors, F32x8, f32, 1) }
    }
}

impl Solvable for f64 {
    fn single() -> Routine<Self> {
        best!(OneVector, F64x8, f64)
    }

    fn block(_remaining: usize) -> Routine<Self> {
        best!(ManyVectors, F64x8, f64, 1)
    }
}

impl<T: Solvable> Substitution<'_, T> {
    pub fn apply(&self, pattern: &Pattern, x: &mut [f64], scratch: &mut Scratch) {
        self.pass(pattern, &T::single(), &mut [x], scratch);
    }

    pub fn apply_many(&self, pattern: &Pattern, mut xs: &mut [&mut [f64]], scratch: &mut Scratch) {
        while !xs.is_empty() {
            let routine = T::block(xs.len());
            let (now, later) = xs.split_at_mut(routine.lanes.min(xs.len()));
            self.pass(pattern, &routine, now, scratch);
            xs = later;
        }
    }

    fn pass(&self, pattern: &Pattern, routine: &Routine<T>, xs: &mut [&mut [f64]], scratch: &mut Scratch) {
        let Pattern { layout, schedule, .. } = pattern;
        let workers = team::workers(layout.entries * routine.lanes.div_ceil(4) / ENTRIES_PER_WORKER);
        let measuring_tasks = workers.min(Queue::MOST_LISTS);
        let segments_len = layout.segments_len * routine.lanes;
        let len = segments_len + workers * layout.front_len * routine.lanes;
        scratch.numbers.reserve((len * size_of::<T>()).div_ceil(size_of::<f64>()));
        scratch.signals.reset(2 * schedule.signal_count + measuring_tasks);
        let (segments, fronts) = bytemuck::cast_slice_mut(&mut scratch.numbers).split_at_mut(segments_len);
        let division = pattern.division(workers);
        scratch.queues.measuring.refill(workers, (0..measuring_tasks).map(|task| task..task + 1));
        for (queue, lists) in scratch.queues.phases.iter_mut().zip(&division.phases) {
            queue.refill(workers, lists.iter().cloned());
        }
        let sweep = Sweep {
            pattern,
            substitution: self,
            sides: RightHandSides::new(xs, pattern.size()),
            segments: SharedSlice::new(segments),
            fronts: SharedSlice::new(fronts),
            signals: &scratch.signals,
            measuring_tasks,
            division,
            queues: &scratch.queues,
        };
        // SAFETY: a routine exists only if its instructions do, and the vectors were sized for its lanes.
        sweep.signals.fork(workers, &|worker| unsafe { (routine.work)(&sweep, worker) });
    }
}

#[cfg(test)]
mod tests {
    use crate::{Factor, Matrix, Pattern, Precision, Scratch};

    #[test]
    fn portable_kernels_solve() {
        let mut random = fastrand::Rng::with_seed(1);
        let scratch = &mut Scratch::default();
        // A hub large enough to be divided, with spokes of every width.
        let groups: Vec<u32> =
            (0..20).flat_map(|node| vec![node; if node == 0 { 400 } else { node as usize }]).collect();
        let spokes: Vec<_> = (1..20).map(|node| [node / 2, node]).collect();
        let mut matrix = Matrix::zeros(&Pattern::new(&groups, spokes.iter().map(|pair| &pair[..])).unwrap());
        matrix.values_mut().fill_with(|| random.f64() - 0.5);
        (0..groups.len() as u32).for_each(|equation| matrix.add(&[equation], &[40.0]));
        let expected: Vec<f64> = groups.iter().map(|_| random.f64()).collect();
        for (precision, tolerance) in [(Precision::Double, 1e-13), (Precision::Reduced, 1e-5)] {
            let factor = Factor::new(&matrix, precision).unwrap();
            assert_eq!(factor.is_reduced(), precision == Precision::Reduced);
            let mut xs = vec![expected.clone(); 20];
            xs.iter_mut().for_each(|x| matrix.multiply(&expected, x));
            factor.solve(&mut xs[0], scratch);
            factor.solve_many(&mut xs[1..].iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), scratch);
            assert!(
                xs.iter()
                    .flat_map(|x| x.iter().zip(&expected))
                    .all(|(x, expected)| (x - expected).abs() < tolerance)
            );
        }
    }
}
