//! The influence of the hinges' flow on their forces, kept sparse.
//!
//! With the nodes held, flows `p` take the forces `H·p` from the hinges of their own elements, and put the loads
//! `B·p` on the nodes. With the nodes free, and `K` the elastic stiffness, they take
//!
//! ```text
//! Z·p = H·p − Bᵀ·K⁻¹·B·p
//! ```
//!
//! Forces and flows are scaled as in [`Flexibility`].

use std::array::from_fn;
use std::sync::Arc;

use honegumi_elements::{HingeCoupling, Lu, Tangent};
use honegumi_sparse::{Factor, Matrix, Precision, Scratch};
use honegumi_team as team;

use super::flexibility::Flexibility;
use crate::equations::StepEquations;
use crate::structure::{Assembly, Configuration, Structure};
use crate::vectors::dot_few;

/// The most hinge components in one element.
pub(super) const MOST: usize = 8;
/// An element whose hinges give way by less than this share is elastic.
const ELASTIC: f64 = 1e-7;

/// A matrix over the hinge components of one element; what it does not have is left over.
pub(super) type Local = [[f64; MOST]; MOST];

/// An element with hinges.
pub(super) struct Hinged {
    /// The places of its components on the hinge axis.
    pub places: Vec<usize>,
    nodes: [u32; 2],
    /// Its columns of `B`.
    on_nodes: Vec<[f64; 12]>,
    /// Its block of `H`.
    pub held: Local,
}

pub(super) struct Influence {
    pub elements: Vec<Hinged>,
    structure: Arc<Structure>,
    unmoved: Configuration,
    stiffness: Matrix,
    /// `K − B·G·Bᵀ`, its factor, and each element's `G = (H + D)⁻¹`.
    tangent: Matrix,
    factor: Option<Factor>,
    compliances: Vec<Local>,
    scratch: Scratch,
}

