//! Element matrices carried through the constraints into the sparse matrix.

use std::borrow::Cow;

use honegumi_elements::Matrix as ElementMatrix;
use honegumi_sparse::Matrix;
use rayon::prelude::*;

use super::freedoms::{Operator, terms};
use super::{Place, Structure};

/// Element matrices are made in parallel so many at a time, and then added in order.
const ROUND: usize = 1 << 11;

/// Adds to one matrix.
pub(crate) struct Assembly<'a> {
    structure: &'a Structure,
    operator: Cow<'a, Operator>,
    matrix: &'a mut Matrix,
    equations: Vec<u32>,
    /// For each term of an element's freedoms: the freedom, the place in `equations`, and the coefficient.
    terms: Vec<(usize, usize, f64)>,
    values: Vec<f64>,
}

impl<'a> Assembly<'a> {
    /// Starts on `matrix`, for small movements from `place`.
    pub fn new(structure: &'a Structure, place: &Place, matrix: &'a mut Matrix) -> Self {
        let operator = structure.operator_at(place);
        Self { structure, operator, matrix, equations: Vec::new(), terms: Vec::new(), values: Vec::new() }
    }

    /// Adds the symmetric part of each element's matrix.
    pub fn add_elements(&mut self, matrix: impl Fn(usize) -> ElementMatrix + Sync) {
        let (elements, mut round) = (&self.structure.elements, Vec::new());
        for start in (0..elements.len()).step_by(ROUND) {
            (start..elements.len().min(start + ROUND))
                .into_par_iter()
                .map(&matrix)
                .collect_into_vec(&mut round);
            round.iter().zip(&elements[start..]).for_each(|(matrix, &nodes)| self.add(nodes, matrix));
        }
    }

    /// Adds the symmetric part of a matrix over the freedoms of two nodes.
    pub fn add(&mut self, nodes: [u32; 2], matrix: &ElementMatrix) {
        let freedoms = (0..12).map(|k| 6 * nodes[k / 6] as usize + k % 6);
        self.add_over(freedoms, |i, j| (matrix[i][j] + matrix[j][i]) / 2.0);
    }

    /// Adds the mass, times `factor`.
    pub fn add_mass(&mut self, factor: f64) {
        for (node, mass) in self.structure.mass.iter().enumerate().filter(|(_, mass)| **mass != [0.0; 6]) {
            self.add_over(6 * node..6 * node + 6, |i, j| if i == j { factor * mass[i] } else { 0.0 });
        }
    }

    fn add_over(&mut self, freedoms: impl Iterator<Item = usize>, entry: impl Fn(usize, usize) -> f64) {
        self.equations.clear();
        self.terms.clear();
        for (own, freedom) in freedoms.enumerate() {
            for (equation, coefficient) in terms(&self.operator, freedom) {
                let known = self.equations.iter().position(|&other| other as usize == equation);
                self.terms.push((own, known.unwrap_or(self.equations.len()), coefficient));
                self.equations.extend(known.is_none().then_some(equation as u32));
            }
        }
        let size = self.equations.len();
        self.values.clear();
        self.values.resize(size * size, 0.0);
        for &(i, row, a) in &self.terms {
            for &(j, column, b) in &self.terms {
                self.values[row * size + column] += a * b * entry(i, j);
            }
        }
        self.matrix.add(&self.equations, &self.values);
    }
}
