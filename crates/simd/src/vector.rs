//! Vectors, triads and rotations of any [`Real`].

use std::ops::{Add, Mul, Neg, Sub};

use crate::{Real, inner};

/// Three components.
#[derive(Clone, Copy, Debug)]
pub struct Vector<R>(pub [R; 3]);

impl<R: Real> Vector<R> {
    /// The zero vector.
    #[inline(always)]
    pub fn zero() -> Self {
        Self([R::zero(); 3])
    }

    /// Three consecutive entries of `values`.
    #[inline(always)]
    pub fn from_slice(values: &[R], from: usize) -> Self {
        Self([values[from], values[from + 1], values[from + 2]])
    }

    /// A constant vector.
    #[inline(always)]
    pub fn splat([x, y, z]: [f64; 3]) -> Self {
        Self([R::splat(x), R::splat(y), R::splat(z)])
    }

    /// The scalar product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> R {
        inner(&self.0, &other.0)
    }

    /// The vector product.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

impl<R: Real> Add for Vector<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl<R: Real> Sub for Vector<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
    }
}

impl<R: Real> Neg for Vector<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2]])
    }
}

impl<R: Real> Mul<R> for Vector<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: R) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }
}

/// Three axes, each in the components of an outer frame.
#[derive(Clone, Copy, Debug)]
pub struct Triad<R>(pub [Vector<R>; 3]);

impl<R: Real> Triad<R> {
    /// An outer vector's components along the axes.
    #[inline(always)]
    pub fn inward(&self, outer: Vector<R>) -> Vector<R> {
        Vector([self.0[0].dot(outer), self.0[1].dot(outer), self.0[2].dot(outer)])
    }

    /// The outer vector with these components along the axes.
    #[inline(always)]
    pub fn outward(&self, along: Vector<R>) -> Vector<R> {
        let [Vector(x), Vector(y), Vector(z)] = self.0;
        Self([Vector([x[0], y[0], z[0]]), Vector([x[1], y[1], z[1]]), Vector([x[2], y[2], z[2]])])
            .inward(along)
    }
}

/// A rotation, when of unit length.
#[derive(Clone, Copy, Debug)]
pub struct Quaternion<R> {
    /// The axis times the sine of half the angle.
    pub vector: Vector<R>,
    /// The cosine of half the angle.
    pub scalar: R,
}

/// The series of acos(w)/√(1 − w²) in 1 − w. It gives a rotation's angle to 10⁻¹³ up to one radian and to
/// 10⁻³ at a half turn, and its derivative is exact for the series, so forces stay conservative.
const ARC_SERIES: [f64; 11] = {
    let mut terms = [1.0; 11];
    let mut n = 1;
    while n < terms.len() {
        terms[n] = terms[n - 1] * n as f64 / (2 * n + 1) as f64;
        n += 1;
    }
    terms
};

impl<R: Real> Quaternion<R> {
    /// From `x, y, z, w`.
    #[inline(always)]
    pub fn new([x, y, z, scalar]: [R; 4]) -> Self {
        Self { vector: Vector([x, y, z]), scalar }
    }

    /// The opposite rotation.
    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { vector: -self.vector, scalar: self.scalar }
    }

    /// Scaled to unit length.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        let factor = R::one() / (self.vector.dot(self.vector) + self.scalar * self.scalar).sqrt();
        Self { vector: self.vector * factor, scalar: self.scalar * factor }
    }

    /// How far the rotation moves the tip of `arm`; exact for small rotations too.
    #[inline(always)]
    pub fn shift(self, arm: Vector<R>) -> Vector<R> {
        let half = self.vector.cross(arm);
        let twice = half + half;
        twice * self.scalar + self.vector.cross(twice)
    }

    /// `arm` after the rotation.
    #[inline(always)]
    pub fn rotate(self, arm: Vector<R>) -> Vector<R> {
        arm + self.shift(arm)
    }

    /// The factor that turns the vector part into half the rotation vector, and its derivative by 1 − w.
    #[inline(always)]
    pub fn arc_factor(self) -> (R, R) {
        let x = R::one() - self.scalar;
        let (mut value, mut slope) = (R::splat(ARC_SERIES[ARC_SERIES.len() - 1]), R::zero());
        for back in 2..=ARC_SERIES.len() {
            slope = slope * x + value;
            value = value * x + R::splat(ARC_SERIES[ARC_SERIES.len() - back]);
        }
        (value, slope)
    }

    /// This rotation followed by the small rotation `spin`, to second order.
    #[inline(always)]
    pub fn spun(self, spin: Vector<R>) -> Self {
        Self { vector: spin * R::splat(0.5), scalar: R::one() - spin.dot(spin).scaled(0.125) } * self
    }
}

impl<R: Real> Add for Quaternion<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { vector: self.vector + other.vector, scalar: self.scalar + other.scalar }
    }
}

impl<R: Real> Mul for Quaternion<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            vector: other.vector * self.scalar + self.vector * other.scalar + self.vector.cross(other.vector),
            scalar: self.scalar * other.scalar - self.vector.dot(other.vector),
        }
    }
}