impl Influence {
    pub fn new(structure: &Arc<Structure>, flexibility: &Flexibility) -> Self {
        let hinges = structure.elements.hinges().iter().zip(&flexibility.radii);
        let mut all: Vec<(usize, HingeCoupling)> = hinges
            .map(|(hinge, radius)| structure.elements.hinge_coupling(hinge).scaled(1.0 / radius))
            .enumerate()
            .collect();
        all.sort_by_key(|(_, coupling)| coupling.element);
        let hinged = |own: &[(usize, HingeCoupling)]| Hinged {
            places: own.iter().map(|(place, _)| *place).collect(),
            nodes: own[0].1.nodes,
            on_nodes: own.iter().map(|(_, coupling)| coupling.on_nodes).collect(),
            held: from_fn(|i| {
                from_fn(|j| own.get(i).zip(own.get(j)).map_or(0.0, |(a, b)| a.1.stiffness_with(&b.1)))
            }),
        };
        let stiffness = StepEquations::unloaded(structure).matrix(&Tangent::ELASTIC);
        Self {
            elements: all.chunk_by(|a, b| a.1.element == b.1.element).map(hinged).collect(),
            structure: structure.clone(),
            unmoved: structure.unmoved(),
            tangent: stiffness.clone(),
            stiffness,
            factor: None,
            compliances: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// `Z·flows`, given the factor of `K`.
    pub fn relief(&mut self, elastic: &Factor, flows: &[f64]) -> Vec<f64> {
        let mut movement = self.loads(flows);
        elastic.solve(&mut movement, &mut self.scratch);
        let mut forces = self.times_blocks(|number| &self.elements[number].held, flows);
        self.add_forces(-1.0, &movement, &mut forces);
        forces
    }

    /// Factorises `Z + D`, where `resistance` gives an element's block of `D`. Tells whether it could.
    pub fn factorise(&mut self, resistance: impl Fn(&Hinged) -> Local + Sync) -> bool {
        const GRAIN: usize = 64;
        let compliance = |element: &Hinged| -> Local {
            let added = resistance(element);
            let count = element.places.len();
            let sum = |i: usize, j: usize| element.held[i][j] + added[i][j] + f64::from(i == j && i >= count);
            let factors = Lu::<f64, MOST>::new(from_fn(|i| from_fn(|j| sum(i, j))));
            from_fn(
                |k| if k < count { factors.solve(from_fn(|row| f64::from(row == k))) } else { [0.0; MOST] },
            )
        };
        self.compliances = team::map(self.elements.len(), GRAIN, |k| compliance(&self.elements[k]));

        self.tangent.values_mut().copy_from_slice(self.stiffness.values());
        let mut assembly = Assembly::new(&self.structure, &self.unmoved, &mut self.tangent);
        for (element, compliance) in self.elements.iter().zip(&self.compliances) {
            if (0..MOST).any(|k| compliance[k][k] * element.held[k][k] > ELASTIC) {
                assembly.add(&element.nodes, element.lost_stiffness(compliance).as_flattened());
            }
        }
        match &mut self.factor {
            Some(factor) => factor.refactor(&self.tangent, Precision::Double).is_ok(),
            None => Factor::new(&self.tangent, Precision::Double).map(|new| self.factor = Some(new)).is_ok(),
        }
    }

    /// `(Z + D)⁻¹·forces`, by the identity of Woodbury: `G·(forces + Bᵀ·w)`, with `(K − B·G·Bᵀ)·w = B·G·forces`.
    ///
    /// # Panics
    /// If nothing has been factorised.
    pub fn flows(&mut self, forces: &[f64]) -> Vec<f64> {
        let mut movement = self.loads(&self.times_blocks(|number| &self.compliances[number], forces));
        self.factor.as_ref().expect("a factorisation comes first").solve(&mut movement, &mut self.scratch);
        let mut forces = forces.to_vec();
        self.add_forces(1.0, &movement, &mut forces);
        self.times_blocks(|number| &self.compliances[number], &forces)
    }

    /// The product with a matrix that has one `block` for each element.
    fn times_blocks<'a>(&'a self, block: impl Fn(usize) -> &'a Local, values: &[f64]) -> Vec<f64> {
        let mut products = vec![0.0; values.len()];
        for (number, Hinged { places, .. }) in self.elements.iter().enumerate() {
            for (row, &place) in block(number).iter().zip(places) {
                products[place] = row.iter().zip(places).map(|(entry, &other)| entry * values[other]).sum();
            }
        }
        products
    }

    /// `B·flows`.
    fn loads(&self, flows: &[f64]) -> Vec<f64> {
        let mut loads = vec![[0.0; 6]; self.structure.nodes()];
        for element in &self.elements {
            for (column, &place) in element.on_nodes.iter().zip(&element.places) {
                for (&node, forces) in element.nodes.iter().zip(column.chunks(6)) {
                    (0..6).for_each(|k| loads[node as usize][k] += forces[k] * flows[place]);
                }
            }
        }
        self.structure.reduce(&self.unmoved, loads)
    }

    /// Adds `factor·Bᵀ·movement` to `forces`.
    fn add_forces(&self, factor: f64, movement: &[f64], forces: &mut [f64]) {
        let movement = self.structure.expand(&self.unmoved, movement);
        for element in &self.elements {
            let own = element.nodes.map(|node| movement[node as usize]);
            for (column, &place) in element.on_nodes.iter().zip(&element.places) {
                forces[place] += factor * dot_few(column, own.as_flattened());
            }
        }
    }
}

impl Hinged {
    /// `−B·G·Bᵀ`, for this `compliance` `G`.
    fn lost_stiffness(&self, compliance: &Local) -> [[f64; 12]; 12] {
        let mut matrix = [[0.0; 12]; 12];
        for (first, row) in self.on_nodes.iter().zip(compliance) {
            let second: [f64; 12] =
                from_fn(|k| self.on_nodes.iter().zip(row).map(|(column, entry)| column[k] * entry).sum());
            for (sums, share) in matrix.iter_mut().zip(first) {
                *sums = from_fn(|k| sums[k] - share * second[k]);
            }
        }
        matrix
    }
}
