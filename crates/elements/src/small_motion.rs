//! What walls and plates share: strains that are linear in the movement of up to four nodes.

use std::array::from_fn;

use crate::{Archive, ConfigurationRef, Nodal, Rates, Rows, Trial};

/// The freedoms of four nodes. An element with fewer leaves the rest at zero.
pub(crate) const FREEDOMS: usize = 24;

/// One value for each of those freedoms.
pub(crate) type Freedoms = [f64; FREEDOMS];

/// A matrix over them.
pub(crate) type Stiffness = [Freedoms; FREEDOMS];

/// How the nodes of one element move.
#[derive(Clone, Copy)]
pub(crate) struct SmallMotion {
    /// The displacements at which an element that joined a deformed structure is free of stress.
    at_birth: Freedoms,
    /// The accepted displacements from there.
    pub accepted: Freedoms,
    /// The velocities, less the part that follows from the displacements in this step.
    rate_offsets: Freedoms,
    /// The element's Rayleigh coefficient, over the step's.
    pub damping_factor: f64,
}

impl SmallMotion {
    pub const AT_REST: Self = Self {
        at_birth: [0.0; FREEDOMS],
        accepted: [0.0; FREEDOMS],
        rate_offsets: [0.0; FREEDOMS],
        damping_factor: 1.0,
    };

    /// The displacements of `nodes` since the element was born.
    pub fn displacements(&self, nodes: &[u32], configuration: ConfigurationRef) -> Freedoms {
        let now = gather(nodes, configuration.displacements);
        from_fn(|k| now[k] - self.at_birth[k])
    }

    pub fn make_stress_free(&mut self, nodes: &[u32], configuration: ConfigurationRef) {
        self.at_birth = gather(nodes, configuration.displacements);
    }

    /// The velocities at `displacements` times the Rayleigh coefficient, if there is one; see
    /// [`VelocityProbe`](crate::VelocityProbe).
    pub fn viscous_displacements(
        &mut self,
        nodes: &[u32],
        trial: Trial,
        displacements: &Freedoms,
    ) -> Option<Freedoms> {
        let rates = trial.step.damped()?;
        if let Some(probe) = trial.probe {
            let probed = self.displacements(nodes, probe.configuration);
            let start = &self.accepted;
            self.rate_offsets =
                from_fn(|k| (probed[k] - start[k]) / probe.time - rates.per_displacement * start[k]);
        }
        let coefficient = self.damping_factor * rates.damping;
        Some(from_fn(|k| coefficient * (self.rate_offsets[k] + rates.per_displacement * displacements[k])))
    }

    /// What damping adds to a stiffness in a time step, as a share of the one that it refers to.
    pub fn viscous_share(&self, rates: Option<Rates>) -> f64 {
        rates.map_or(0.0, |rates| self.damping_factor * rates.damping * rates.per_displacement)
    }

    /// Saves or restores the `motion` of each of `states`.
    pub fn archive<S>(states: &mut [S], motion: fn(&mut S) -> &mut Self, rows: &Rows, archive: &mut Archive) {
        archive.table(rows, "displacement", FREEDOMS, |k, row| {
            row.exchange_all(&mut motion(&mut states[k]).accepted)
        });
        archive.table(rows, "displacement_at_birth", FREEDOMS, |k, row| {
            row.exchange_all(&mut motion(&mut states[k]).at_birth)
        });
    }
}

/// The `values` of `nodes`.
pub(crate) fn gather(nodes: &[u32], values: &[Nodal]) -> Freedoms {
    let mut own = [0.0; FREEDOMS];
    for (own, &node) in own.as_chunks_mut().0.iter_mut().zip(nodes) {
        *own = values[node as usize];
    }
    own
}

/// Adds `weight·a·bᵀ` to `matrix`.
pub(crate) fn add_outer<const N: usize>(matrix: &mut [[f64; N]; N], weight: f64, a: &[f64; N], b: &[f64; N]) {
    for (row, a) in matrix.iter_mut().zip(a).filter(|(_, a)| **a != 0.0) {
        add_scaled(row, weight * a, b);
    }
}

/// Adds `factor·values` to `sums`.
#[inline]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The product of each of `rows` with `values`, summed node by node so that it runs in lanes.
#[inline]
pub(crate) fn products<const M: usize>(rows: &[Freedoms; M], values: &Freedoms) -> [f64; M] {
    let mut products = [0.0; M];
    for (product, row) in products.iter_mut().zip(rows) {
        let mut sums = [0.0; 6];
        for k in 0..FREEDOMS {
            sums[k % 6] += row[k] * values[k];
        }
        *product = (sums[0] + sums[2] + sums[4]) + (sums[1] + sums[3] + sums[5]);
    }
    products
}

/// The product of a symmetric matrix and a vector, summed by columns so that it runs in lanes.
pub(crate) fn symmetric_product(matrix: &Stiffness, vector: &Freedoms) -> Freedoms {
    let mut product = [0.0; FREEDOMS];
    matrix.iter().zip(vector).for_each(|(column, &value)| add_scaled(&mut product, value, column));
    product
}

/// The least and the greatest of no values.
pub(crate) const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// Widens each of `ranges` to hold its value.
pub(crate) fn widen(ranges: &mut [[f64; 2]], values: &[f64]) {
    for ([least, greatest], &value) in ranges.iter_mut().zip(values) {
        *least = least.min(value);
        *greatest = greatest.max(value);
    }
}
