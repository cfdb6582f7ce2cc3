//! The axis of a member and its local axes.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec3};

/// An axis counts as vertical when its direction has a smaller horizontal part than this.
const VERTICAL: f64 = 1e-6;
/// The same for the tangent of an arc, which rounded coordinates fix less well.
const VERTICAL_ON_ARC: f64 = 1e-3;
/// Three points count as collinear when the sine of the angle between them is below this.
const COLLINEAR: f64 = 1e-9;

/// Why points do not make a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CentrelineError {
    /// Both ends are at one place.
    ZeroLength,
    /// The `via` point lies on the line through the ends.
    Collinear,
}

/// A straight line or a circular arc, with the axes of the cross-section along it.
#[derive(Clone, Copy, Debug)]
pub struct Centreline {
    start: DVec3,
    /// The tangent at the start.
    tangent: DVec3,
    /// The rate at which the tangent turns: the arc's normal over its radius, or zero.
    curvature: DVec3,
    length: f64,
    roll: f64,
}

/// Local axes, as columns, for the unit direction `x`: z is as near to global Z as it can be, or global X
/// when `x` is vertical, and both are then turned by `roll` radians about x.
pub fn local_axes(x: DVec3, roll: f64) -> DMat3 {
    let up = if x.x.hypot(x.y) < VERTICAL { DVec3::X } else { DVec3::Z };
    rolled_axes(x, up, roll)
}

fn rolled_axes(x: DVec3, up: DVec3, roll: f64) -> DMat3 {
    let y = up.cross(x).normalize();
    let z = x.cross(y);
    let (sin, cos) = roll.sin_cos();
    DMat3::from_cols(x, y * cos + z * sin, z * cos - y * sin)
}

impl Centreline {
    /// The line from `start` to `end`, or the arc through `via`. `roll` is in radians.
    pub fn new(start: DVec3, end: DVec3, via: Option<DVec3>, roll: f64) -> Result<Self, CentrelineError> {
        let span = start.distance(end);
        let along = (end - start).try_normalize().ok_or(CentrelineError::ZeroLength)?;
        let (mut curvature, mut angle, mut length) = (DVec3::ZERO, 0.0, span);
        if let Some(via) = via {
            let (first, second) = (via - start, end - via);
            let normal = first.cross(second);
            if normal.length() <= COLLINEAR * span * first.length().max(second.length()) {
                return Err(CentrelineError::Collinear);
            }
            // The two chords meet at half the angle that the arc turns through.
            let half = normal.length().atan2(first.dot(second));
            angle = (2.0 * half).min(TAU);
            length = span * half / half.sin();
            curvature = normal.normalize() * (angle / length);
        }
        let tangent = DQuat::from_scaled_axis(curvature.normalize_or_zero() * (-angle / 2.0)) * along;
        Ok(Self { start, tangent, curvature, length, roll })
    }

    /// The length along the axis.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The angle that the tangent turns through; 0 when straight.
    pub fn angle(&self) -> f64 {
        self.curvature.length() * self.length
    }

    /// The unit normal of an arc's plane, about which its tangent turns; zero when straight.
    pub fn normal(&self) -> DVec3 {
        self.curvature.normalize_or_zero()
    }

    /// The point at `distance` from the start.
    pub fn point(&self, distance: f64) -> DVec3 {
        self.start + self.chord(0.0, distance)
    }

    /// The vector from the point at `from` to the point at `to`.
    pub fn chord(&self, from: f64, to: f64) -> DVec3 {
        let half = self.curvature.length() * (to - from) / 2.0;
        let shortening = if half == 0.0 { 1.0 } else { half.sin() / half };
        self.tangent((from + to) / 2.0) * ((to - from) * shortening)
    }

    /// The local axes, as columns, at `distance` from the start. Where an arc's tangent is vertical, they
    /// continue those of the arc beside it.
    pub fn axes(&self, distance: f64) -> DMat3 {
        let x = self.tangent(distance);
        if self.curvature == DVec3::ZERO || x.x.hypot(x.y) > VERTICAL_ON_ARC {
            return local_axes(x, self.roll);
        }
        let inwards = if distance < self.length / 2.0 { 1.0 } else { -1.0 };
        rolled_axes(x, self.normal().cross(x) * (-inwards * x.z.signum()), self.roll)
    }

    /// The unit tangent at `distance` from the start.
    pub fn tangent(&self, distance: f64) -> DVec3 {
        let (sin, cos) = (self.curvature.length() * distance).sin_cos();
        self.tangent * cos + self.normal().cross(self.tangent) * sin
    }
}
