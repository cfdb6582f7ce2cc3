//! Which element forces act on each node.

use honegumi_elements::Elements;

use crate::vectors::Nodal;

pub(super) struct Incidence {
    /// For each node, where its part of `rows` starts; then the end of the last.
    starts: Vec<u32>,
    /// Rows of the list of element forces, rising within each node.
    rows: Vec<u32>,
}

impl Incidence {
    pub fn new(elements: &Elements, nodes: usize) -> Self {
        let mut pairs = Vec::new();
        for (nodes, first_row) in elements.connectivity() {
            pairs.extend(nodes.iter().copied().zip(first_row as u32..));
        }
        pairs.sort_unstable();
        let start = |node: u32| pairs.partition_point(|&(other, _)| other < node) as u32;
        Self {
            starts: (0..=nodes as u32).map(start).collect(),
            rows: pairs.iter().map(|&(_, row)| row).collect(),
        }
    }

    pub fn sum_at(&self, element_forces: &[Nodal], node: usize) -> Nodal {
        let rows = &self.rows[self.starts[node] as usize..self.starts[node + 1] as usize];
        std::array::from_fn(|k| rows.iter().map(|&row| element_forces[row as usize][k]).sum())
    }

    /// Overwrites `sums` with those at the nodes from `first` on.
    #[inline(always)]
    pub fn sum_from(&self, element_forces: &[Nodal], first: usize, sums: &mut [Nodal]) {
        for (total, part) in sums.iter_mut().zip(self.starts[first..].windows(2)) {
            let mut sum = [0.0; 6];
            for &row in &self.rows[part[0] as usize..part[1] as usize] {
                let force = &element_forces[row as usize];
                (0..6).for_each(|k| sum[k] += force[k]);
            }
            *total = sum;
        }
    }
}
