//! The statics of a segment: section forces from basic forces and span loads, and integrals along it.
//!
//! The basic forces are `N, T, My_i, My_j, Mz_i, Mz_j`, acting on the faces of the rigid zones in the axes of
//! the chord between those faces.

use honegumi_model::{Centreline, DMat3, DVec3, Model, Section, Wrench};

use super::Segment;

/// A segment's axis and section, seen from its chord, with the origin at face i.
#[derive(Clone, Copy)]
pub(crate) struct Statics<'a> {
    pub line: &'a Centreline,
    pub section: &'a Section,
    /// The distances along the member of node i, face i, face j and node j.
    pub stations: [f64; 4],
    /// The chord's axes.
    pub axes: DMat3,
    /// The chord's length.
    pub span: f64,
    pub straight: bool,
}

impl<'a> Statics<'a> {
    pub fn new(model: &'a Model, segment: &Segment) -> Self {
        let member = &model.members[segment.member];
        let line = &member.centreline;
        let stations = segment.stations(member);
        let straight = line.is_straight();
        let [_, a, b, _] = stations;
        let span = if straight { b - a } else { line.chord(a, b).length() };
        let section = &model.sections[member.section];
        Self { line, section, stations, axes: line.axes((a + b) / 2.0), span, straight }
    }

    /// The point at `distance` along the member.
    pub fn point(&self, distance: f64) -> DVec3 {
        if self.straight {
            return DVec3::X * (distance - self.stations[1]);
        }
        self.axes.transpose() * self.line.chord(self.stations[1], distance)
    }

    /// The section's axes at `distance` along the member.
    pub fn section_axes(&self, distance: f64) -> DMat3 {
        if self.straight { DMat3::IDENTITY } else { self.axes.transpose() * self.line.axes(distance) }
    }

    /// The normal of an arc's plane.
    pub fn normal(&self) -> DVec3 {
        self.axes.transpose() * self.line.normal()
    }

    /// The section forces at `distance` for a wrench, about the origin, that acts beyond it.
    pub fn resolve(&self, distance: f64, wrench: Wrench) -> [f64; 6] {
        resolve(self.point(distance), self.section_axes(distance), wrench)
    }

    /// The matrix from basic forces to the section forces at `distance`.
    pub fn rows(&self, distance: f64) -> [[f64; 6]; 6] {
        let point = self.point(distance);
        let axes = self.section_axes(distance);
        let y = DVec3::Y / self.span;
        let z = DVec3::Z / self.span;
        let about_face_i = [
            [DVec3::X, DVec3::ZERO],
            [DVec3::ZERO, DVec3::X],
            [z, -DVec3::Y],
            [z, DVec3::ZERO],
            [-y, -DVec3::Z],
            [-y, DVec3::ZERO],
        ];
        let mut rows = [[0.0; 6]; 6];
        for (column, [force, moment]) in about_face_i.into_iter().enumerate() {
            let forces = resolve(point, axes, Wrench { force, moment });
            (0..6).for_each(|row| rows[row][column] = forces[row]);
        }
        rows
    }

    /// Whether `distance` lies between the faces.
    pub fn is_clear(&self, distance: f64) -> bool {
        (self.stations[1]..=self.stations[2]).contains(&distance)
    }

    /// Strain for a unit of each section force. A rigid zone only stretches and twists.
    pub fn compliance(&self, distance: f64) -> [f64; 6] {
        let s = self.section;
        let clear = f64::from(self.is_clear(distance));
        let [vy, vz] = s.shear_areas.map(|area| area.map_or(0.0, |area| clear / (s.g * area)));
        [1.0 / (s.e * s.area), vy, vz, 1.0 / (s.g * s.j), clear / (s.e * s.iy), clear / (s.e * s.iz)]
    }

    /// Calls `add(distance, weight)` to integrate over `from..to`, breaking at the faces and at `kinks`.
    pub fn integrate(
        &self,
        from: f64,
        to: f64,
        kinks: impl IntoIterator<Item = f64, IntoIter: Clone>,
        add: impl FnMut(f64, f64),
    ) {
        let [_, face_i, face_j, _] = self.stations;
        self.line.integrate(from, to, kinks.into_iter().chain([face_i, face_j]), add);
    }
}

#[inline]
fn resolve(point: DVec3, axes: DMat3, about_origin: Wrench) -> [f64; 6] {
    let Wrench { force, moment } = about_origin.acting_at(-point).mapped(axes.transpose());
    [force.x, force.y, force.z, moment.x, moment.y, moment.z]
}
