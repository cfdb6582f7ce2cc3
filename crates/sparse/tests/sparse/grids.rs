//! Matrices shaped like those of frames and decks.

use std::sync::Arc;

use honegumi_sparse::{Matrix, Pattern};

/// A box of nodes, each joined to its neighbours by members, with the lowest layer held by springs.
pub struct Grid {
    groups: Vec<u32>,
    /// The nodes and the equations of each member.
    members: Vec<(Vec<u32>, Vec<u32>)>,
    held: usize,
}

impl Grid {
    /// With `rigid_floors`, every member also reaches a master node in each layer that it touches.
    pub fn new([nx, ny, nz]: [u32; 3], freedoms: u32, rigid_floors: bool) -> Self {
        let (layer, nodes) = (nx * ny, nx * ny * nz);
        let mut members = Vec::new();
        for node in 0..nodes {
            let steps =
                [(node % nx + 1 < nx, 1), (node / nx % ny + 1 < ny, nx), (node / layer + 1 < nz, layer)];
            for (_, step) in steps.into_iter().filter(|&(inside, _)| inside) {
                let mut ends = vec![node, node + step];
                if rigid_floors {
                    ends.extend([nodes + node / layer, nodes + (node + step) / layer]);
                    ends.dedup();
                }
                let equations = ends.iter().flat_map(|end| end * freedoms..(end + 1) * freedoms).collect();
                members.push((ends, equations));
            }
        }
        let all = nodes + if rigid_floors { nz } else { 0 };
        let groups = (0..all * freedoms).map(|equation| equation / freedoms).collect();
        Self { groups, members, held: (layer * freedoms) as usize }
    }

    pub fn pattern(&self) -> Arc<Pattern> {
        Pattern::new(&self.groups, self.members.iter().map(|(nodes, _)| &nodes[..])).unwrap()
    }

    /// Adds a positive definite stiffness, with `mass` on its diagonal.
    pub fn assemble(&self, matrix: &mut Matrix, mass: f64) {
        let mut blocks = std::collections::HashMap::new();
        for (index, (nodes, equations)) in self.members.iter().enumerate() {
            let kind = (nodes.len(), index % 7);
            matrix.add(
                equations,
                blocks.entry(kind).or_insert_with(|| member(kind, equations.len() / nodes.len())),
            );
        }
        for equation in 0..self.groups.len() {
            matrix.add(&[equation as u32], &[mass + if equation < self.held { 1.0 } else { 0.0 }]);
        }
    }

    pub fn matrix(&self, mass: f64) -> Matrix {
        let mut matrix = Matrix::zeros(&self.pattern());
        self.assemble(&mut matrix, mass);
        matrix
    }
}

/// A dense stiffness that resists every motion but that of all nodes alike.
fn member((nodes, seed): (usize, usize), freedoms: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let coupling: Vec<f64> = (0..freedoms).map(|_| random.f64() - 0.5).collect();
    let size = nodes * freedoms;
    let entry = |row: usize, column: usize| {
        let (i, j) = (row % freedoms, column % freedoms);
        let between = if row / freedoms == column / freedoms { nodes as f64 - 1.0 } else { -1.0 };
        between * (f64::from(i == j) + coupling[i] * coupling[j])
    };
    (0..size * size).map(|index| entry(index / size, index % size)).collect()
}
