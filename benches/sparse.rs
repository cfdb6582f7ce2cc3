//! Assembly, factorisation and solves on grids of the benchmark models' sizes, beside the memory ceiling.
//!
//! `RAYON_NUM_THREADS` sets the thread count. A filter picks cases, and only their grids are built:
//! `cargo bench -p honegumi-benches --bench sparse -- tower20/`.

#[path = "../crates/sparse/tests/sparse/grids.rs"]
mod grids;

use std::cell::LazyCell;
use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode};
use grids::Grid;
use honegumi_sparse::{Factor, Precision, Scratch};
use rayon::prelude::*;

/// Name, nodes along each axis, freedoms at a node, and whether floors are rigid.
const GRIDS: [(&str, [u32; 3], u32, bool); 6] = [
    ("tower20", [7, 7, 20], 6, false),
    ("tower20-floors", [7, 7, 20], 3, true),
    ("tower50", [11, 11, 50], 6, false),
    ("tower50-wide", [21, 21, 50], 6, false),
    ("grillage", [20, 400, 1], 3, false),
    ("viaduct-million", [40, 4250, 1], 6, false),
];
const MASS: f64 = 0.01;

fn measure(criterion: &mut Criterion, (name, shape, freedoms, floors): (&str, [u32; 3], u32, bool)) {
    let grid = LazyCell::new(|| Grid::new(shape, freedoms, floors));
    let matrix = LazyCell::new(|| grid.matrix(MASS));
    let factor = LazyCell::new(|| Factor::new(&matrix, Precision::Reduced).unwrap());
    let load = LazyCell::new(|| (0..matrix.pattern().size()).map(|i| (i as f64).sin()).collect::<Vec<_>>());
    let scratch = &mut Scratch::default();

    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("order", |bencher| bencher.iter(|| grid.pattern()));
    group.bench_function("assemble", |bencher| {
        let mut target = matrix.clone();
        bencher.iter(|| {
            target.clear();
            grid.assemble(&mut target, MASS);
        });
    });
    group.bench_function("factorise", |bencher| {
        let mut factor = factor.clone();
        bencher.iter(|| factor.refactor(&matrix, Precision::Reduced).unwrap());
    });
    group.bench_function("solve", |bencher| {
        let factor = &*factor;
        bencher.iter_batched_ref(|| load.clone(), |x| factor.solve(x, scratch), BatchSize::PerIteration);
    });
    group.bench_function("solve-16", |bencher| {
        let factor = &*factor;
        let solve =
            |xs: &mut [Vec<f64>; 16]| factor.solve_many(&mut xs.each_mut().map(Vec::as_mut_slice), scratch);
        bencher.iter_batched_ref(|| std::array::from_fn(|_| load.clone()), solve, BatchSize::PerIteration);
    });
    // Words as many and as wide as a reduced factor's entries, read once for each triangular sweep.
    let words = LazyCell::new(|| vec![1u32; matrix.pattern().factor_entries()]);
    group.bench_function("stream-twice", |bencher| {
        let words = &words[..];
        bencher.iter(|| {
            words.par_chunks(words.len().div_ceil(rayon::current_num_threads())).for_each(read_twice)
        });
    });
}

fn read_twice(words: &[u32]) {
    for _ in 0..2 {
        black_box(pulp::Arch::new().dispatch(|| black_box(words).iter().fold(0, |all, word| all ^ word)));
    }
}

fn main() {
    // Inside the pool, as an analysis is, so that no call pays for entering it.
    rayon::scope(|_| {
        let mut criterion = Criterion::default()
            .sample_size(10)
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(1))
            .configure_from_args();
        GRIDS.into_iter().for_each(|grid| measure(&mut criterion, grid));
        criterion.final_summary();
    });
}
