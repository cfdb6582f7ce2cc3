//! Element matrices carried through the constraints into the sparse matrix.

use std::borrow::Cow;

use honegumi_elements::{AnySet, MassCoupling};
use honegumi_sparse::Matrix;
use honegumi_team as team;

use super::freedoms::{Operator, terms};
use super::{Configuration, Structure};

/// Element matrices are made in parallel so many at a time, and then added in order.
const ROUND: usize = 1 << 8;
/// Fewer elements are left to one thread.
const WORTH_SHARING: usize = 64;

/// Adds to one matrix.
pub(crate) struct Assembly<'a> {
    structure: &'a Structure,
    operator: Cow<'a, Operator>,
    matrix: &'a mut Matrix,
    reduced: Reduced,
}

/// A matrix over some nodal freedoms, carried to the equations that move them.
#[derive(Default)]
struct Reduced {
    equations: Vec<u32>,
    values: Vec<f64>,
    terms: Vec<Term>,
}

/// How far one of those equations, at `place`, moves one of those freedoms.
#[derive(Clone, Copy)]
struct Term {
    freedom: usize,
    place: usize,
    share: f64,
}

impl Reduced {
    /// Becomes the symmetric part of a matrix, given row by row, over the freedoms of `nodes`.
    fn of_nodes(&mut self, operator: &Operator, nodes: &[u32], matrix: &[f64]) {
        let size = 6 * nodes.len();
        let entry = |i: usize, j: usize| (matrix[i * size + j] + matrix[j * size + i]) / 2.0;
        let is_used = |&i: &usize| entry(i, i) != 0.0 || (0..size).any(|j| entry(i, j) != 0.0);
        self.of_freedoms(
            operator,
            (0..size).filter(is_used).map(|k| (k, 6 * nodes[k / 6] as usize + k % 6)),
            entry,
        );
    }

    /// Becomes the matrix with these entries. Each of `freedoms` is a row of it, and that row's nodal freedom.
    fn of_freedoms(
        &mut self,
        operator: &Operator,
        freedoms: impl Iterator<Item = (usize, usize)>,
        entry: impl Fn(usize, usize) -> f64,
    ) {
        self.equations.clear();
        self.terms.clear();
        for (freedom, nodal) in freedoms {
            for (equation, share) in terms(operator, nodal) {
                let known = self.equations.iter().position(|&other| other as usize == equation);
                self.terms.push(Term { freedom, place: known.unwrap_or(self.equations.len()), share });
                self.equations.extend(known.is_none().then_some(equation as u32));
            }
        }
        let size = self.equations.len();
        self.values.clear();
        self.values.resize(size * size, 0.0);
        for row in &self.terms {
            let sums = &mut self.values[row.place * size..][..size];
            for column in &self.terms {
                sums[column.place] += row.share * column.share * entry(row.freedom, column.freedom);
            }
        }
    }

    fn add_to(&self, matrix: &mut Matrix) {
        matrix.add(&self.equations, &self.values);
    }
}

impl<'a> Assembly<'a> {
    /// Starts on `matrix`, for small movements from `configuration`.
    pub fn new(structure: &'a Structure, configuration: &Configuration, matrix: &'a mut Matrix) -> Self {
        Self {
            structure,
            operator: structure.operator_at(configuration),
            matrix,
            reduced: Reduced::default(),
        }
    }

    /// Adds the symmetric part of each element's matrix, which `fill` writes over zeros.
    pub fn add_elements(&mut self, set: &dyn AnySet, fill: impl Fn(usize, &mut [f64]) + Sync) {
        let operator = &*self.operator;
        let reduce = |matrix: &mut Vec<f64>, (reduced, element): (&mut Reduced, usize)| {
            let nodes = set.nodes(element);
            matrix.clear();
            matrix.resize((6 * nodes.len()).pow(2), 0.0);
            fill(element, matrix);
            reduced.of_nodes(operator, nodes, matrix);
        };
        if set.count() < WORTH_SHARING {
            let mut matrix = Vec::new();
            for element in 0..set.count() {
                reduce(&mut matrix, (&mut self.reduced, element));
                self.reduced.add_to(self.matrix);
            }
            return;
        }
        let mut all: Vec<Reduced> = (0..set.count().min(ROUND)).map(|_| Reduced::default()).collect();
        for start in (0..set.count()).step_by(ROUND) {
            let round = start..set.count().min(start + ROUND);
            let all = &mut all[..round.len()];
            team::for_chunks(all, WORTH_SHARING / 2, |first, chunk| {
                let mut matrix = Vec::new();
                chunk.iter_mut().zip(start + first..).for_each(|own| reduce(&mut matrix, own));
            });
            all.iter().for_each(|reduced| reduced.add_to(self.matrix));
        }
    }

    /// Adds the symmetric part of a matrix, given row by row, over the freedoms of `nodes`.
    pub fn add(&mut self, nodes: &[u32], matrix: &[f64]) {
        self.reduced.of_nodes(&self.operator, nodes, matrix);
        self.reduced.add_to(self.matrix);
    }

    /// Adds each node's mass, times its `factor`, and each coupling times the lesser factor of its two nodes.
    pub fn add_mass(&mut self, factor: impl Fn(usize) -> f64) {
        for (node, mass) in self.structure.mass.iter().enumerate().filter(|(_, mass)| **mass != [0.0; 6]) {
            let factor = factor(node);
            self.add_over(6 * node..6 * node + 6, |i, j| if i == j { factor * mass[i] } else { 0.0 });
        }
        for MassCoupling { nodes, matrix } in &self.structure.coupled_mass.couplings {
            let factor = factor(nodes[0]).min(factor(nodes[1]));
            self.add_over((0..12).map(|k| 6 * nodes[k / 6] + k % 6), |i, j| factor * matrix[i][j]);
        }
    }

    fn add_over(&mut self, freedoms: impl Iterator<Item = usize>, entry: impl Fn(usize, usize) -> f64) {
        self.reduced.of_freedoms(&self.operator, freedoms.enumerate(), entry);
        self.reduced.add_to(self.matrix);
    }
}
