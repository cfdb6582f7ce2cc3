//! Long vectors, in parallel. Work is split by length alone, so sums do not depend on the thread count.
//!
//! Closures marked `#[inline(always)]` are compiled for the processor's widest instructions.

use std::ops::Range;

pub(crate) use honegumi_elements::Nodal;
pub(crate) use honegumi_model::results::largest;
use honegumi_team::{self as team, SharedSlice};

/// The fewest numbers that are worth a thread.
const LEAST_SHARE: usize = 1 << 11;
/// The most shares that a vector is cut into.
const MOST_SHARES: usize = 64;
/// The most numbers in a piece of a share, so that a second pass finds it in the cache.
const PIECE: usize = 1 << 12;
/// So few numbers are not worth a change of instructions.
const SHORT: usize = 64;
/// The running sums of a product, which the compiler keeps in vector registers.
const SUMS: usize = 16;

/// Runs `work` with the widest instructions that the processor has. They round as the narrow ones do.
#[inline(always)]
fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn avx<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2, as just detected.
        return unsafe { avx(work) };
    }
    work()
}

/// Cuts two lists of one length into shares and those into pieces, and adds up what `work` gives for them.
#[inline]
pub(crate) fn in_pieces<T: Send, U: Send, const K: usize>(
    first: &mut [T],
    second: &mut [U],
    work: impl Fn(Range<usize>, &mut [T], &mut [U]) -> [f64; K] + Sync,
) -> [f64; K] {
    let length = first.len();
    let numbers_each = (size_of::<T>() / size_of::<f64>()).max(1);
    if length * numbers_each <= SHORT {
        return work(0..length, first, second);
    }
    let first = SharedSlice::new(first);
    let second = SharedSlice::new(second);
    let of_share = move |share: Range<usize>| {
        let mut sums = [0.0; K];
        for start in share.clone().step_by(PIECE / numbers_each) {
            let piece = start..share.end.min(start + PIECE / numbers_each);
            // SAFETY: shares do not overlap, and each is handed out once.
            let (first, second) =
                unsafe { (first.write(start, piece.len()), second.write(start, piece.len())) };
            let own = widest(
                #[inline(always)]
                || work(piece, first, second),
            );
            sums = std::array::from_fn(|k| sums[k] + own[k]);
        }
        sums
    };
    let shares = team::shares(length * numbers_each / LEAST_SHARE).min(MOST_SHARES);
    if shares == 1 {
        return of_share(0..length);
    }
    let mut sums = [[0.0; K]; MOST_SHARES];
    team::for_each_mut(&mut sums[..shares], move |share, sums| {
        *sums = of_share(share * length / shares..(share + 1) * length / shares);
    });
    std::array::from_fn(|k| sums[..shares].iter().map(|share| share[k]).sum())
}

/// Hands `work` the pieces of `values`, each with its range, and adds up what it gives.
#[inline]
pub(crate) fn update_and_sum<T: Send, const K: usize>(
    values: &mut [T],
    work: impl Fn(Range<usize>, &mut [T]) -> [f64; K] + Sync,
) -> [f64; K] {
    let nothing = &mut vec![(); values.len()];
    in_pieces(
        values,
        nothing,
        #[inline(always)]
        |range, values, _| work(range, values),
    )
}

/// Hands `work` the same pieces of two lists, each pair with its range.
#[inline]
pub(crate) fn update_both<T: Send>(
    first: &mut [T],
    second: &mut [T],
    work: impl Fn(Range<usize>, &mut [T], &mut [T]) + Sync,
) {
    in_pieces(
        first,
        second,
        #[inline(always)]
        |range, first, second| {
            work(range, first, second);
            []
        },
    );
}

/// Hands `work` the pieces of `values`, each with its range.
#[inline]
pub(crate) fn update<T: Send>(values: &mut [T], work: impl Fn(Range<usize>, &mut [T]) + Sync) {
    update_and_sum(
        values,
        #[inline(always)]
        |range, values| {
            work(range, values);
            []
        },
    );
}

