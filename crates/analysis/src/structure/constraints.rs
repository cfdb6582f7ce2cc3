//! Rigid floors, rigid links and ties, eliminated exactly.

use glam::{DQuat, DVec3};
use honegumi_elements::Matrix;
use honegumi_model::{ConstraintKind, DofSet, Model};

use super::Place;
use crate::vectors::Nodal;

#[derive(Clone, Copy)]
pub(crate) struct Follower {
    pub master: usize,
    pub node: usize,
    pub freedoms: DofSet,
    kind: ConstraintKind,
    /// From the master to the node, before anything moves; in plan for a floor and zero for a tie.
    arm: DVec3,
}

/// The constraints, each after those that move its master.
pub(crate) struct Constraints {
    pub followers: Vec<Follower>,
}

fn translation(values: &Nodal) -> DVec3 {
    DVec3::from_slice(values)
}

fn rotation(values: &Nodal) -> DVec3 {
    DVec3::from_slice(&values[3..])
}

impl Follower {
    /// The arm at `place`; it turns only with large geometry.
    pub fn arm(&self, place: &Place) -> DVec3 {
        match (place.rotations.get(self.master), self.kind) {
            (Some(_), ConstraintKind::Floor) => {
                DQuat::from_rotation_z(place.displacements[self.master][5]) * self.arm
            }
            (Some(&turn), ConstraintKind::Rigid) => DQuat::from_array(turn) * self.arm,
            _ => self.arm,
        }
    }

    /// The part of the master's rotation, or of a moment on it, that the arm has to do with.
    pub fn about(&self, vector: DVec3) -> DVec3 {
        if self.kind == ConstraintKind::Floor { DVec3::Z * vector.z } else { vector }
    }

    /// The stiffness on the master's rotations, as the first node of an element, from a `force` on the arm's tip.
    pub fn geometric_stiffness(&self, place: &Place, force: DVec3) -> Matrix {
        let (arm, mut matrix) = (self.arm(place), [[0.0; 12]; 12]);
        for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
            let (a, b) = (self.about(DVec3::AXES[i]), self.about(DVec3::AXES[j]));
            matrix[3 + i][3 + j] = -force.dot(a.cross(b.cross(arm)) + b.cross(a.cross(arm))) / 2.0;
        }
        matrix
    }
}

impl Constraints {
    pub fn new(model: &Model, positions: &[DVec3]) -> Self {
        let (mut led, mut waiting) = (vec![Vec::new(); model.nodes.len()], vec![0; model.nodes.len()]);
        for constraint in &model.constraints {
            led[constraint.master].push(constraint);
            waiting[constraint.follower] += 1;
        }
        let mut ready: Vec<_> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
        let mut followers = Vec::new();
        while let Some(master) = ready.pop() {
            for constraint in &led[master] {
                let (node, kind) = (constraint.follower, constraint.kind);
                let reach = positions[node] - positions[master];
                let arm = match kind {
                    ConstraintKind::Floor => reach.with_z(0.0),
                    ConstraintKind::Rigid => reach,
                    ConstraintKind::Tie(_) => DVec3::ZERO,
                };
                followers.push(Follower { master, node, freedoms: kind.freedoms(), kind, arm });
                waiting[node] -= 1;
                ready.extend((waiting[node] == 0).then_some(node));
            }
        }
        Self { followers }
    }

    /// Fills in the followers' part of a movement from `place`: a finite one, or a small one such as a velocity.
    pub fn follow(&self, place: &Place, movement: &mut [Nodal], finite: bool) {
        for follower in &self.followers {
            let mut values = movement[follower.master];
            let (arm, spin) = (follower.arm(place), follower.about(rotation(&values)));
            let swing = if finite {
                let turn = DQuat::from_scaled_axis(spin);
                let twice = 2.0 * turn.xyz().cross(arm);
                twice * turn.w + turn.xyz().cross(twice)
            } else {
                spin.cross(arm)
            };
            (translation(&values) + swing).write_to_slice(&mut values);
            for freedom in follower.freedoms.iter() {
                movement[follower.node][freedom as usize] = values[freedom as usize];
            }
        }
    }

    /// Adds the forces on followers to those on their masters. Each follower is left with what it passed on.
    pub fn collect(&self, place: &Place, forces: &mut [Nodal]) {
        for follower in self.followers.iter().rev() {
            let mut passed = [0.0; 6];
            for freedom in follower.freedoms.iter() {
                passed[freedom as usize] = forces[follower.node][freedom as usize];
            }
            let moment = rotation(&passed) + follower.about(follower.arm(place).cross(translation(&passed)));
            moment.write_to_slice(&mut passed[3..]);
            forces[follower.master].iter_mut().zip(passed).for_each(|(sum, force)| *sum += force);
        }
    }
}
