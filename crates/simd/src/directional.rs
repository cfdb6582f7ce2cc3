//! Numbers that carry their derivative in one direction. In lanes each lane has a direction of its own, so one run
//! of a kernel gives several columns of its tangent, and every number stays in registers.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Real;

/// A number and its derivative.
#[derive(Clone, Copy, Debug)]
pub struct Directional<R> {
    /// The number.
    pub value: R,
    /// Its derivative.
    pub slope: R,
}

impl<R: Real> Real for Directional<R> {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self { value: R::splat(value), slope: R::zero() }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        Self { value, slope: self.slope / (value + value) }
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self { value: self.value.scaled(factor), slope: self.slope.scaled(factor) }
    }
}

impl<R: Real> Add for Directional<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<R: Real> Sub for Directional<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl<R: Real> Mul for Directional<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let slope = (self.slope * other.value).plus_product(self.value, other.slope);
        Self { value: self.value * other.value, slope }
    }
}

impl<R: Real> Div for Directional<R> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, slope: (self.slope - value * other.slope) / other.value }
    }
}

impl<R: Real> Neg for Directional<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}
