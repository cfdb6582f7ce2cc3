//! Long vectors, in parallel. Work is split by length alone, so sums do not depend on the thread count.

use std::ops::Range;

use rayon::prelude::*;

/// One value for each freedom of a node.
pub(crate) type Nodal = [f64; 6];

/// The most numbers that one thread handles at a time.
const CHUNK: usize = 1 << 13;

/// Adds up what `part` gives for the pieces of `0..length`.
pub(crate) fn sum<const K: usize>(length: usize, part: impl Fn(Range<usize>) -> [f64; K] + Sync) -> [f64; K] {
    fn split<const K: usize>(
        range: Range<usize>,
        part: &(dyn Fn(Range<usize>) -> [f64; K] + Sync),
    ) -> [f64; K] {
        if range.len() <= CHUNK {
            return part(range);
        }
        let middle = range.start + range.len() / 2;
        let (a, b) = rayon::join(|| split(range.start..middle, part), || split(middle..range.end, part));
        std::array::from_fn(|k| a[k] + b[k])
    }
    split(0..length, &part)
}

/// Adds up `term(a, b, c)` over the entries of three vectors, in eight running sums that the compiler can
/// keep in vector registers.
#[inline]
pub(crate) fn sum_of(a: &[f64], b: &[f64], c: &[f64], term: impl Fn(f64, f64, f64) -> f64 + Sync) -> f64 {
    sum(a.len(), |range| {
        let [(a, a_rest), (b, b_rest), (c, c_rest)] =
            [a, b, c].map(|values| values[range.clone()].as_chunks::<8>());
        let mut sums = [0.0; 8];
        for ((a, b), c) in a.iter().zip(b).zip(c) {
            for k in 0..8 {
                sums[k] += term(a[k], b[k], c[k]);
            }
        }
        let rest = a_rest.iter().zip(b_rest).zip(c_rest).map(|((&a, &b), &c)| term(a, b, c));
        [sums.into_iter().chain(rest).sum()]
    })[0]
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, b, |a, b, _| a * b)
}

/// The length of `a` with the given weight on each square.
pub(crate) fn norm(a: &[f64], weights: &[f64]) -> f64 {
    sum_of(a, weights, a, |a, weight, _| a * a * weight).sqrt()
}

/// Hands `work` the pieces of `values`, each with its range.
#[inline]
pub(crate) fn update<T: Send>(values: &mut [T], work: impl Fn(Range<usize>, &mut [T]) + Sync) {
    let chunk = (CHUNK * size_of::<f64>() / size_of::<T>()).max(1);
    if values.len() <= chunk {
        return work(0..values.len(), values);
    }
    values
        .par_chunks_mut(chunk)
        .enumerate()
        .for_each(|(k, part)| work(k * chunk..k * chunk + part.len(), part));
}

/// Sets each entry of `y` from itself and the same entries of `a` and `b`.
#[inline]
pub(crate) fn combine(y: &mut [f64], a: &[f64], b: &[f64], value: impl Fn(f64, f64, f64) -> f64 + Sync) {
    update(y, |range, y| {
        for ((y, &a), &b) in y.iter_mut().zip(&a[range.clone()]).zip(&b[range]) {
            *y = value(*y, a, b);
        }
    });
}

pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    combine(y, x, x, |y, x, _| y + factor * x);
}

pub(crate) fn copy(y: &mut [f64], x: &[f64]) {
    update(y, |range, y| y.copy_from_slice(&x[range]));
}

/// The place of the value of largest size, and that value.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> (usize, f64) {
    values
        .into_iter()
        .enumerate()
        .fold((0, 0.0), |best, next| if next.1.abs() > best.1.abs() { next } else { best })
}
