//! What depends on a matrix's structure alone: the ordering, the shape of the factor and the division of work.

mod division;
mod graph;
mod layout;
mod ordering;
mod schedule;
mod tree;

use std::sync::{Arc, OnceLock};

pub(crate) use division::Division;
pub(crate) use graph::Graph;
use honegumi_team::Queue;
pub(crate) use layout::{Layout, Panel, Part, Run};
pub(crate) use schedule::{Schedule, Task};

use crate::Error;

/// The structure of a symmetric matrix, ordered and analysed for factorisation.
pub struct Pattern {
    pub(crate) graph: Graph,
    pub(crate) layout: Layout,
    pub(crate) schedule: Schedule,
    /// For one list of tasks, for two, and so on.
    divisions: [OnceLock<Division>; Queue::MOST_LISTS],
}

impl Pattern {
    /// Analyses a structure.
    ///
    /// `groups` gives the node of each equation. A node's equations must be consecutive, and form a dense block.
    /// Each clique is a set of nodes that are all coupled; nodes without equations, and repeats, are ignored.
    pub fn new<'a>(groups: &[u32], mut cliques: impl Iterator<Item = &'a [u32]>) -> Result<Arc<Self>, Error> {
        Self::analyse(Graph::new(groups, &mut cliques)?)
    }

    fn analyse(graph: Graph) -> Result<Arc<Self>, Error> {
        let layout = Layout::new(&graph, &ordering::cheapest(&graph)?);
        let schedule = Schedule::new(&layout);
        Ok(Arc::new(Self { graph, layout, schedule, divisions: Default::default() }))
    }

    /// How so many `workers` share a solve.
    pub(crate) fn division(&self, workers: usize) -> &Division {
        let lists = workers.min(Queue::MOST_LISTS);
        self.divisions[lists - 1].get_or_init(|| Division::new(&self.layout, &self.schedule, lists))
    }

    /// The number of equations.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    /// The number of entries in the triangular factor, with its diagonal.
    pub fn factor_entries(&self) -> usize {
        self.layout.entries
    }

    /// About how many reduced-precision solves take as long as one factorisation. It is estimated from
    /// operation counts, so decisions that rest on it repeat from run to run.
    pub fn factor_cost_in_solves(&self) -> f64 {
        // Nanoseconds on one core; only the ratios matter.
        let entries = self.layout.entries as f64;
        let size = self.size() as f64;
        let factorisation = 1000.0 + 100.0 * size + 6.0 * entries + 0.05 * self.layout.products;
        let beyond_cache = (entries - layout::CACHED_ENTRIES as f64).max(0.0);
        factorisation / (100.0 + 10.0 * size + 0.15 * entries + 0.2 * beyond_cache)
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Pattern({} equations, {} factor entries)", self.size(), self.factor_entries())
    }
}
