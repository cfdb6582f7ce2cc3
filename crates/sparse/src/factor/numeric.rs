//! Left-looking `L·D·Lᵀ` factorisation: each panel gathers the updates of earlier ones, in a fixed order.
//!
//! For the columns `J` of a panel and its rows `I`, each earlier panel `S` that has rows among `J` gives
//!
//! ```text
//! A[I, J] ← A[I, J] − L[I, S]·D[S]·L[J, S]ᵀ
//! ```
//!
//! and what is left is factorised as a dense trapezoid. This is the supernodal method of Ng and Peyton.

use std::ops::Range;

use faer::{Accum, MatMut};
use honegumi_team::{self as team, Queue, SharedSlice};

use super::panel::{eliminate, times_pivots, view};
use crate::dense::product;
use crate::pattern::{Panel, Run};
use crate::signals::Signals;
use crate::{Matrix, Pattern};

/// The rows of an update that are formed at a time, so that they are still in cache when scattered.
const BAND: usize = 192;
/// The multiplications that make a worker worth waking.
const PRODUCTS_PER_WORKER: f64 = 2e6;

/// Factorises `scales · matrix · scales` into panels stored by columns, and pivots in the order of elimination.
pub(super) fn factorise(matrix: &Matrix, scales: &[f64], values: &mut [f64], pivots: &mut [f64]) {
    let Pattern { layout, schedule, .. } = &**matrix.pattern();
    let values = SharedSlice::new(values);
    let pivots = SharedSlice::new(pivots);
    let mut finished = Signals::default();
    finished.reset(layout.panels.len());
    let workers = team::workers((layout.products / PRODUCTS_PER_WORKER) as usize);
    let queue = Queue::single(workers, schedule.forward.len());
    finished.fork(workers, &|number| {
        let mut worker = Worker { places: vec![0; scales.len()], ..Worker::default() };
        while let Some(task) = queue.claim(number) {
            let task = schedule.forward[task];
            let part = &layout.parts[task.part];
            let count = if part.block_size.is_some() { 1 } else { part.panels.len() };
            for index in part.panels.clone().skip(task.block).take(count) {
                let panel = &layout.panels[index];
                // SAFETY: only this task touches the panel and its pivots until it raises the panel's signal.
                let own = unsafe { values.write(panel.double_start, panel.width * panel.height) };
                let own_pivots = unsafe { pivots.write(panel.first, panel.width) };
                worker.assemble(matrix, scales, panel, own);
                for update in &schedule.updates[index] {
                    let source = &layout.panels[update.source as usize];
                    finished.wait(update.source as usize);
                    // SAFETY: a finished panel is not written again.
                    let source = Source {
                        rows: layout.rows_of(source),
                        entries: unsafe { values.read(source.double_start, source.width * source.height) },
                        pivots: unsafe { pivots.read(source.first, source.width) },
                    };
                    let within = update.rows.start as usize..update.rows.end as usize;
                    worker.update(own, panel.height, source, within);
                }
                eliminate(own, panel.height, 0, own_pivots, &mut worker.operand);
                finished.raise(index);
            }
        }
    });
}

/// A finished panel, stored by columns.
struct Source<'a> {
    rows: &'a [u32],
    entries: &'a [f64],
    pivots: &'a [f64],
}

#[derive(Default)]
struct Worker {
    /// The place of each of its rows in the panel at hand.
    places: Vec<u32>,
    runs: Vec<Run>,
    operand: Vec<f64>,
    update: Vec<f64>,
}