/// Adds up what `part` gives for the pieces of `0..length`.
#[inline]
pub(crate) fn sum<const K: usize>(length: usize, part: impl Fn(Range<usize>) -> [f64; K] + Sync) -> [f64; K] {
    update_and_sum(
        &mut vec![(); length],
        #[inline(always)]
        |range, _| part(range),
    )
}

/// Adds up `term(a, b, c)` over the entries of three short vectors.
#[inline(always)]
pub(crate) fn sum_here(vectors: [&[f64]; 3], term: impl Fn(f64, f64, f64) -> f64) -> f64 {
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = vectors.map(|values| values.as_chunks::<SUMS>());
    let mut sums = [0.0; SUMS];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for k in 0..SUMS {
            sums[k] += term(a[k], b[k], c[k]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).zip(c_rest).map(|((&a, &b), &c)| term(a, b, c)).sum();
    let quarters: [f64; SUMS / 4] =
        std::array::from_fn(|k| (sums[k] + sums[k + 4]) + (sums[k + 8] + sums[k + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]) + rest
}

/// The product of two vectors that are short, such as pieces of long ones.
#[inline(always)]
pub(crate) fn dot_here(a: &[f64], b: &[f64]) -> f64 {
    sum_here([a, b, b], |a, b, _| a * b)
}

/// The product of two vectors of a few entries.
#[inline(always)]
pub(crate) fn dot_few(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Adds up `term(a, b, c)` over the entries of three vectors.
#[inline]
pub(crate) fn sum_of(a: &[f64], b: &[f64], c: &[f64], term: impl Fn(f64, f64, f64) -> f64 + Sync) -> f64 {
    sum(
        a.len(),
        #[inline(always)]
        |range| [sum_here([a, b, c].map(|all| &all[range.clone()]), &term)],
    )[0]
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, b, |a, b, _| a * b)
}

/// The length of `a` with the given weight on each square.
pub(crate) fn norm(a: &[f64], weights: &[f64]) -> f64 {
    sum_of(a, weights, a, |a, weight, _| a * a * weight).sqrt()
}

/// That length, and the product of `a` with `b`.
pub(crate) fn norm_and_dot(a: &[f64], weights: &[f64], b: &[f64]) -> [f64; 2] {
    let [square, product] = sum(
        a.len(),
        #[inline(always)]
        |range| {
            let [a, weights, b] = [a, weights, b].map(|all| &all[range.clone()]);
            [sum_here([a, weights, a], |a, weight, _| a * a * weight), dot_here(a, b)]
        },
    );
    [square.sqrt(), product]
}

/// Sets each entry of `y` from itself and the same entries of `a` and `b`, and gives its product with `other`.
#[inline]
pub(crate) fn combine_and_dot(
    y: &mut [f64],
    [a, b]: [&[f64]; 2],
    other: Option<&[f64]>,
    value: impl Fn(f64, f64, f64) -> f64 + Sync,
) -> f64 {
    update_and_sum(
        y,
        #[inline(always)]
        |range, y| {
            for ((y, &a), &b) in y.iter_mut().zip(&a[range.clone()]).zip(&b[range.clone()]) {
                *y = value(*y, a, b);
            }
            [if let Some(other) = other { dot_here(y, &other[range]) } else { 0.0 }]
        },
    )[0]
}

/// Sets each entry of `y` from itself and the same entries of `a` and `b`.
#[inline]
pub(crate) fn combine(y: &mut [f64], a: &[f64], b: &[f64], value: impl Fn(f64, f64, f64) -> f64 + Sync) {
    combine_and_dot(y, [a, b], None, value);
}

pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    combine(y, x, x, move |y, x, _| y + factor * x);
}

pub(crate) fn copy(y: &mut [f64], x: &[f64]) {
    update(y, |range, y| y.copy_from_slice(&x[range]));
}
