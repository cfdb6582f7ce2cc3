//! The factor of a symmetric matrix `K`:
//!
//! ```text
//! P·S·K·S·Pᵀ = L·D·Lᵀ
//! ```
//!
//! `S` is a diagonal of powers of two that brings the diagonal of `K` near one, `P` is the pattern's order of
//! elimination, `L` is unit lower triangular, and `D` holds the pivots.

mod numeric;
mod pack;
mod panel;
mod thin;

use std::sync::Arc;

use crate::buffer::Buffer;
use crate::solve::thin::Thin;
use crate::solve::{Real, Substitution, Values};
use crate::{Matrix, Pattern, Scratch, Singular};

/// A factor of fewer entries stays in a core's own cache, and gains nothing from single precision.
const WORTH_REDUCING: usize = 20_000;
/// The relative error of a solve that single precision may cause.
const REDUCED_ERROR: f64 = 1e-3;
/// Thinning costs some steps an iteration. It repays that only if the factor streams from memory, and has so many
/// entries for each equation that solves take most of a step.
const WORTH_THINNING: usize = 4_000_000;
const FILL_WORTH_THINNING: usize = 200;
/// The relative error that it may cause.
const THINNED_ERROR: f64 = 1e-4;

/// What a factor is kept in. It is always computed in double precision.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Double precision.
    Double,
    /// For a preconditioner: single precision, if the factor is large enough to gain by it and a trial solve is
    /// right to one part in a thousand. Otherwise double.
    Reduced,
    /// For the matrix of a time step: without its negligible entries and in 16 bits, if the factor streams from memory
    /// and a trial solve is right to one part in ten thousand. Otherwise as `Reduced`.
    Thinned,
}

/// A factorised matrix, which may be indefinite. Pivots are taken in the pattern's order and never altered.
#[derive(Debug, Clone)]
pub struct Factor {
    pattern: Arc<Pattern>,
    /// For each equation, the power of two that brings its diagonal near one, and so rounds nothing.
    scales: Vec<f64>,
    double: Entries<f64>,
    single: Entries<f32>,
    reduced: bool,
    negative_pivots: usize,
    weakest_pivot: Option<(usize, f64)>,
}

/// `L` and `D⁻¹` in one precision; empty for the precision that is not in use.
#[derive(Debug, Clone, Default)]
struct Entries<T: Copy + Default> {
    values: Buffer<T>,
    /// In place of `values`.
    thin: Option<Thin<T>>,
    inverse_pivots: Vec<T>,
}

/// One of the factors `G⁻¹` and `G⁻ᵀ` of the inverse of a positive definite `G·Gᵀ`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Half {
    Lower,
    Upper,
}

impl Factor {
    /// Factorises `matrix`.
    pub fn new(matrix: &Matrix, precision: Precision) -> Result<Self, Singular> {
        let mut factor = Self::empty(matrix.pattern());
        factor.refactor(matrix, precision)?;
        Ok(factor)
    }

    fn empty(pattern: &Arc<Pattern>) -> Self {
        Self {
            pattern: pattern.clone(),
            scales: Vec::new(),
            double: Entries::default(),
            single: Entries::default(),
            reduced: false,
            negative_pivots: 0,
            weakest_pivot: None,
        }
    }

    /// Factorises another matrix in this factor's storage. After a failure, solves give NaN until a success.
    pub fn refactor(&mut self, matrix: &Matrix, precision: Precision) -> Result<(), Singular> {
        let layout = &matrix.pattern().layout;
        let reduce = precision != Precision::Double && layout.entries >= WORTH_REDUCING;
        if !reduce {
            self.single = Entries::default();
        }
        // Tangents along a path come one after another, and fresh pages would cost a tenth of each.
        let keeps_room = precision == Precision::Reduced && !self.scales.is_empty();
        self.eliminate(matrix)?;
        if reduce && self.reduce(matrix, precision == Precision::Thinned) {
            if !keeps_room {
                self.double = Entries::default();
            }
            return Ok(());
        }
        pack::in_place(layout, &mut self.double.values);
        Ok(())
    }

