//! Sorts segments into batches.

use std::collections::BTreeMap;

use honegumi_laws::Law;
use honegumi_model::{DVec3, Geometry, MemberGeometry, Model, SpanLoad};
use honegumi_team as team;

use super::readings::{Hinge, HingePlace};
use super::slabs::Slabs;
use super::traffic::travelled;
use super::{BATCH, Batch, PointPlace};
use crate::frame::GRAIN;
use crate::frame::fibre::FibreSegments;
use crate::frame::hinged::Laws;
use crate::frame::segment::{Mesh, SegmentConstants, Yielding};
use crate::math::Width;

/// Segments are made so many at a time, which bounds the memory that they take before they are packed.
const ROUND: usize = 1 << 13;

/// A batch of fibre segments is full once one evaluation of it works on so many packs, so that threads can share
/// even a few members.
const FIBRE_BATCH_COST: usize = 4096;

/// The span loads on each member, with their load cases.
pub(crate) type MemberLoads = Vec<Vec<(usize, SpanLoad)>>;

/// The packed members.
#[derive(Default)]
pub(super) struct Packed {
    pub batches: Vec<Batch>,
    /// Each segment's batch times [`BATCH`], plus its place there.
    pub slots: Vec<u32>,
    pub hinges: Vec<Hinge>,
    pub points: Vec<PointPlace>,
    pub laws: Vec<Law>,
}

pub(crate) fn member_loads(model: &Model) -> MemberLoads {
    let mut loads = vec![Vec::new(); model.members.len()];
    for (case, load) in
        model.loads.iter().enumerate().flat_map(|(k, case)| case.span.iter().map(move |l| (k, l)))
    {
        loads[load.member].push((case, *load));
    }
    loads
}

/// What the segments of a batch have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Features {
    pub geometry: Geometry,
    pub sways_at_faces: bool,
    pub yielding: Yielding,
    pub straight: bool,
    pub present: u8,
    pub zoned: bool,
    pub offset: bool,
    pub loaded: bool,
    pub strained: bool,
    pub has_regular_laws: bool,
    pub points: usize,
}

impl Features {
    fn of(constants: &SegmentConstants, geometry: MemberGeometry, effects: &[(usize, Slabs)]) -> Self {
        let offset = constants.offsets != [DVec3::ZERO; 2];
        Self {
            geometry: geometry.kind(),
            sways_at_faces: geometry == MemberGeometry::PDeltaFaces,
            yielding: constants.yielding,
            straight: constants.straight,
            present: present(constants),
            zoned: offset || constants.zones != [DVec3::ZERO; 2],
            offset,
            loaded: !effects.is_empty(),
            strained: effects.iter().any(|(_, slabs)| slabs.strained),
            has_regular_laws: constants
                .channels
                .iter()
                .flatten()
                .filter_map(|channel| channel.law.as_ref())
                .all(Law::is_regular),
            points: constants.points.len(),
        }
    }
}

/// A batch that is still taking segments.
struct Open {
    number: usize,
    fibre_cost: usize,
}

/// Packs one segment after another.
struct Packer<'a> {
    model: &'a Model,
    mesh: &'a Mesh,
    packed: Packed,
    open: BTreeMap<Features, Open>,
    /// The entries in the table of laws for each hinge set and initial stiffness.
    law_numbers: BTreeMap<(Option<usize>, u64), Vec<u32>>,
    fibres: FibreSegments,
    /// For each member, whether a lane lies on it.
    travelled: Vec<bool>,
}

pub(super) fn pack(model: &Model, mesh: &Mesh, loads: &MemberLoads, width: Width) -> Packed {
    let mut packer = Packer {
        model,
        mesh,
        packed: Packed::default(),
        open: BTreeMap::new(),
        law_numbers: BTreeMap::new(),
        fibres: FibreSegments::new(width),
        travelled: travelled(model),
    };
    let make = |index: usize| {
        let constants = SegmentConstants::new(model, mesh, index);
        let segment = &mesh.segments[index];
        let member = &model.members[segment.member];
        let effects: Vec<_> = loads[segment.member]
            .iter()
            .filter_map(|(case, load)| Some((*case, segment.part_of(member, load)?)))
            .map(|(case, load)| (case, Slabs::new(&constants, member.geometry.kind(), load)))
            .collect();
        (index, constants, effects)
    };
    for start in (0..mesh.segments.len()).step_by(ROUND) {
        let round = start..mesh.segments.len().min(start + ROUND);
        for (index, constants, effects) in team::map(round.len(), GRAIN, |k| make(start + k)) {
            packer.add(index, &constants, &effects);
        }
    }
    let mut packed = packer.packed;
    packed.batches.iter_mut().for_each(Batch::close);
    packed.hinges.sort_by(|a, b| a.member.cmp(&b.member).then(a.position.total_cmp(&b.position)));
    packed
}

