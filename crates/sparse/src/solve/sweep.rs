//! The tasks of one solve: measure the right-hand sides, sweep to the roots, and sweep back.
//!
//! SAFETY of every block: a task writes only its own rows of its own segment, its worker's front, and its own
//! equations of the right-hand sides. It reads other rows only after the signal of the task that wrote them, and
//! they are next written by a task that depends on it. The layout sizes every vector for whole tiles.

use std::ops::Range;

use honegumi_team::{Queue, SharedSlice};

use super::kernel::Kernel;
use super::panel::{Block, Packed, substitute, substitute_scattered};
use super::shape::{TILE, rectangle_len};
use super::sides::RightHandSides;
use super::tile::Real;
use super::{Substitution, Values};
use crate::Pattern;
use crate::pattern::{Division, Part, Task};
use crate::signals::Signals;

pub(super) struct Sweep<'a, T: Real> {
    pub pattern: &'a Pattern,
    pub substitution: &'a Substitution<'a, T>,
    pub sides: RightHandSides<'a>,
    pub segments: SharedSlice<'a, T>,
    pub fronts: SharedSlice<'a, T>,
    /// Those of the forward sweep, of the backward sweep, then of the measuring tasks.
    pub signals: &'a Signals,
    pub measuring_tasks: usize,
    pub division: &'a Division,
    pub queues: &'a Queues,
}

/// The measuring tasks, and those of each phase of the division.
#[derive(Debug, Default)]
pub(super) struct Queues {
    pub measuring: Queue,
    pub phases: [Queue; 3],
}

/// What one task has of its part.
struct Share {
    /// Its rows of the part's segment.
    rows: Range<usize>,
    /// The steps of elimination of those among them that are the part's columns.
    steps: Range<usize>,
}

