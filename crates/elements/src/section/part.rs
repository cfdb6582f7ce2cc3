//! Three section forces that act together: axial force and bending, or shear and torsion.

use std::collections::HashMap;
use std::ops::Range;

use honegumi_laws::StateError;
use honegumi_model::{Component, InelasticSection};

use super::group::Group;
use super::lanes::{Commit, Respond, Sweep, Unload};
use super::{Bending, FibreResponse, SHEAR};
use crate::math::{WidePack, Width, inner, times};

/// Fibres that are closer than this share of the section's size lie at the same place.
const SAME_PLACE: f64 = 1e-11;

/// The forces of a part, and what goes with them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Resultants {
    pub forces: [f64; 3],
    pub tangent: [[f64; 3]; 3],
    pub stored_energy: f64,
}

impl Resultants {
    /// Adds a fibre whose strain is `influence` times the deformations.
    pub(super) fn add(&mut self, influence: [f64; 3], force: f64, stiffness: f64) {
        for row in 0..3 {
            self.forces[row] += force * influence[row];
            for column in 0..3 {
                self.tangent[row][column] += stiffness * influence[row] * influence[column];
            }
        }
    }
}

/// Fibres, in groups of one law. A law of one section force is a fibre that feels that deformation alone.
#[derive(Debug)]
pub(crate) struct Part {
    pub components: [Component; 3],
    pub initial_stiffness: [[f64; 3]; 3],
    groups: Vec<Group>,
    /// The group of each of the model's fibres, and its place there.
    places: Vec<(usize, usize)>,
    /// The start of its state within the section's.
    first_pack: usize,
    width: Width,
    /// Whether it is linear and has no state, as shear and torsion mostly are.
    is_elastic: bool,
}

impl Part {
    pub fn flexure(section: &InelasticSection, bending: Bending, width: Width) -> Self {
        let taken = [true, bending != Bending::AboutZ, bending != Bending::AboutY];
        let size = section.bounds().iter().map(|[low, high]| high - low).fold(f64::MIN_POSITIVE, f64::max);
        let mut fibres = vec![Vec::<([f64; 3], f64)>::new(); section.materials.len()];
        let mut known = HashMap::new();
        let mut places = Vec::new();
        for fibre in &section.fibres {
            let influence = [0, 1, 2].map(|k| if taken[k] { fibre.influence()[k] } else { 0.0 });
            let spot = [1, 2].map(|k| (influence[k] / (SAME_PLACE * size)).round() as i64);
            let group = &mut fibres[fibre.material];
            let place = *known.entry((fibre.material, spot)).or_insert(group.len());
            if place == group.len() {
                group.push((influence, 0.0));
            }
            group[place].1 += fibre.area;
            places.push((fibre.material, place));
        }
        let mut part = Self::empty(InelasticSection::FLEXURE, 0, width);
        part.places = places;
        for (material, fibres) in section.materials.iter().zip(fibres) {
            part.push(Group::of_fibres(&material.law, fibres, part.packs().end));
        }
        part.add_laws(section, taken);
        part
    }

    pub fn shear(section: &InelasticSection, first_pack: usize, width: Width) -> Self {
        let mut part = Self::empty(SHEAR, first_pack, width);
        part.add_laws(section, [true; 3]);
        part
    }

    fn empty(components: [Component; 3], first_pack: usize, width: Width) -> Self {
        let initial_stiffness = [[0.0; 3]; 3];
        Self {
            components,
            initial_stiffness,
            groups: Vec::new(),
            places: Vec::new(),
            first_pack,
            width,
            is_elastic: true,
        }
    }

    fn add_laws(&mut self, section: &InelasticSection, taken: [bool; 3]) {
        for k in (0..3).filter(|&k| taken[k]) {
            if let Some(law) = &section.laws[self.components[k] as usize] {
                self.push(Group::of_component(law, k, self.packs().end));
            }
        }
    }

