//! Where the factor's entries, and a solve's intermediate values, are kept.
//!
//! Rows and columns here count in the order of elimination.

use std::ops::Range;

use super::Graph;
use super::tree::{Cut, Tree};
use crate::solve::shape::{self, STRIP, TILE};

/// The side of a divided supernode's blocks: whole tiles and whole strips.
const BLOCK: usize = 2 * TILE * STRIP;
/// A factor of more entries streams from memory, and does so faster in blocks twice as wide.
pub(super) const CACHED_ENTRIES: usize = 4_000_000;

/// Consecutive columns of one supernode, with all their rows from the diagonal down.
#[derive(Default)]
pub(crate) struct Panel {
    /// Its first column.
    pub first: usize,
    pub width: usize,
    pub height: usize,
    /// Where its rows start in [`Layout::rows`].
    pub rows: usize,
    /// Where it starts in double-precision storage, which has room for it both by columns and packed.
    pub double_start: usize,
    /// Where it starts in single-precision storage, where it is only ever packed.
    pub single_start: usize,
    /// The packed length of its top block: all of it, unless its part is divided.
    pub head_len: usize,
    /// The [`Layout::runs`], none longer than a tile, from its rows below its columns to its part's segment.
    pub runs: Range<usize>,
    pub part: usize,
    /// See [`shape`].
    pub is_narrow: bool,
}

/// Consecutive rows that lie at `from` in a vector and at `to` in the vector that encloses it.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub from: u32,
    pub to: u32,
    pub len: u32,
}

/// Consecutive panels that a solve treats in a segment of its own: their columns, then the later rows that they
/// reach. Parts form a forest, and exchange values only with their parents.
pub(crate) struct Part {
    pub columns: Range<usize>,
    /// The number of columns and later rows.
    pub height: usize,
    pub panels: Range<usize>,
    /// The side of the square blocks, if this is one supernode divided among tasks.
    pub block_size: Option<usize>,
    /// Where its segment starts.
    pub segment: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// From its later rows to its parent's segment.
    pub runs: Vec<Run>,
}

impl Part {
    /// The length of its segment, with room for whole tiles to overhang any row.
    pub fn padded_height(&self) -> usize {
        (self.height + TILE).next_multiple_of(2 * TILE)
    }
}

#[derive(Default)]
pub(crate) struct Layout {
    /// The equation that is eliminated at each step.
    pub equations: Vec<u32>,
    /// The step at which each equation is eliminated.
    pub steps: Vec<u32>,
    pub panels: Vec<Panel>,
    pub parts: Vec<Part>,
    pub rows: Vec<u32>,
    pub runs: Vec<Run>,
    pub double_len: usize,
    pub single_len: usize,
    /// The length of all segments.
    pub segments_len: usize,
    /// Room for the rows of any panel of an undivided part.
    pub front_len: usize,
    pub entries: usize,
    /// The multiplications in a factorisation.
    pub products: f64,
}

impl Layout {
    pub(super) fn new(graph: &Graph, tree: &Tree) -> Self {
        let cuts = tree.cut_into_parts();
        let mut layout = Self { steps: vec![0; graph.size()], entries: tree.entries(), ..Self::default() };
        for &index in cuts.iter().flat_map(|cut| &cut.supernodes) {
            for equation in tree.supernodes[index].nodes.iter().flat_map(|&node| graph.equations(node)) {
                layout.steps[equation] = layout.equations.len() as u32;
                layout.equations.push(equation as u32);
            }
        }
        // For each supernode whose parent is still to come, the later nodes that it reaches.
        let mut borders = vec![Vec::new(); tree.supernodes.len()];
        let rows: Vec<_> = cuts.iter().map(|cut| layout.add_part(graph, tree, cut, &mut borders)).collect();
        for (child, own) in rows.iter().enumerate() {
            let width = layout.parts[child].columns.len();
            let Some(&next) = own.get(width) else { continue };
            let parent = layout.parts.partition_point(|part| part.columns.end <= next as usize);
            layout.parts[parent].children.push(child);
            layout.parts[child].parent = Some(parent);
            layout.parts[child].runs = runs(own, width, &rows[parent], u32::MAX);
        }
        layout
    }

