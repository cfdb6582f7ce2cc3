//! The accepted state of the structure, which each stage hands to the next.

use glam::DVec3;
use honegumi_elements::{LinkState, Matrix, MemberState, Tangent};

use crate::archive::Archive;
use crate::stages::modal::Mode;
use crate::structure::{Loading, Place, Structure};
use crate::vectors::Nodal;

#[derive(Clone)]
pub(crate) struct Body {
    pub place: Place,
    /// With large geometry, each node's rotation vector.
    pub turns: Vec<[f64; 3]>,
    /// Relative to the ground.
    pub velocities: Vec<Nodal>,
    /// The loads that static stages have left in place.
    pub loading: Loading,
    pub members: MemberState,
    pub links: LinkState,
    /// What the last modal stage found.
    pub modes: Vec<Mode>,
}

impl Body {
    pub fn new(structure: &Structure) -> Self {
        let place = structure.unmoved();
        Self {
            turns: vec![[0.0; 3]; place.rotations.len()],
            velocities: place.displacements.clone(),
            place,
            loading: Loading::none(structure),
            members: structure.members.state(),
            links: structure.links.state(),
            modes: Vec::new(),
        }
    }

    /// A node's displacement as results show it.
    #[inline]
    pub fn displacement(&self, node: usize) -> Nodal {
        let mut values = self.place.displacements[node];
        if let Some(turn) = self.turns.get(node) {
            values[3..].copy_from_slice(turn);
        }
        values
    }

    /// Brings the rotation vectors up to date after a `movement`.
    pub fn follow_turns(&mut self, movement: &[Nodal]) {
        let rotations = &self.place.rotations;
        crate::vectors::update(&mut self.turns, |range, turns| {
            for (turn, node) in turns.iter_mut().zip(range) {
                let near = DVec3::from_array(*turn) + DVec3::from_slice(&movement[node][3..]);
                *turn = crate::structure::rotation_vector(rotations[node], near).to_array();
            }
        });
    }

    /// One element's tangent at `place`.
    pub fn stiffness(
        &self,
        structure: &Structure,
        element: usize,
        place: &Place,
        tangent: &Tangent,
    ) -> Matrix {
        match structure.link(element) {
            None => structure.members.stiffness(&self.members, element, place.shape(), tangent),
            Some(link) => structure.links.stiffness(&self.links, link, place.shape(), tangent),
        }
    }

    pub fn archive(&mut self, archive: &mut Archive) {
        self.place.archive(archive);
        archive.slice(&mut self.turns);
        archive.slice(&mut self.velocities);
        self.loading.archive(archive);
        self.members.bytes().chain(self.links.bytes()).for_each(|bytes| archive.bytes(bytes));
        if archive.rest().is_some() {
            self.members.discard_trial();
        }
        archive.list(&mut self.modes, |archive, mode| {
            archive.value(&mut mode.frequency);
            archive.values(&mut mode.shape);
        });
    }
}
