//! Rigid floors, rigid links and ties, eliminated exactly.
//!
//! A follower at the tip of an arm r moves by `u + θ × r`. With large geometry the arm turns with the master.
//! With P-delta it does not, but the force along it acts over its sway, as in a member.

use glam::{DQuat, DVec3};
use honegumi_model::{ConstraintKind, Dof, Geometry, Model};

use super::Configuration;
use super::tie::{Tie, Ties};
use crate::vectors::Nodal;

#[derive(Clone, Copy)]
pub(crate) struct Follower {
    pub master: usize,
    pub node: usize,
    /// Which of its freedoms follow.
    pub follows: [bool; 6],
    kind: ConstraintKind,
    /// Whether the arm is to stay as drawn, whatever the geometry.
    linear: bool,
    /// From the master to the node, before anything moves; in plan for a floor and zero for a tie.
    arm: DVec3,
    /// With P-delta, the unit vector along an arm that sways; otherwise zero.
    sway_axis: DVec3,
}

/// The constraints, each after those that move its master. The followers of one master lie together.
pub(crate) struct Constraints {
    pub followers: Vec<Follower>,
    /// Whether any arm has a P-delta effect.
    pub sways: bool,
    ties: Ties,
    /// All the other followers.
    pub ordered: Vec<Follower>,
}

#[inline]
fn translation(values: &Nodal) -> DVec3 {
    DVec3::from_slice(values)
}

#[inline]
fn rotation(values: &Nodal) -> DVec3 {
    DVec3::from_slice(&values[3..])
}

#[inline]
fn nodal(translation: DVec3, rotation: DVec3) -> Nodal {
    [translation.x, translation.y, translation.z, rotation.x, rotation.y, rotation.z]
}

impl Follower {
    /// Whether the arm turns with the master.
    #[inline]
    pub fn turns(&self, configuration: &Configuration) -> bool {
        configuration.is_large() && !self.linear
    }

    /// The arm at `configuration`.
    #[inline]
    pub fn arm(&self, configuration: &Configuration) -> DVec3 {
        if self.turns(configuration) { self.turned_arm(configuration) } else { self.arm }
    }

    fn turned_arm(&self, configuration: &Configuration) -> DVec3 {
        match self.kind {
            ConstraintKind::Floor => {
                DQuat::from_rotation_z(configuration.displacements[self.master][5]) * self.arm
            }
            ConstraintKind::Rigid => DQuat::from_array(configuration.rotations[self.master]) * self.arm,
            ConstraintKind::Tie(_) => self.arm,
        }
    }

    /// The part of the master's rotation, or of a moment on it, that the arm has to do with.
    #[inline]
    pub fn about(&self, vector: DVec3) -> DVec3 {
        if self.kind == ConstraintKind::Floor { DVec3::Z * vector.z } else { vector }
    }

    /// `followed` on the freedoms that follow, and `own` on the others.
    #[inline]
    pub fn merge(&self, followed: &Nodal, own: &Nodal) -> Nodal {
        std::array::from_fn(|k| if self.follows[k] { followed[k] } else { own[k] })
    }

    /// The small movement that the master's gives the follower at the tip of `arm`.
    #[inline]
    pub fn carried(&self, arm: DVec3, leading: &Nodal) -> Nodal {
        let swing = self.about(rotation(leading)).cross(arm);
        self.merge(&nodal(translation(leading) + swing, rotation(leading)), &[0.0; 6])
    }

    /// What `forces` on the follower at the tip of `arm` pass to the master.
    #[inline]
    pub fn passed(&self, arm: DVec3, forces: &Nodal) -> Nodal {
        let passed = self.merge(forces, &[0.0; 6]);
        nodal(translation(&passed), rotation(&passed) + self.about(arm.cross(translation(&passed))))
    }

    /// The follower's acceleration from the master's spin alone, `ω × (ω × r)`.
    pub fn centripetal(&self, configuration: &Configuration, master_velocity: &Nodal) -> DVec3 {
        if !self.turns(configuration) {
            return DVec3::ZERO;
        }
        let spin = self.about(rotation(master_velocity));
        spin.cross(spin.cross(self.arm(configuration)))
    }

    /// With P-delta, the part of the force on the follower that lies along the arm.
    #[inline]
    pub fn axial_force(&self, forces: &Nodal) -> DVec3 {
        self.sway_axis * self.sway_axis.dot(translation(forces))
    }

    /// The moment on the master from that force N over the sway of the arm, `(θ × r) × N`.
    #[inline]
    pub fn sway_moment(&self, configuration: &Configuration, forces: &Nodal) -> DVec3 {
        let turn = rotation(&configuration.displacements[self.master]);
        let across = self.about(turn - self.sway_axis * self.sway_axis.dot(self.about(turn)));
        across * -self.axial_force(forces).dot(self.arm)
    }

