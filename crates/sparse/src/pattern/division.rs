//! Which worker takes which tasks of a solve.
//!
//! Each worker has *branches*, whole subtrees of parts, and keeps them from solve to solve, with their entries and
//! values in its cache. All share the *trunk* that is left. So a solve has three phases: up the branches, up and down
//! the trunk, and down the branches. Who does a task has no bearing on its arithmetic.

use std::ops::Range;

use super::{Layout, Part, Schedule, Task};

/// Branches are split until no list has more than this times the mean work.
const UNEVENNESS: f64 = 1.1;

pub(crate) struct Division {
    /// Those of the forward sweep, and then those of the backward sweep.
    pub tasks: Vec<Task>,
    /// The lists of each phase, as ranges of `tasks`.
    pub phases: [Vec<Range<usize>>; 3],
}

impl Division {
    pub(super) fn new(layout: &Layout, schedule: &Schedule, lists: usize) -> Self {
        let owners = owners(layout, lists);
        let mut tasks = Vec::new();
        let mut list_of = |sweep: &[Task], owner: Option<usize>| {
            let start = tasks.len();
            tasks.extend(sweep.iter().filter(|task| owners[task.part] == owner));
            start..tasks.len()
        };
        let up = (0..lists).map(|list| list_of(&schedule.forward, Some(list))).collect();
        let trunk = list_of(&schedule.forward, None).start..list_of(&schedule.backward, None).end;
        let down = (0..lists).map(|list| list_of(&schedule.backward, Some(list))).collect();
        Self { tasks, phases: [up, vec![trunk], down] }
    }
}

/// A part with all those below it.
#[derive(Clone, Copy)]
struct Subtree {
    entries: usize,
    equations: usize,
    sum_of_equations: usize,
}

impl Subtree {
    fn of_part(layout: &Layout, part: &Part) -> Self {
        Self {
            entries: layout.panels[part.panels.clone()].iter().map(|panel| panel.width * panel.height).sum(),
            equations: part.columns.len(),
            sum_of_equations: layout.equations[part.columns.clone()].iter().map(|&own| own as usize).sum(),
        }
    }

    fn add(&mut self, child: Self) {
        self.entries += child.entries;
        self.equations += child.equations;
        self.sum_of_equations += child.sum_of_equations;
    }
}

/// The list that each part belongs to; `None` in the trunk. Lists follow the order of the equations, as the workers'
/// shares of the right-hand side do.
fn owners(layout: &Layout, lists: usize) -> Vec<Option<usize>> {
    let parts = &layout.parts;
    let mut subtrees: Vec<_> = parts.iter().map(|part| Subtree::of_part(layout, part)).collect();
    for (child, part) in parts.iter().enumerate() {
        if let Some(parent) = part.parent {
            let child = subtrees[child];
            subtrees[parent].add(child);
        }
    }

    let mut owners = vec![None; parts.len()];
    let mut branches: Vec<_> = (0..parts.len()).filter(|&part| parts[part].parent.is_none()).collect();
    loop {
        branches.sort_by_key(|&top| subtrees[top].sum_of_equations / subtrees[top].equations.max(1));
        let total: usize = branches.iter().map(|&top| subtrees[top].entries).sum();
        let mut loads = vec![0; lists];
        let mut before = 0;
        for &top in &branches {
            let entries = subtrees[top].entries;
            let list = (before + entries / 2) * lists / (total + 1);
            owners[top] = Some(list);
            loads[list] += entries;
            before += entries;
        }
        let is_even = loads.iter().all(|&load| (load * lists) as f64 <= UNEVENNESS * total as f64);
        let splittable = (0..branches.len()).filter(|&place| !parts[branches[place]].children.is_empty());
        let largest = splittable.max_by_key(|&place| subtrees[branches[place]].entries);
        let Some(largest) = largest.filter(|_| !is_even) else { break };
        let split = branches.swap_remove(largest);
        owners[split] = None;
        branches.extend(&parts[split].children);
    }
    for (child, part) in parts.iter().enumerate().rev() {
        owners[child] = owners[child].or(part.parent.and_then(|parent| owners[parent]));
    }
    owners
}
