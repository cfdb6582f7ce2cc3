//! The elimination tree of an ordering, gathered into supernodes and cut into parts.

use std::cmp::Reverse;

use super::Graph;
use crate::solve::shape::STRIP;

/// The parts that a large factor is cut into: enough to balance many workers.
const PARTS: usize = 128;
/// The fewest entries that are worth a task.
const LEAST_GRAIN: usize = 45_000;
/// A supernode of more entries is always divided.
const LARGEST_UNDIVIDED: usize = 300_000;
/// The entries in each column of a divided supernode that workers cannot share.
const SERIAL_HEIGHT: usize = 400;

/// Nodes that are eliminated together, as one dense trapezoid of the factor.
#[derive(Default)]
pub(super) struct Supernode {
    pub nodes: Vec<usize>,
    pub children: Vec<usize>,
    /// The number of its own equations.
    pub width: usize,
    /// The number of later equations that its columns reach.
    pub border: usize,
}

impl Supernode {
    fn entries(&self) -> usize {
        self.width * (self.width + 1) / 2 + self.width * self.border
    }

    /// What a solve spends on a supernode apart from its entries, counted in entries. One of a single strip is a
    /// narrow panel, which gathers no rows.
    fn overhead(&self) -> usize {
        if self.width <= STRIP { 20 } else { 150 + 2 * self.border }
    }
}

/// The supernodes of one part: several that one task handles in turn, or a single large one that is divided among tasks.
pub(super) struct Cut {
    pub supernodes: Vec<usize>,
    pub divided: bool,
}

/// A forest of supernodes, in postorder.
pub(super) struct Tree {
    pub supernodes: Vec<Supernode>,
    roots: Vec<usize>,
}

impl Tree {
    /// Builds relaxed supernodes from the leaves up (Ashcraft and Grimes). Merging a child into its parent makes
    /// the child's columns as tall as the parent's, which stores
    ///
    /// ```text
    /// zeros = child.width · (parent.width + parent.border − child.border)
    /// ```
    ///
    /// It is done when they cost a solve no more than the child's overhead.
    pub fn new(graph: &Graph, order: &[u32]) -> Self {
        let EliminationTree { parents, borders } = EliminationTree::new(graph, order);
        let mut all: Vec<Supernode> = order.iter().map(|_| Supernode::default()).collect();
        let mut roots = Vec::new();
        for (step, &node) in order.iter().enumerate() {
            let mut children = std::mem::take(&mut all[step].children);
            children.sort_by_key(|&child| Reverse(all[child].border));
            let width = graph.equations(node as usize).len();
            let mut own = Supernode { width, border: borders[step], ..Supernode::default() };
            for child in children {
                let zeros = all[child].width * (own.width + own.border - all[child].border);
                if zeros > all[child].overhead() {
                    own.children.push(child);
                    continue;
                }
                let child = std::mem::take(&mut all[child]);
                own.width += child.width;
                own.nodes = joined(own.nodes, child.nodes);
                own.children = joined(own.children, child.children);
            }
            own.nodes.push(node as usize);
            all[step] = own;
            parents[step].map_or(&mut roots, |parent| &mut all[parent].children).push(step);
        }
        Self::in_postorder(all, roots)
    }

    fn in_postorder(mut all: Vec<Supernode>, roots: Vec<usize>) -> Self {
        let mut stack = roots.clone();
        let mut order = Vec::new();
        while let Some(next) = stack.pop() {
            order.push(next);
            stack.extend(&all[next].children);
        }
        let mut numbers = vec![0; all.len()];
        let mut supernodes = Vec::with_capacity(order.len());
        for &old in order.iter().rev() {
            numbers[old] = supernodes.len();
            let mut supernode = std::mem::take(&mut all[old]);
            supernode.children.iter_mut().for_each(|child| *child = numbers[*child]);
            supernodes.push(supernode);
        }
        Self { supernodes, roots: roots.iter().map(|&root| numbers[root]).collect() }
    }

    pub fn entries(&self) -> usize {
        self.supernodes.iter().map(Supernode::entries).sum()
    }