    /// Takes the smallest form that solves well enough, and tells whether any does.
    fn reduce(&mut self, matrix: &Matrix, may_thin: bool) -> bool {
        let layout = &matrix.pattern().layout;
        self.single.inverse_pivots =
            self.double.inverse_pivots.iter().map(|&inverse| inverse as f32).collect();
        self.single.thin = None;
        self.reduced = true;
        if may_thin
            && layout.entries >= WORTH_THINNING
            && layout.entries >= FILL_WORTH_THINNING * matrix.pattern().size()
        {
            self.single.thin = Some(thin::thinned(layout, &self.double.values));
            if self.passes_trial(matrix, THINNED_ERROR) {
                self.single.values = Buffer::default();
                return true;
            }
            self.single.thin = None;
        }
        self.single.values.reserve(layout.single_len);
        pack::single(layout, &self.double.values, &mut self.single.values);
        self.reduced = self.passes_trial(matrix, REDUCED_ERROR);
        if !self.reduced {
            self.single = Entries::default();
        }
        self.reduced
    }

    /// The number of negative eigenvalues of `matrix`, which by Sylvester's law of inertia is that of `D`.
    pub(crate) fn inertia(matrix: &Matrix) -> Result<usize, Singular> {
        let mut factor = Self::empty(matrix.pattern());
        factor.eliminate(matrix).map(|()| factor.negative_pivots)
    }

    /// Leaves the factor unpacked, in double precision.
    fn eliminate(&mut self, matrix: &Matrix) -> Result<(), Singular> {
        let layout = &matrix.pattern().layout;
        let diagonal = matrix.diagonal();
        self.pattern = matrix.pattern().clone();
        self.reduced = false;
        self.negative_pivots = 0;
        self.weakest_pivot = None;
        self.scales.clear();
        self.scales.extend(diagonal.iter().map(|&entry| unit_scale(entry)));
        self.double.values.reserve(layout.double_len);
        let pivots = &mut self.double.inverse_pivots;
        pivots.resize(diagonal.len(), 0.0);
        numeric::factorise(matrix, &self.scales, &mut self.double.values, pivots);

        if let Some(step) = pivots.iter().position(|pivot| !pivot.is_normal()) {
            pivots.fill(f64::NAN);
            return Err(Singular { equation: layout.equations[step] as usize });
        }
        for (pivot, &equation) in pivots.iter_mut().zip(&layout.equations) {
            let equation = equation as usize;
            let scale = self.scales[equation];
            let ratio = *pivot / (diagonal[equation].abs() * scale * scale);
            if self.weakest_pivot.is_none_or(|(_, weakest)| ratio.abs() < weakest.abs()) {
                self.weakest_pivot = Some((equation, ratio));
            }
            self.negative_pivots += usize::from(*pivot < 0.0);
            *pivot = pivot.recip();
        }
        Ok(())
    }

    /// Whether one step of iterative refinement changes a solution little, in length and in energy.
    ///
    /// For a fixed random load `f`, this factor gives `x ≈ K⁻¹·f`, and for the residual `r = f − K·x` the correction
    /// `δ ≈ K⁻¹·r`. Both `|S⁻¹·δ|² / |S⁻¹·x|²` and `δᵀ·r / xᵀ·f` must be within the square of `error`.
    fn passes_trial(&self, matrix: &Matrix, error: f64) -> bool {
        let mut random = fastrand::Rng::with_seed(1);
        let mut scratch = Scratch::default();
        let load: Vec<f64> = self.scales.iter().map(|scale| (random.f64() - 0.5) / scale).collect();
        let mut solution = load.clone();
        let mut residual = load.clone();
        self.solve(&mut solution, &mut scratch);
        matrix.multiply(&solution, &mut residual);
        residual.iter_mut().zip(&load).for_each(|(resisted, load)| *resisted = load - *resisted);
        let mut correction = residual.clone();
        self.solve(&mut correction, &mut scratch);
        let length =
            |x: &[f64]| x.iter().zip(&self.scales).map(|(x, scale)| (x / scale).powi(2)).sum::<f64>();
        let energy =
            |x: &[f64], force: &[f64]| x.iter().zip(force).map(|(x, force)| x * force).sum::<f64>().abs();
        let length_error = length(&correction) / length(&solution);
        let energy_error = energy(&correction, &residual) / energy(&solution, &load);
        let allowed = error * error;
        length_error <= allowed && energy_error <= allowed
    }

