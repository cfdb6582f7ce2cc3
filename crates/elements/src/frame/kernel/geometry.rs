//! From the movement of two nodes to six basic deformations, and from basic forces back to the nodes.
//!
//! The basic deformations are the stretch and twist of the chord between the faces of the rigid zones, and the
//! end slopes from that chord: about y at i and j, then about z at i and j.

use super::corotational::NodalRotations;
use crate::math::{Quaternion, Real, Triad, Vector};

/// A force and a moment.
#[derive(Clone, Copy)]
pub(crate) struct Wrench<R> {
    pub force: Vector<R>,
    pub moment: Vector<R>,
}

/// At node i, then at node j.
pub(crate) type Wrenches<R> = [Wrench<R>; 2];

/// The chord before it moves.
#[derive(Clone, Copy)]
pub(crate) struct Chord<R> {
    pub axes: Triad<R>,
    pub length: R,
    pub inverse_length: R,
    /// From each node to its face, in the chord's axes.
    pub zones: Option<[Vector<R>; 2]>,
    /// The part of those that leads to the end of the member's axis, if that is not at the node.
    pub offsets: Option<[Vector<R>; 2]>,
    /// Whether P-delta acts between the faces, and not between the nodes.
    pub sways_at_faces: bool,
}

/// The chord after it has moved.
#[derive(Clone, Copy)]
pub(crate) struct Pose<R> {
    pub deformations: [R; 6],
    pub chord: Chord<R>,
    /// With small displacements, the translation of node j less that of node i, or the same of the faces, in the
    /// chord's axes.
    pub sway: Vector<R>,
    pub rotations: Option<NodalRotations<R>>,
}

/// What span loads pass straight to the ends, in the chord's axes.
#[derive(Clone, Copy)]
pub(crate) struct Shares<R> {
    /// The forces on the start of the axis, face i, face j and the end of the axis.
    pub forces: [Vector<R>; 4],
    /// The moment on each node.
    pub couple: Vector<R>,
}

impl Chord<f64> {
    /// The same chord in another kind of number.
    #[inline(always)]
    pub fn splat<R: Real>(self) -> Chord<R> {
        let [x, y, z] = self.axes.0;
        Chord {
            axes: Triad([Vector::splat(x.0), Vector::splat(y.0), Vector::splat(z.0)]),
            length: R::splat(self.length),
            inverse_length: R::splat(self.inverse_length),
            zones: splat_arms(self.zones),
            offsets: splat_arms(self.offsets),
            sways_at_faces: self.sways_at_faces,
        }
    }
}

#[inline(always)]
fn splat_arms<R: Real>(arms: Option<[Vector<f64>; 2]>) -> Option<[Vector<R>; 2]> {
    let [near, far] = arms?;
    Some([Vector::splat(near.0), Vector::splat(far.0)])
}

impl<R: Real> Chord<R> {
    /// A chord that runs from node to node.
    pub fn bare(axes: Triad<R>, length: f64) -> Self {
        let inverse_length = R::splat(1.0 / length);
        Self {
            axes,
            length: R::splat(length),
            inverse_length,
            zones: None,
            offsets: None,
            sways_at_faces: false,
        }
    }

    /// The pose after small translations and rotations of the nodes.
    #[inline(always)]
    pub fn small(self, translations: [Vector<R>; 2], rotations: [Vector<R>; 2]) -> Pose<R> {
        let mut sway = self.axes.inward(translations[1] - translations[0]);
        let i = self.axes.inward(rotations[0]);
        let j = self.axes.inward(rotations[1]);
        let mut between_faces = sway;
        if let Some([near, far]) = self.zones {
            between_faces = sway + j.cross(far) - i.cross(near);
            if self.sways_at_faces {
                sway = between_faces;
            }
        }
        let Vector([stretch, along_y, along_z]) = between_faces;
        let slope_y = along_y * self.inverse_length;
        let slope_z = along_z * self.inverse_length;
        let twist = j.0[0] - i.0[0];
        let deformations =
            [stretch, twist, i.0[1] + slope_z, j.0[1] + slope_z, i.0[2] - slope_y, j.0[2] - slope_y];
        Pose { deformations, chord: self, sway, rotations: None }
    }

    /// The pose after finite translations and rotations of the nodes.
    #[inline(always)]
    pub fn finite(self, translations: [Vector<R>; 2], rotations: [Quaternion<R>; 2]) -> Pose<R> {
        super::corotational::pose(self, translations, rotations)
    }

    /// One over the length that the sway belongs to.
    #[inline(always)]
    pub fn inverse_sway_length(&self) -> R {
        match self.zones {
            Some([near, far]) if !self.sways_at_faces => R::one() / (self.length + near.0[0] - far.0[0]),
            _ => self.inverse_length,
        }
    }
}

impl<R: Real> Pose<R> {
    /// What the nodes exert on the segment, in the chord's axes, to hold basic `forces` and the span loads.
    #[inline(always)]
    pub fn wrenches(&self, forces: [R; 6], shares: Option<&Shares<R>>) -> Wrenches<R> {
        let [axial, torque, yi, yj, zi, zj] = forces;
        let mut moments = [Vector([-torque, yi, zi]), Vector([torque, yj, zj])];
        if let Some(rotations) = &self.rotations {
            moments = rotations.conjugate_moments(moments);
        }
        let Vector([_, about_y, about_z]) = (moments[0] + moments[1]) * self.chord.inverse_length;
        let pull = Vector([axial, -about_z, about_y]);
        let mut ends =
            [Wrench { force: -pull, moment: moments[0] }, Wrench { force: pull, moment: moments[1] }];
        for end in 0..2 {
            let Wrench { force, moment } = &mut ends[end];
            if let Some(shares) = shares {
                *force = *force - shares.forces[1 + end];
            }
            if let Some(zones) = self.chord.zones {
                *moment = *moment + zones[end].cross(*force);
            }
            if let Some(shares) = shares {
                *force = *force - shares.forces[3 * end];
                *moment = *moment - shares.couple;
                if let Some(offsets) = self.chord.offsets {
                    *moment = *moment - offsets[end].cross(shares.forces[3 * end]);
                }
            }
        }
        ends
    }

    /// Adds the shear `N·Δ/l` that an `axial` force exerts over the swayed chord.
    #[inline(always)]
    pub fn add_sway_shear(&self, [near, far]: &mut Wrenches<R>, axial: R) {
        let stiffness = axial * self.chord.inverse_sway_length();
        let shear = Vector([R::zero(), stiffness * self.sway.0[1], stiffness * self.sway.0[2]]);
        for k in 1..3 {
            near.force.0[k] = near.force.0[k] - shear.0[k];
            far.force.0[k] = far.force.0[k] + shear.0[k];
        }
        if let Some(zones) = self.chord.zones
            && self.chord.sways_at_faces
        {
            near.moment = near.moment - zones[0].cross(shear);
            far.moment = far.moment + zones[1].cross(shear);
        }
    }

    /// The same wrenches in global axes, in the order of the twelve freedoms.
    #[inline(always)]
    pub fn global(&self, ends: &Wrenches<R>) -> [R; 12] {
        let mut values = [R::zero(); 12];
        for end in 0..2 {
            let force = self.chord.axes.outward(ends[end].force);
            let moment = self.chord.axes.outward(ends[end].moment);
            for k in 0..3 {
                values[6 * end + k] = force.0[k];
                values[6 * end + 3 + k] = moment.0[k];
            }
        }
        values
    }
}
