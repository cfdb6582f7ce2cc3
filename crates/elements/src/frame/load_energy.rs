//! The strain energy that span loads and free strains hold in members, beyond that of the core's deformations.
//!
//! The kernels count ½·vᵀ·K·v for the elastic deformations v. Forces between held faces do no work on those, so a
//! load just adds its own ½∫sᵀ·C·s dx, with s its section forces between held faces. Free strains that would cause
//! the deformations v₀ make the core's energy ½·(v − v₀)ᵀ·K·(v − v₀), which adds
//!
//! ```text
//! fᵀ·v + ½·fᵀ·K⁻¹·f          with the fixed-end forces f = −K·v₀
//! ```

use std::collections::BTreeMap;

use honegumi_model::{Model, SpanAction, SpanLoad};
use honegumi_team as team;

use super::batch::Traffic;
use super::segment::{Carried, Mesh, SegmentConstants};
use crate::math::{inner, times};

/// Segments are worked on so many at a time, whatever the number of threads.
const CHUNK: usize = 256;

/// One free strain on one segment.
struct Strained {
    segment: usize,
    case: usize,
    fixed_end: [f64; 6],
}

#[derive(Default)]
pub(crate) struct LoadEnergy {
    /// For pairs of load cases, the energy between held faces over the product of their factors.
    held: BTreeMap<[usize; 2], f64>,
    strained: Vec<Strained>,
}

/// A load with its fixed-end forces.
struct Held {
    case: usize,
    load: Carried,
    fixed_end: [f64; 6],
}

impl LoadEnergy {
    /// `loads` has those on each member, with their load cases.
    pub fn new(model: &Model, mesh: &Mesh, loads: &[Vec<(usize, SpanLoad)>]) -> Self {
        // A fibre member counts the work of its span loads in its sections.
        let is_loaded = |&segment: &usize| {
            let member = mesh.segments[segment].member;
            !loads[member].is_empty() && model.members[member].integration.is_none()
        };
        let loaded: Vec<_> = (0..mesh.segments.len()).filter(is_loaded).collect();
        let of_chunk = |segments: &[usize]| {
            let mut part = Self::default();
            segments
                .iter()
                .for_each(|&index| part.add(model, mesh, index, &loads[mesh.segments[index].member]));
            part
        };
        let mut whole = Self::default();
        let chunks: Vec<_> = loaded.chunks(CHUNK).collect();
        for part in team::map(chunks.len(), 1, |chunk| of_chunk(chunks[chunk])) {
            part.held.into_iter().for_each(|(cases, energy)| *whole.held.entry(cases).or_default() += energy);
            whole.strained.extend(part.strained);
        }
        whole
    }

    fn add(&mut self, model: &Model, mesh: &Mesh, index: usize, loads: &[(usize, SpanLoad)]) {
        let constants = SegmentConstants::new(model, mesh, index);
        let segment = &mesh.segments[index];
        let hold = |&(case, load): &(usize, SpanLoad)| {
            let load = segment.part_of(&model.members[segment.member], &load)?;
            let load = Carried::new(&constants.statics, load, constants.axes.transpose());
            Some(Held { case, load, fixed_end: constants.fixed_end_forces(&load) })
        };
        let is_strain = |held: &Held| matches!(held.load.load.action, SpanAction::Strain(_));
        let (strains, forces): (Vec<_>, Vec<_>) = loads.iter().filter_map(hold).partition(is_strain);
        self.add_pairs(&forces, |a, b| mutual_energy(&constants, a, b));
        self.add_pairs(&strains, |a, b| constants.mutual_energy(a.fixed_end, b.fixed_end));
        let strained = |held: &Held| Strained { segment: index, case: held.case, fixed_end: held.fixed_end };
        self.strained.extend(strains.iter().map(strained));
    }

    fn add_pairs(&mut self, loads: &[Held], mutual: impl Fn(&Held, &Held) -> f64) {
        for (k, a) in loads.iter().enumerate() {
            *self.held.entry([a.case; 2]).or_default() += mutual(a, a) / 2.0;
            for b in &loads[..k] {
                *self.held.entry([a.case, b.case]).or_default() += mutual(a, b);
            }
        }
    }

    /// The energy under load cases with these `factors`, given each segment's elastic `deformations`.
    pub fn at(&self, factors: &[f64], deformations: impl Fn(usize) -> [f64; 6]) -> f64 {
        let held = self.held.iter().map(|(&[a, b], energy)| factors[a] * factors[b] * energy);
        let acting = self.strained.iter().filter(|strained| factors[strained.case] != 0.0);
        let relieved =
            acting.map(|own| factors[own.case] * inner(&own.fixed_end, &deformations(own.segment)));
        held.chain(relieved).sum()
    }
}

/// What `traffic` adds to the energy between held faces, beside the `loads` of cases with these `factors`.
pub(super) fn of_traffic(
    model: &Model,
    mesh: &Mesh,
    loads: &[Vec<(usize, SpanLoad)>],
    factors: &[f64],
    traffic: &Traffic,
) -> f64 {
    const STANDING: usize = 0;
    const MOVING: usize = 1;
    let mut energy = LoadEnergy::default();
    for moving in traffic.by_member() {
        let member = moving[0].member;
        let acting = loads[member].iter().filter(|(case, _)| factors[*case] != 0.0);
        let standing = acting.map(|(case, load)| (STANDING, load.scaled(factors[*case])));
        let all: Vec<_> = standing.chain(moving.iter().map(|&load| (MOVING, load))).collect();
        mesh.segments_of(member).for_each(|index| energy.add(model, mesh, index, &all));
    }
    energy.held.iter().filter(|(cases, _)| cases.contains(&MOVING)).map(|(_, energy)| energy).sum()
}

/// ∫ saᵀ·C·sb dx for the section forces of two loads between held faces.
fn mutual_energy(constants: &SegmentConstants, a: &Held, b: &Held) -> f64 {
    let statics = &constants.statics;
    let kinks = a.load.kinks().into_iter().chain(b.load.kinks());
    let mut energy = 0.0;
    statics.integrate(statics.stations[0], statics.stations[3], kinks, |distance, weight| {
        let rows = statics.rows(distance);
        let [first, second] = [a, b].map(|held| {
            let own = held.load.section_forces(statics, distance);
            let from_faces = times(&rows, &held.fixed_end);
            std::array::from_fn::<_, 6, _>(|k| own[k] + from_faces[k])
        });
        let compliance = statics.compliance(distance);
        energy += weight * (0..6).map(|k| first[k] * compliance[k] * second[k]).sum::<f64>();
    });
    energy
}
