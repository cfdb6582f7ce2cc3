//! A dataset that gains a row at every step.

use honegumi_model::results::Layout;
use honegumi_team as team;

use super::{Accepted, ElementSet};

/// The fewest values worth handing to another thread.
const GRAIN: usize = 1 << 11;

type Fill<Set> = dyn Fn(&Set, &<Set as ElementSet>::State, Accepted, &mut [f64]) + Send + Sync;

/// One history of an element set, and how a row of it is filled.
pub struct History<Set: ElementSet> {
    pub(super) layout: Layout,
    pub(super) fill: Box<Fill<Set>>,
}

impl<Set: ElementSet> History<Set> {
    /// `fill` overwrites a row of the shape in `layout` from the accepted state.
    pub fn new(
        layout: Layout,
        fill: impl Fn(&Set, &Set::State, Accepted, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self { layout, fill: Box::new(fill) }
    }
}

/// Fills `values` with what `read` gives for the items 0, 1, …, in parallel if they are many.
pub fn fill_rows<const N: usize>(values: &mut [f64], read: impl Fn(usize) -> [f64; N] + Sync) {
    fill_rows_in_place(values, |item, row| *row = read(item));
}

/// The same where `write` overwrites each item's row.
pub(crate) fn fill_rows_in_place<const N: usize>(
    values: &mut [f64],
    write: impl Fn(usize, &mut [f64; N]) + Sync,
) {
    let rows = values.as_chunks_mut::<N>().0;
    let chunks = team::shares(rows.len() * N / GRAIN);
    team::for_chunks(rows, rows.len().div_ceil(chunks).max(1), |first, rows| {
        (first..).zip(rows).for_each(|(item, row)| write(item, row));
    });
}