impl Packer<'_> {
    fn add(&mut self, index: usize, constants: &SegmentConstants, effects: &[(usize, Slabs)]) {
        let segment = &self.mesh.segments[index];
        let member = &self.model.members[segment.member];
        let travelled = self.travelled[segment.member];
        let mut features = Features::of(constants, member.geometry, effects);
        features.loaded |= travelled;
        let packed = &mut self.packed;
        let open = self.open.entry(features).or_insert_with(|| {
            packed.batches.push(Batch::new(features));
            Open { number: packed.batches.len() - 1, fibre_cost: 0 }
        });
        let number = open.number;
        let batch = &mut packed.batches[number];

        let mut laws = Vec::new();
        if let Yielding::Springs(_) = constants.yielding {
            for law in constants.channels.iter().map(|c| c.as_ref().and_then(|c| c.law.as_ref())) {
                laws.push(law.map_or(Laws::NONE, |law| {
                    let key = (member.hinges, law.initial_stiffness().to_bits());
                    intern(&mut packed.laws, self.law_numbers.entry(key).or_default(), law)
                }));
            }
        }
        let row = (number * BATCH + batch.count) as u32;
        packed.slots.push(row);
        batch.push(constants, features, segment.nodes, &laws);
        effects.iter().for_each(|(case, slabs)| batch.load(*case, slabs));
        if travelled {
            batch.travelled = true;
            batch.directions = [true; 3];
        }
        if let Some(fibres) = self.fibres.of(self.model, segment, constants) {
            open.fibre_cost += fibres.cost();
            batch.fibres.push(fibres);
            let places =
                (0..features.points as u32).map(|point| PointPlace { member: segment.member, row, point });
            packed.points.extend(places);
        }
        let place = |channel| HingePlace::new(number, batch, channel);
        let last = packed.hinges.last().copied();
        packed.hinges.extend(hinges(constants, segment.member, member.centreline.length(), last, place));
        if batch.count == BATCH || open.fibre_cost >= FIBRE_BATCH_COST {
            self.open.remove(&features);
        }
    }
}

/// The channels that a kernel must work on. Only a straight segment's springs can be passed over.
fn present(constants: &SegmentConstants) -> u8 {
    if !constants.straight || matches!(constants.yielding, Yielding::Surfaces(_)) {
        return u8::MAX;
    }
    let plane = |plane: usize| [2 * plane, 2 * plane + 1, 4 + plane];
    let used = |channels: &[usize; 3]| {
        channels.iter().any(|&c| constants.channels.get(c).is_some_and(Option::is_some))
    };
    (0..2).map(plane).filter(used).flatten().fold(0, |bits, channel| bits | 1 << channel)
}

/// The number of `law` in `table`, which gains it unless it is among the `known` entries.
fn intern(table: &mut Vec<Law>, known: &mut Vec<u32>, law: &Law) -> u32 {
    known.iter().copied().find(|&number| table[number as usize] == *law).unwrap_or_else(|| {
        known.push(table.len() as u32);
        table.push(law.clone());
        known[known.len() - 1]
    })
}

fn hinges(
    constants: &SegmentConstants,
    member: usize,
    length: f64,
    last: Option<Hinge>,
    place: impl Fn(usize) -> HingePlace,
) -> Vec<Hinge> {
    let mut list: Vec<Hinge> = Vec::new();
    let mut surfaces = last.map_or(0, |hinge| hinge.surfaces_so_far);
    for (number, channel) in constants.channels.iter().enumerate() {
        let Some(channel) = channel else { continue };
        let position = channel.distance / length;
        let on_surface = matches!(constants.yielding, Yielding::Surfaces(_));
        surfaces += u32::from(on_surface && list.last().is_none_or(|hinge| hinge.position != position));
        list.push(Hinge {
            member,
            position,
            component: channel.component,
            surface: on_surface.then(|| surfaces - 1),
            strengths: channel.yield_points.map(|[_, force]| force),
            stiffness: channel.stiffness,
            hardening: channel.hardening(),
            surfaces_so_far: surfaces,
            place: place(number),
        });
    }
    list
}