impl<T: Real> Sweep<'_, T> {
    /// # Safety
    /// The kernel's instructions must be available, and the vectors sized for its lanes.
    #[inline(always)]
    pub unsafe fn work<K: Kernel<Real = T>>(&self, worker: usize) {
        let schedule = &self.pattern.schedule;
        let front_len = self.pattern.layout.front_len * K::LANES;
        let front = self.fronts.at(worker * front_len, front_len);
        let measured = 2 * schedule.signal_count;
        while let Some(index) = self.queues.measuring.claim(worker) {
            let edge = |task: usize| task * self.pattern.size() / self.measuring_tasks;
            unsafe { self.sides.measure(edge(index)..edge(index + 1), self.substitution.entry_scales) };
            self.signals.raise(measured + index);
        }
        self.signals.wait_all(measured..measured + self.measuring_tasks);
        for phase in &self.queues.phases {
            while let Some(index) = phase.claim(worker) {
                let task = self.division.tasks[index];
                if index < schedule.forward.len() {
                    unsafe { self.forward::<K>(task, front) };
                } else {
                    unsafe { self.backward::<K>(task, front) };
                }
            }
        }
    }

    #[inline(always)]
    fn segment<K: Kernel>(&self, part: &Part) -> *mut T {
        self.segments.at(part.segment * K::LANES, part.padded_height() * K::LANES)
    }

    #[inline(always)]
    fn share(part: &Part, block: usize) -> Share {
        let start = block * part.block_size.unwrap_or(0);
        let end = part
            .block_size
            .filter(|_| block + 1 < part.bands())
            .map_or(part.padded_height(), |side| start + side);
        let step = |row: usize| (part.columns.start + row).min(part.columns.end);
        Share { rows: start..end, steps: step(start)..step(end) }
    }

    /// The block of panel number `index` that lies `below` blocks under its diagonal. Only in a divided part has a
    /// panel more than one.
    #[inline(always)]
    fn block_of(&self, part: &Part, index: usize, below: usize) -> Block<'_, T> {
        let panel = &self.pattern.layout.panels[index];
        let is_single = size_of::<T>() == size_of::<f32>();
        let width = panel.width;
        let start = match self.substitution.values {
            Values::Thin(thin) if is_single => return Block::Thin(thin.block(index, width, below)),
            Values::Thin(_) => unreachable!("a thinned factor is in single precision"),
            Values::Packed(values) => {
                values[if is_single { panel.single_start } else { panel.double_start }..].as_ptr()
            }
        };
        let side = part.block_size.unwrap_or(panel.height);
        let height = side.min(panel.height - below * side);
        if below == 0 {
            return Block::Packed(Packed { start, len: panel.head_len, width, height });
        }
        let offset = panel.head_len + (below - 1) * rectangle_len(width, side);
        Block::Packed(Packed {
            start: start.wrapping_add(offset),
            len: rectangle_len(width, height),
            width,
            height,
        })
    }

    /// Forward substitution, `L·y = b`, for one task. Its rows start as `b` plus what the part's children left
    /// there. The part's columns end as `y`, and its later rows hold `−L·y` for the parent.
    #[inline(always)]
    unsafe fn forward<K: Kernel<Real = T>>(&self, Task { part: index, block }: Task, front: *mut T) {
        let Pattern { layout, schedule, .. } = self.pattern;
        let part = &layout.parts[index];
        let signal = schedule.signals[index].start;
        let segment = self.segment::<K>(part);
        let Share { rows, steps } = Self::share(part, block);
        let own = segment.wrapping_add(rows.start * K::LANES);
        unsafe {
            own.write_bytes(0, rows.len() * K::LANES);
            self.sides.exchange::<K, true>(&layout.equations[steps], self.substitution.entry_scales, own);
            for &child in &part.children {
                self.signals.wait_all(schedule.signals[child].clone());
                self.add_child::<K>(&layout.parts[child], segment, &rows);
            }
            let panels = if self.substitution.lower { part.panels.clone() } else { 0..0 };
            if let Some(side) = part.block_size {
                for (column, panel) in panels.clone().enumerate().take(block) {
                    self.signals.wait(signal + column);
                    let solved = segment.add(column * side * K::LANES);
                    substitute::<K, true, false>(self.block_of(part, panel, block - column), solved, own);
                }
                if let Some(panel) = panels.clone().nth(block) {
                    substitute::<K, true, true>(self.block_of(part, panel, 0), own, own);
                }
            } else {
                for panel in panels {
                    self.scattered::<K, true>(part, panel, segment, front);
                }
            }
        }
        self.signals.raise(signal + block);
    }

    /// Back substitution, `Lᵀ·x = D⁻¹·y`, for one task. The part's later rows take their `x` from the parent, and
    /// its columns' own go out to the caller.
    #[inline(always)]
    unsafe fn backward<K: Kernel<Real = T>>(&self, Task { part: index, block }: Task, front: *mut T) {
        let Pattern { layout, schedule, .. } = self.pattern;
        let part = &layout.parts[index];
        let signal = schedule.signal_count + schedule.signals[index].start;
        let segment = self.segment::<K>(part);
        if part.block_size.is_none() || block == part.panels.len() {
            self.signals.wait_all(schedule.signals[index].clone());
            if let Some(parent) = part.parent {
                self.signals.wait(schedule.signal_count + schedule.signals[parent].start);
                let enclosing = self.segment::<K>(&layout.parts[parent]);
                for run in &part.runs {
                    let [to, from, len] = [run.to, run.from, run.len].map(|rows| rows as usize * K::LANES);
                    unsafe { segment.add(from).copy_from_nonoverlapping(enclosing.add(to), len) };
                }
            }
            if part.block_size.is_some() {
                return self.signals.raise(signal + block);
            }
        } else {
            self.signals.wait(signal + part.panels.len());
        }

        let Share { rows, steps } = Self::share(part, block);
        let own = segment.wrapping_add(rows.start * K::LANES);
        let panels = part.panels.clone();
        unsafe {
            let values = std::slice::from_raw_parts_mut(own, steps.len() * K::LANES);
            for (row, &inverse) in
                values.chunks_exact_mut(K::LANES).zip(&self.substitution.inverse_pivots[steps.clone()])
            {
                for value in row {
                    *value = *value * inverse;
                }
            }
            if let Some(side) = part.block_size {
                for band in (block + 1..part.bands()).rev() {
                    self.signals.wait(signal + band.min(panels.len()));
                    if self.substitution.upper {
                        let solved = segment.add(band * side * K::LANES);
                        substitute::<K, false, false>(
                            self.block_of(part, panels.start + block, band - block),
                            own,
                            solved,
                        );
                    }
                }
                if self.substitution.upper {
                    substitute::<K, false, true>(self.block_of(part, panels.start + block, 0), own, own);
                }
            } else if self.substitution.upper {
                for panel in panels.rev() {
                    self.scattered::<K, false>(part, panel, segment, front);
                }
            }
            self.signals.raise(signal + block);
            self.sides.exchange::<K, false>(&layout.equations[steps], self.substitution.exit_scales, own);
        }
    }

    #[inline(always)]
    unsafe fn scattered<K: Kernel<Real = T>, const FORWARD: bool>(
        &self,
        part: &Part,
        index: usize,
        segment: *mut T,
        front: *mut T,
    ) {
        let panel = &self.pattern.layout.panels[index];
        let own = segment.wrapping_add((panel.first - part.columns.start) * K::LANES);
        let runs = &self.pattern.layout.runs[panel.runs.clone()];
        unsafe {
            substitute_scattered::<K, FORWARD>(
                panel,
                self.block_of(part, index, 0),
                runs,
                segment,
                own,
                front,
            )
        }
    }

    /// Adds what a child has left in its later rows to `rows` of its parent's `segment`.
    #[inline(always)]
    unsafe fn add_child<K: Kernel<Real = T>>(&self, child: &Part, segment: *mut T, rows: &Range<usize>) {
        let source = self.segment::<K>(child);
        for run in &child.runs[child.runs.partition_point(|run| (run.to + run.len) as usize <= rows.start)..]
        {
            let start = rows.start.max(run.to as usize);
            let end = rows.end.min((run.to + run.len) as usize);
            if start >= end {
                break;
            }
            for row in (start..end).step_by(TILE) {
                let from = source.wrapping_add((run.from as usize + row - run.to as usize) * K::LANES);
                let to = segment.wrapping_add(row * K::LANES);
                let len = TILE.min(end - row);
                if row + TILE <= rows.end {
                    unsafe { K::add(from, to, len) };
                } else {
                    (0..len * K::LANES).for_each(|k| unsafe { *to.add(k) = *to.add(k) + *from.add(k) });
                }
            }
        }
    }
}
