//! Load cases.

use std::ops::{Add, Mul};

use glam::{DMat3, DVec3};

use crate::Centreline;

/// Loads and support movements that are scaled together. Self-weight is already among the span loads.
#[derive(Clone, Debug, Default)]
pub struct LoadCase {
    /// The user's name.
    pub name: String,
    /// Forces and moments on nodes.
    pub nodal: Vec<NodalValues>,
    /// Loads and free strains along members.
    pub span: Vec<SpanLoad>,
    /// Imposed movements, of supported freedoms only.
    pub settlements: Vec<NodalValues>,
    /// The lanes on which some of the span loads are vehicles.
    pub lanes: Vec<usize>,
}

/// Six global components at a node.
#[derive(Clone, Copy, Debug)]
pub struct NodalValues {
    /// The node.
    pub node: usize,
    /// One value for each freedom.
    pub values: [f64; 6],
}

/// A force and a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Wrench {
    pub force: DVec3,
    pub moment: DVec3,
}

impl Wrench {
    /// A force alone.
    pub fn force(force: DVec3) -> Self {
        Self { force, moment: DVec3::ZERO }
    }

    /// The same with `matrix` applied to both vectors.
    #[inline]
    pub fn mapped(self, matrix: DMat3) -> Self {
        Self { force: matrix * self.force, moment: matrix * self.moment }
    }

    /// The same about the origin, when it acts at `point`.
    #[inline]
    pub fn acting_at(self, point: DVec3) -> Self {
        Self { force: self.force, moment: self.moment + point.cross(self.force) }
    }
}

impl Add for Wrench {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { force: self.force + other.force, moment: self.moment + other.moment }
    }
}

impl Mul<f64> for Wrench {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { force: self.force * factor, moment: self.moment * factor }
    }
}

/// The axes that a span load's components refer to. Either way it keeps its direction as the member moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadAxes {
    /// X, Y and Z.
    Global,
    /// Those of the unloaded member, at each point that is loaded.
    Local,
}

/// A load on a member.
#[derive(Clone, Copy, Debug)]
pub struct SpanLoad {
    /// The member.
    pub member: usize,
    /// Where it starts and ends, as distances from node i along the member. They are equal for a point load.
    pub between: [f64; 2],
    /// What acts there.
    pub action: SpanAction,
}

/// What a span load does.
#[derive(Clone, Copy, Debug)]
pub enum SpanAction {
    /// A force and a moment at one point.
    Point(LoadAxes, Wrench),
    /// A force and a moment a length, which vary linearly from the first to the second.
    Distributed(LoadAxes, [Wrench; 2]),
    /// The strains that a free member would take, one for each [`crate::Component`], as from temperature.
    Strain([f64; 6]),
}

impl SpanLoad {
    /// A force and a moment in global axes, at `distance` from node i.
    pub fn point(member: usize, distance: f64, load: Wrench) -> Self {
        Self { member, between: [distance; 2], action: SpanAction::Point(LoadAxes::Global, load) }
    }

    /// A `force` a length in global axes, over the whole `length` of a member.
    pub fn uniform(member: usize, length: f64, force: DVec3) -> Self {
        let action = SpanAction::Distributed(LoadAxes::Global, [Wrench::force(force); 2]);
        Self { member, between: [0.0, length], action }
    }

    /// The same load times `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        let action = match self.action {
            SpanAction::Point(axes, load) => SpanAction::Point(axes, load * factor),
            SpanAction::Distributed(axes, ends) => {
                SpanAction::Distributed(axes, ends.map(|end| end * factor))
            }
            SpanAction::Strain(strains) => SpanAction::Strain(strains.map(|strain| strain * factor)),
        };
        Self { action, ..self }
    }

    /// The part beyond `from`, up to and including `to`, if there is any.
    pub fn within(self, from: f64, to: f64) -> Option<Self> {
        let [start, end] = self.between;
        let between = [start.max(from), end.min(to)];
        let action = match self.action {
            SpanAction::Point(..) => return (from < start && start <= to).then_some(self),
            _ if between[0] >= between[1] => return None,
            SpanAction::Distributed(axes, ends) => {
                SpanAction::Distributed(axes, between.map(|distance| self.intensity(ends, distance)))
            }
            strain @ SpanAction::Strain(_) => strain,
        };
        Some(Self { between, action, ..self })
    }

    /// Calls `add(distance, load)` with point loads in global axes that together have this load's resultant and
    /// its moment about any point. `line` is the member's.
    pub fn as_point_loads(&self, line: &Centreline, mut add: impl FnMut(f64, Wrench)) {
        let [start, end] = self.between;
        let global = |axes, distance, load: Wrench| match axes {
            LoadAxes::Global => load,
            LoadAxes::Local => load.mapped(line.axes(distance)),
        };
        match self.action {
            SpanAction::Point(axes, load) => add(start, global(axes, start, load)),
            // Two triangles, each at its centroid.
            SpanAction::Distributed(axes, [first, last]) if line.is_straight() => {
                let length = end - start;
                add(start + length / 3.0, global(axes, start, first * (length / 2.0)));
                add(end - length / 3.0, global(axes, end, last * (length / 2.0)));
            }
            SpanAction::Distributed(axes, ends) => {
                line.integrate(start, end, std::iter::empty(), |distance, weight| {
                    add(distance, global(axes, distance, self.intensity(ends, distance) * weight));
                });
            }
            SpanAction::Strain(_) => {}
        }
    }

    /// The total force, in global axes.
    pub fn resultant(&self, line: &Centreline) -> DVec3 {
        let mut total = DVec3::ZERO;
        self.as_point_loads(line, |_, load| total += load.force);
        total
    }

    /// The downward force that the lever rule passes to each of the two distances in `ends`, around the load.
    pub fn weights_on(&self, line: &Centreline, ends: [f64; 2]) -> [f64; 2] {
        let mut weights = [0.0; 2];
        self.as_point_loads(line, |distance, load| {
            let far = (distance - ends[0]) / (ends[1] - ends[0]);
            weights[0] -= load.force.z * (1.0 - far);
            weights[1] -= load.force.z * far;
        });
        weights
    }

    /// The value at `distance` of a distributed load that has these values at its ends.
    pub fn intensity(&self, [first, last]: [Wrench; 2], distance: f64) -> Wrench {
        let [start, end] = self.between;
        first + (last + first * -1.0) * ((distance - start) / (end - start))
    }
}