impl Worker {
    /// Fills a panel with the matrix's scaled entries.
    fn assemble(&mut self, matrix: &Matrix, scales: &[f64], panel: &Panel, own: &mut [f64]) {
        let Pattern { graph, layout, .. } = &**matrix.pattern();
        (0..).zip(layout.rows_of(panel)).for_each(|(place, &row)| self.places[row as usize] = place);
        own.fill(0.0);
        let mut column = 0;
        while column < panel.width {
            // The panel's edge may cut through a node.
            let first = layout.equations[panel.first + column] as usize;
            let node = graph.nodes[first] as usize;
            let columns = first..graph.equations(node).end.min(first + panel.width - column);
            let others = graph.adjacent(node).map(|other| graph.equations(other));
            for rows in others.chain(std::iter::once(first..graph.equations(node).end)) {
                let step = layout.steps[rows.start] as usize;
                if step < panel.first + column {
                    continue;
                }
                let top = self.places[step] as usize;
                let place = graph.place(rows.start.max(first), rows.start.min(first));
                for (j, column_equation) in columns.clone().enumerate() {
                    let target = &mut own[(column + j) * panel.height + top..][..rows.len()];
                    for (i, row_equation) in
                        rows.clone().enumerate().skip(if rows.start == first { j } else { 0 })
                    {
                        let entry = if row_equation >= column_equation {
                            graph.row_starts[row_equation] + j
                        } else {
                            graph.row_starts[column_equation] + i
                        };
                        target[i] =
                            matrix.values()[entry + place] * scales[row_equation] * scales[column_equation];
                    }
                }
            }
            column += columns.len();
        }
    }

    /// Subtracts the effect of a source panel, whose rows `within` fall among this panel's columns.
    /// Nothing reads what this leaves above the diagonal.
    fn update(&mut self, own: &mut [f64], height: usize, source: Source<'_>, within: Range<usize>) {
        let stride = source.rows.len();
        let count = within.len();
        let pivots = source.pivots;
        let rows = &source.rows[within.start..];
        let source = &source.entries[within.start..];
        let right = times_pivots(source, stride, count, pivots, &mut self.operand);
        let place = |row: u32| self.places[row as usize] as usize;
        let top = place(rows[0]);
        let rows_are_consecutive = place(rows[rows.len() - 1]) - top == rows.len() - 1;
        if rows_are_consecutive {
            let width = own.len() / height;
            let target = MatMut::from_column_major_slice_mut(own, height, width).submatrix_mut(
                top,
                top,
                rows.len(),
                count,
            );
            return product(target, Accum::Add, -1.0, view(source, rows.len(), pivots.len(), stride), right);
        }
        // Otherwise the update is formed aside, a band of rows at a time, and scattered.
        for (index, band) in rows.chunks(BAND).enumerate() {
            self.runs.clear();
            for (from, &row) in (0..).zip(band) {
                let to = place(row) as u32;
                match self.runs.last_mut() {
                    Some(run) if run.to + run.len == to => run.len += 1,
                    _ => self.runs.push(Run { from, to, len: 1 }),
                }
            }
            let count = count.min(index * BAND + band.len());
            self.update.resize(self.update.len().max(band.len() * count), 0.0);
            let update = &mut self.update[..band.len() * count];
            let left = view(&source[index * BAND..], band.len(), pivots.len(), stride);
            let target = MatMut::from_column_major_slice_mut(update, band.len(), count);
            product(target, Accum::Replace, 1.0, left, right.subcols(0, count));
            for (values, &column) in update.chunks_exact(band.len()).zip(rows) {
                subtract(&mut own[place(column) * height..][..height], values, &self.runs);
            }
        }
    }
}

/// Runs are mostly whole nodes, so they go six rows at a time.
#[inline(always)]
fn subtract(column: &mut [f64], values: &[f64], runs: &[Run]) {
    for run in runs {
        let len = run.len as usize;
        let (sixes, rest) = column[run.to as usize..][..len].as_chunks_mut::<6>();
        let (from_sixes, from_rest) = values[run.from as usize..][..len].as_chunks::<6>();
        for (six, from) in sixes.iter_mut().zip(from_sixes) {
            *six = std::array::from_fn(|i| six[i] - from[i]);
        }
        for (entry, from) in rest.iter_mut().zip(from_rest) {
            *entry -= from;
        }
    }
}