    /// Lays out a part, and returns the rows of its segment.
    ///
    /// A supernode's rows are its own, then the later ones among its nodes' neighbours and its children's borders.
    fn add_part(&mut self, graph: &Graph, tree: &Tree, cut: &Cut, borders: &mut [Vec<NodeRows>]) -> Vec<u32> {
        let start = self.parts.last().map_or(0, |part| part.columns.end);
        let end = start + cut.supernodes.iter().map(|&index| tree.supernodes[index].width).sum::<usize>();
        let first_panel = self.panels.len();
        let block = cut.divided.then_some(if self.entries < CACHED_ENTRIES { BLOCK } else { 2 * BLOCK });
        let mut first = start;
        let mut part_border = Vec::new();
        for &index in &cut.supernodes {
            let supernode = &tree.supernodes[index];
            let last = first + supernode.width;
            let neighbours = supernode.nodes.iter().flat_map(|&node| graph.adjacent(node));
            let mut border: Vec<_> = neighbours
                .map(|node| graph.equations(node))
                .map(|own| NodeRows { first: self.steps[own.start], count: own.len() as u32 })
                .collect();
            supernode.children.iter().for_each(|&child| border.extend(std::mem::take(&mut borders[child])));
            border.retain(|node| node.first as usize >= last);
            border.sort_unstable();
            border.dedup();
            part_border.extend(border.iter().filter(|node| node.first as usize >= end));

            let rows = self.rows.len();
            self.rows.extend((first as u32..last as u32).chain(expanded(&border)));
            let side = block.unwrap_or(supernode.width);
            for skip in (0..supernode.width).step_by(side) {
                self.add_panel(first + skip, side.min(supernode.width - skip), rows + skip);
            }
            borders[index] = border;
            first = last;
        }
        part_border.sort_unstable();
        part_border.dedup();
        let rows: Vec<u32> = (start as u32..end as u32).chain(expanded(&part_border)).collect();
        for panel in self.panels[first_panel..].iter_mut().filter(|_| !cut.divided) {
            let first_run = self.runs.len();
            self.runs.extend(runs(&self.rows[panel.rows..][..panel.height], panel.width, &rows, TILE as u32));
            panel.runs = first_run..self.runs.len();
            self.front_len = self.front_len.max((panel.height + TILE).next_multiple_of(4 * TILE));
        }
        (first_panel..self.panels.len()).for_each(|panel| self.store(panel, block));
        let part = Part {
            columns: start..end,
            height: rows.len(),
            panels: first_panel..self.panels.len(),
            block_size: block,
            segment: self.segments_len,
            parent: None,
            children: Vec::new(),
            runs: Vec::new(),
        };
        self.segments_len += part.padded_height();
        self.parts.push(part);
        rows
    }

    /// Adds a panel whose rows are those from `rows` to the last so far.
    fn add_panel(&mut self, first: usize, width: usize, rows: usize) {
        let height = self.rows.len() - rows;
        self.panels.push(Panel { first, width, height, rows, part: self.parts.len(), ..Panel::default() });
        self.products += (height - width..height).map(|below| (below * below) as f64 / 2.0).sum::<f64>();
    }

    /// Gives a panel that has its runs the next room in storage.
    fn store(&mut self, panel: usize, block: Option<usize>) {
        let panel = &mut self.panels[panel];
        let Panel { width, height, .. } = *panel;
        let top = height.min(block.unwrap_or(height));
        panel.is_narrow = block.is_none() && width <= STRIP;
        panel.head_len = if panel.is_narrow {
            shape::narrow_len(width, panel.runs.len())
        } else {
            shape::trapezoid_len(width, top)
        };
        panel.double_start = self.double_len;
        panel.single_start = self.single_len;
        let packed = panel.head_len + shape::rectangle_len(width, height - top);
        self.double_len += packed.max((width * height).next_multiple_of(TILE));
        self.single_len += packed;
    }

    pub fn rows_of(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows..][..panel.height]
    }
}

/// The rows of one node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NodeRows {
    first: u32,
    count: u32,
}

fn expanded(nodes: &[NodeRows]) -> impl Iterator<Item = u32> {
    nodes.iter().flat_map(|node| node.first..node.first + node.count)
}

/// Finds `rows`, after the first `skip`, among the `enclosing` rows. Both ascend.
fn runs(rows: &[u32], skip: usize, enclosing: &[u32], longest: u32) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (from, row) in rows.iter().enumerate().skip(skip) {
        match runs.last_mut() {
            Some(run) if run.len < longest && enclosing[(run.to + run.len) as usize] == *row => run.len += 1,
            _ => {
                let to = enclosing.binary_search(row).expect("a parent's rows include its children's");
                runs.push(Run { from: from as u32, to: to as u32, len: 1 });
            }
        }
    }
    runs
}