    /// The stiffness of the master from a `force` f on the tip of the arm r. For spins a and b it is
    /// `−f·(a × (b × r) + b × (a × r))/2`.
    pub fn geometric_stiffness(&self, configuration: &Configuration, force: DVec3) -> [Nodal; 6] {
        let arm = if self.linear { DVec3::ZERO } else { self.arm(configuration) };
        let mut matrix = [[0.0; 6]; 6];
        for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
            let [a, b] = [i, j].map(|axis| self.about(DVec3::AXES[axis]));
            matrix[3 + i][3 + j] = -force.dot(a.cross(b.cross(arm)) + b.cross(a.cross(arm))) / 2.0;
        }
        matrix
    }
}

impl Constraints {
    pub fn new(model: &Model, positions: &[DVec3]) -> Self {
        let mut led = vec![Vec::new(); model.nodes.len()];
        let mut waiting = vec![0; model.nodes.len()];
        for constraint in &model.constraints {
            led[constraint.master].push(constraint);
            waiting[constraint.follower] += 1;
        }
        let masters = waiting.clone();
        let mut ready: Vec<_> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
        let mut followers = Vec::new();
        while let Some(master) = ready.pop() {
            for constraint in &led[master] {
                let node = constraint.follower;
                let reach = positions[node] - positions[master];
                let arm = match constraint.kind {
                    ConstraintKind::Floor => reach.with_z(0.0),
                    ConstraintKind::Rigid => reach,
                    ConstraintKind::Tie(_) => DVec3::ZERO,
                };
                let sways = model.geometry == Geometry::PDelta && !constraint.linear;
                followers.push(Follower {
                    master,
                    node,
                    follows: Dof::ALL.map(|dof| constraint.kind.freedoms().contains(dof)),
                    kind: constraint.kind,
                    linear: constraint.linear,
                    arm,
                    sway_axis: if sways { arm.normalize_or_zero() } else { DVec3::ZERO },
                });
                waiting[node] -= 1;
                ready.extend((waiting[node] == 0).then_some(node));
            }
        }
        let is_plain = |follower: &&Follower| {
            matches!(follower.kind, ConstraintKind::Tie(_))
                && led[follower.node].is_empty()
                && masters[follower.node] == 1
        };
        let tie = |follower: &Follower| Tie {
            master: follower.master as u32,
            node: follower.node as u32,
            follows: (0..6).map(|k| u8::from(follower.follows[k]) << k).sum(),
        };
        Self {
            sways: followers.iter().any(|follower| follower.sway_axis != DVec3::ZERO),
            ties: Ties::new(followers.iter().filter(is_plain).map(tie).collect()),
            ordered: followers.iter().filter(|follower| !is_plain(follower)).copied().collect(),
            followers,
        }
    }

    /// The followers of each master, with leading masters first.
    pub fn by_master(&self) -> impl DoubleEndedIterator<Item = &[Follower]> {
        self.followers.chunk_by(|a, b| a.master == b.master)
    }

    /// Fills in the followers' part of a movement from `configuration`: a finite one, or a small one such as a
    /// velocity.
    pub fn follow(&self, configuration: &Configuration, movement: &mut [Nodal], finite: bool) {
        for follower in &self.ordered {
            let leading = movement[follower.master];
            let arm = follower.arm(configuration);
            let spin = follower.about(rotation(&leading));
            let swing = if finite && !follower.linear {
                let turn = DQuat::from_scaled_axis(spin);
                let twice = 2.0 * turn.xyz().cross(arm);
                twice * turn.w + turn.xyz().cross(twice)
            } else {
                spin.cross(arm)
            };
            let followed = nodal(translation(&leading) + swing, rotation(&leading));
            movement[follower.node] = follower.merge(&followed, &movement[follower.node]);
        }
        self.follow_ties(movement);
    }

    /// Gives the followers of plain ties their masters' `values`.
    pub fn follow_ties(&self, values: &mut [Nodal]) {
        self.ties.follow(values);
    }

    /// Adds the forces on followers to those on their masters, as the transpose of a small movement does. Each
    /// follower is left with what it passed on.
    pub fn collect(&self, configuration: &Configuration, forces: &mut [Nodal]) {
        self.pass_on::<false>(configuration, forces);
    }

    /// The same for all the forces that act in `configuration`, so with P-delta their sway moments too.
    pub fn collect_with_sway(&self, configuration: &Configuration, forces: &mut [Nodal]) {
        if self.sways {
            self.pass_on::<true>(configuration, forces)
        } else {
            self.collect(configuration, forces)
        }
    }

    fn pass_on<const SWAY: bool>(&self, configuration: &Configuration, forces: &mut [Nodal]) {
        self.ties.pass_on(forces);
        for group in self.ordered.chunk_by(|a, b| a.master == b.master).rev() {
            let mut force = DVec3::ZERO;
            let mut moment = DVec3::ZERO;
            for follower in group {
                let passed = follower.passed(follower.arm(configuration), &forces[follower.node]);
                force += translation(&passed);
                moment += rotation(&passed);
                if SWAY {
                    moment += follower.sway_moment(configuration, &passed);
                }
            }
            let totals = forces[group[0].master].iter_mut();
            totals.zip(nodal(force, moment)).for_each(|(total, sum)| *total += sum);
        }
    }
}