    fn push(&mut self, group: Group) {
        let mut sum = Resultants { tangent: self.initial_stiffness, ..Default::default() };
        for &(influence, area) in &group.fibres {
            sum.add(influence, 0.0, area * group.law.initial_stiffness());
        }
        self.initial_stiffness = sum.tangent;
        self.is_elastic &= group.law.is_linear() && group.law.state_len() == 0;
        self.groups.push(group);
    }

    /// Where its state lies in the section's.
    pub fn packs(&self) -> Range<usize> {
        self.first_pack..self.groups.last().map_or(self.first_pack, |group| group.packs.end)
    }

    /// Whether its forces are always its initial stiffness times its deformations.
    pub fn is_linear(&self) -> bool {
        self.groups.iter().all(|group| group.law.is_linear())
    }

    /// Its own three of a section's six values.
    pub fn pick(&self, values: &[f64; 6]) -> [f64; 3] {
        self.components.map(|component| values[component as usize])
    }

    fn scalar_groups(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(|group| group.lanes.is_none())
    }

    /// Moves from the section's `state` to `deformations`. The stored energy is left out.
    pub fn respond(&self, state: &[WidePack], deformations: [f64; 3]) -> Resultants {
        if self.is_elastic {
            return self.elastic_response(deformations);
        }
        let mut sum =
            self.width.run_wide(Sweep { groups: &self.groups, deformations, visit: Respond(state) });
        self.scalar_groups().for_each(|group| group.respond_singly(state, deformations, &mut sum));
        sum
    }

    /// The same with the stored energy, and makes that the state.
    pub fn commit(&self, state: &mut [WidePack], deformations: [f64; 3]) -> Resultants {
        if self.is_elastic {
            return self.elastic_response(deformations);
        }
        let mut sum = self.width.run_wide(Sweep { groups: &self.groups, deformations, visit: Commit(state) });
        self.scalar_groups().for_each(|group| group.commit_singly(state, deformations, &mut sum));
        sum
    }

    fn elastic_response(&self, deformations: [f64; 3]) -> Resultants {
        let forces = times(&self.initial_stiffness, &deformations);
        Resultants {
            forces,
            tangent: self.initial_stiffness,
            stored_energy: inner(&forces, &deformations) / 2.0,
        }
    }

    /// The stiffness in unloading. A law that does not run in lanes counts with its initial stiffness.
    pub fn unloading_stiffness(&self, state: &[WidePack], deformations: [f64; 3]) -> [[f64; 3]; 3] {
        let mut sum = self.width.run_wide(Sweep { groups: &self.groups, deformations, visit: Unload(state) });
        for group in self.scalar_groups() {
            for &(influence, area) in &group.fibres {
                sum.add(influence, 0.0, area * group.law.initial_stiffness());
            }
        }
        sum.tangent
    }

    pub fn has_yielded(&self, state: &[WidePack], deformations: [f64; 3]) -> bool {
        self.groups.iter().any(|group| group.has_yielded(state, deformations))
    }

    /// The strain of each of the model's fibres.
    pub fn strains(&self, deformations: [f64; 3]) -> impl ExactSizeIterator<Item = f64> {
        self.places
            .iter()
            .map(move |&(group, place)| inner(&self.groups[group].fibres[place].0, &deformations))
    }

    pub fn fibre(&self, state: &[WidePack], deformations: [f64; 3], fibre: usize) -> Option<FibreResponse> {
        let &(group, place) = self.places.get(fibre)?;
        let group = &self.groups[group];
        let strain = inner(&group.fibres[place].0, &deformations);
        let old = group.read(state, place);
        Some(FibreResponse { strain, stress: group.law.respond(&old, strain, &mut old.clone()).force })
    }

    pub fn save(&self, state: &[WidePack], saved: &mut Vec<f64>) {
        self.groups.iter().for_each(|group| group.save(state, saved));
    }

    pub fn restore<'a>(&self, saved: &'a [f64], state: &mut [WidePack]) -> Result<&'a [f64], StateError> {
        self.groups.iter().try_fold(saved, |saved, group| group.restore(saved, state))
    }
}