    /// The number of negative pivots, which is that of the matrix's negative eigenvalues.
    pub fn negative_pivots(&self) -> usize {
        self.negative_pivots
    }

    /// The equation whose pivot is the smallest part of its original diagonal entry, and that ratio, with the
    /// pivot's sign. A ratio near rounding error marks a mechanism. There is none without equations.
    pub fn weakest_pivot(&self) -> Option<(usize, f64)> {
        self.weakest_pivot
    }

    /// Whether the factor is kept in single precision.
    pub fn is_reduced(&self) -> bool {
        self.reduced
    }

    /// About how many bytes a sweep reads.
    pub fn bytes(&self) -> usize {
        let per_entry = if self.reduced { size_of::<f32>() } else { size_of::<f64>() };
        self.single.thin.as_ref().map_or(per_entry * self.pattern.factor_entries(), Thin::bytes)
    }

    /// Replaces a right-hand side with the solution.
    ///
    /// # Panics
    /// If `x` has not one entry for each equation.
    pub fn solve(&self, x: &mut [f64], scratch: &mut Scratch) {
        match self.reduced {
            true => self.inverse(&self.single).apply(&self.pattern, x, scratch),
            false => self.inverse(&self.double).apply(&self.pattern, x, scratch),
        }
    }

    /// Replaces each right-hand side with its solution. One pass over the factor serves 16 of them if it is
    /// reduced, and otherwise 8. A solution's bits do not depend on the others, nor on their number, but may
    /// differ from those of [`solve`](Self::solve).
    ///
    /// # Panics
    /// If any has not one entry for each equation.
    pub fn solve_many(&self, xs: &mut [&mut [f64]], scratch: &mut Scratch) {
        match self.reduced {
            true => self.inverse(&self.single).apply_many(&self.pattern, xs, scratch),
            false => self.inverse(&self.double).apply_many(&self.pattern, xs, scratch),
        }
    }

    fn inverse<'a, T: Real>(&'a self, numbers: &'a Entries<T>) -> Substitution<'a, T> {
        let Entries { values, thin, inverse_pivots } = numbers;
        Substitution {
            values: thin.as_ref().map_or(Values::Packed(values), Values::Thin),
            inverse_pivots,
            entry_scales: &self.scales,
            exit_scales: &self.scales,
            lower: true,
            upper: true,
        }
    }

    /// The square root of each equation's pivot, for [`solve_half`](Self::solve_half).
    pub(crate) fn root_pivots(&self) -> Vec<f64> {
        self.pattern
            .layout
            .steps
            .iter()
            .map(|&step| self.double.inverse_pivots[step as usize].recip().sqrt())
            .collect()
    }

    /// Applies half the inverse. The factor must be positive definite and not reduced.
    pub(crate) fn solve_half(&self, half: Half, roots: &[f64], xs: &mut [&mut [f64]], scratch: &mut Scratch) {
        let whole = self.inverse(&self.double);
        let substitution = match half {
            Half::Lower => Substitution { exit_scales: roots, upper: false, ..whole },
            Half::Upper => Substitution { entry_scales: roots, lower: false, ..whole },
        };
        substitution.apply_many(&self.pattern, xs, scratch);
    }
}

/// The power of two whose square brings the size of `entry` into `[1, 4)`.
fn unit_scale(entry: f64) -> f64 {
    let exponent = if entry.is_normal() { (entry.abs().to_bits() >> 52) as i64 - 1023 } else { 0 };
    f64::from_bits(((1023 - exponent.div_euclid(2)) as u64) << 52)
}
