//! The eigenproblem in standard form.
//!
//! With `K = G·Gᵀ` and `y = Gᵀ·x`, it reads `C·y = μ·y` for the symmetric `C = G⁻¹·B·G⁻ᵀ`, and vectors that are
//! orthonormal in `y` are so under `K` in `x`. A pole `p` turns `C` into `(I − C/p)⁻¹·C`, with the same vectors and
//! the values `μ/(1 − μ/p)`: those just under the pole spread out, and all negative ones shrink into `(−p, 0)`.

use honegumi_team as team;

use crate::factor::Half;
use crate::{Error, Factor, Matrix, Precision, Scratch, Singular};

/// A smaller matrix multiplies a block sooner than another thread wakes.
const ENTRIES_WORTH_THREADS: usize = 20_000;

/// What a factorisation of `K − B/p` gave.
struct Shifted<T> {
    pole: f64,
    outcome: T,
}

pub(super) struct Operator<'a> {
    k: &'a Matrix,
    b: &'a Matrix,
    factor: &'a Factor,
    roots: Vec<f64>,
    shift: Option<Shifted<Factor>>,
    scratch: Scratch,
}

impl<'a> Operator<'a> {
    pub fn new(k: &'a Matrix, factor: &'a Factor, b: &'a Matrix) -> Self {
        Self { k, b, factor, roots: factor.root_pivots(), shift: None, scratch: Scratch::default() }
    }

    pub fn size(&self) -> usize {
        self.roots.len()
    }

    pub fn is_shifted(&self) -> bool {
        self.shift.is_some()
    }

    /// Applies the operator to vectors that lie end to end. With a pole it is `G⁻¹·K·(K − B/p)⁻¹·B·G⁻ᵀ`.
    pub fn apply(&mut self, values: &mut [f64]) -> Result<(), Error> {
        let mut vectors: Vec<_> = values.chunks_exact_mut(self.size()).collect();
        self.factor.solve_half(Half::Upper, &self.roots, &mut vectors, &mut self.scratch);
        multiply(self.b, &mut vectors);
        if let Some(Shifted { outcome: shifted, .. }) = &self.shift {
            shifted.solve_many(&mut vectors, &mut self.scratch);
            multiply(self.k, &mut vectors);
        }
        self.factor.solve_half(Half::Lower, &self.roots, &mut vectors, &mut self.scratch);
        if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::NotFinite) }
    }

    /// Turns vectors `y` into `x`.
    pub fn restore(&mut self, vectors: &mut [&mut [f64]]) {
        self.factor.solve_half(Half::Upper, &self.roots, vectors, &mut self.scratch);
    }

    /// The `μ` of one of the operator's positive eigenvalues.
    pub fn unshifted(&self, value: f64) -> f64 {
        self.shift.as_ref().map_or(value, |shift| value / (1.0 + value / shift.pole))
    }

    pub fn clear_pole(&mut self) {
        self.shift = None;
    }

    pub fn set_pole(&mut self, pole: f64) -> Result<(), Singular> {
        self.shift = Some(self.factorise_shifted(pole, |matrix| Factor::new(matrix, Precision::Double))?);
        Ok(())
    }

    /// The Sturm count: how many eigenvalues exceed a positive `level`, and so make `K − B/level` negative.
    pub fn count_above(&self, level: f64) -> Result<usize, Singular> {
        self.factorise_shifted(level, Factor::inertia).map(|shifted| shifted.outcome)
    }

    /// Factorises `K − B/level`, moving the level up a little if it gives a zero pivot.
    fn factorise_shifted<T>(
        &self,
        level: f64,
        factorise: fn(&Matrix) -> Result<T, Singular>,
    ) -> Result<Shifted<T>, Singular> {
        let attempt = |level: f64| {
            let mut matrix = self.k.clone();
            matrix.add_scaled(-level.recip(), self.b);
            factorise(&matrix).map(|outcome| Shifted { pole: level, outcome })
        };
        attempt(level).or_else(|_| attempt(level * (1.0 + 1e-9))).or_else(|_| attempt(level * (1.0 + 1e-6)))
    }
}

fn multiply(matrix: &Matrix, vectors: &mut [&mut [f64]]) {
    let one = |vector: &mut &mut [f64]| {
        let original = vector.to_vec();
        matrix.multiply(&original, vector);
    };
    if matrix.values().len() < ENTRIES_WORTH_THREADS {
        vectors.iter_mut().for_each(one)
    } else {
        team::for_each_mut(vectors, |_, vector| one(vector))
    }
}