    /// The work of a solve, plus its longest chain, which more threads cannot shorten.
    pub fn solve_cost(&self) -> usize {
        let mut total = 0;
        let mut chains = Vec::<usize>::with_capacity(self.supernodes.len());
        for supernode in &self.supernodes {
            let work = supernode.entries() + supernode.overhead();
            let below = supernode.children.iter().map(|&child| chains[child]).max().unwrap_or(0);
            total += work;
            chains.push(below + work.min(SERIAL_HEIGHT * supernode.width));
        }
        total + chains.into_iter().max().unwrap_or(0)
    }

    /// Cuts the forest into parts of similar work, each after those that it depends on.
    pub fn cut_into_parts(&self) -> Vec<Cut> {
        let grain = (self.entries() / PARTS).max(LEAST_GRAIN);
        let large = (2 * grain).min(LARGEST_UNDIVIDED);
        let mut cutter =
            Cutter { tree: self, grain, uncut: vec![0; self.supernodes.len()], cuts: Vec::new() };
        for (index, supernode) in self.supernodes.iter().enumerate() {
            if supernode.entries() > large {
                cutter.cut_siblings(&supernode.children);
                cutter.cuts.push(Cut { supernodes: vec![index], divided: true });
                continue;
            }
            let mut below: usize = supernode.children.iter().map(|&child| cutter.uncut[child]).sum();
            if below > grain {
                cutter.cut_siblings(&supernode.children);
                below = 0;
            }
            cutter.uncut[index] = below + supernode.entries() + supernode.overhead();
        }
        cutter.cut_siblings(&self.roots);
        cutter.cuts
    }
}

struct Cutter<'a> {
    tree: &'a Tree,
    grain: usize,
    /// The work at and below each supernode that is in no part yet.
    uncut: Vec<usize>,
    cuts: Vec<Cut>,
}

impl Cutter<'_> {
    /// Makes parts of what is left at and below `siblings`, gathering small subtrees up to the grain.
    fn cut_siblings(&mut self, siblings: &[usize]) {
        let mut tops = Vec::new();
        let mut work = 0;
        for &sibling in siblings {
            if work + self.uncut[sibling] > self.grain {
                self.cut(std::mem::take(&mut tops));
                work = 0;
            }
            work += self.uncut[sibling];
            tops.push(sibling);
        }
        self.cut(tops);
    }

    /// Makes one part of what is left at and below these supernodes.
    fn cut(&mut self, mut stack: Vec<usize>) {
        let mut supernodes = Vec::new();
        while let Some(next) = stack.pop() {
            if std::mem::take(&mut self.uncut[next]) > 0 {
                supernodes.push(next);
                stack.extend(&self.tree.supernodes[next].children);
            }
        }
        if !supernodes.is_empty() {
            supernodes.sort_unstable();
            self.cuts.push(Cut { supernodes, divided: false });
        }
    }
}

/// Both lists in one, at the cost of copying the shorter.
fn joined(a: Vec<usize>, b: Vec<usize>) -> Vec<usize> {
    let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    long.extend(short);
    long
}

/// The symbolic factorisation, node by node.
struct EliminationTree {
    /// For each step of elimination, the first later step that its columns reach.
    parents: Vec<Option<usize>>,
    /// For each step, the number of later equations in its columns.
    borders: Vec<usize>,
}

impl EliminationTree {
    /// A row of the factor holds the steps on the paths that lead up the tree from the row's earlier neighbours
    /// (Liu's row subtree). Each path is followed until it meets one that this row has already taken.
    fn new(graph: &Graph, order: &[u32]) -> Self {
        let mut steps = vec![0; order.len()];
        order.iter().enumerate().for_each(|(step, &node)| steps[node as usize] = step);
        let mut parents = vec![None; order.len()];
        let mut borders = vec![0; order.len()];
        let mut last_row_in = vec![0; order.len()];
        for (row, &node) in order.iter().enumerate() {
            let height = graph.equations(node as usize).len();
            last_row_in[row] = row;
            for mut step in graph.adjacent(node as usize).map(|other| steps[other]).filter(|&step| step < row)
            {
                while last_row_in[step] != row {
                    last_row_in[step] = row;
                    borders[step] += height;
                    step = *parents[step].get_or_insert(row);
                }
            }
        }
        Self { parents, borders }
    }
}
