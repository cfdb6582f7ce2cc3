//! The members as a superposition sees them: their forces in a small movement, and whether any has yielded.

use std::array::from_fn;

use honegumi_model::Field;
use honegumi_team as team;

use crate::frame::segment::Statics;
use crate::math::times;
use crate::{MemberSet, MemberState, SmallMovement};

/// Fills a `row` of all members' end or section forces with their change in a `small` movement, and tells whether
/// `field` is one of those.
pub(crate) fn small_response(
    set: &MemberSet,
    state: &MemberState,
    small: SmallMovement,
    field: Field,
    row: &mut [f64],
) -> bool {
    if !matches!(field, Field::MemberForce | Field::SectionForce) {
        return false;
    }
    let unloaded = set.members.state();
    let change = |index: usize| {
        let segment = &set.mesh.segments[index];
        let moved = from_fn(|k| small.movement[segment.nodes[k / 6]][k % 6]);
        let forces =
            set.members.force_change([state, &unloaded], index, small.configuration, small.tangent, &moved);
        (Statics::new(&set.model, segment), forces)
    };
    let stations = row.len() / 6 / set.model.members.len();
    team::for_chunks(row.as_chunks_mut::<6>().0, stations, |first, along| {
        let member = first / stations;
        let segments: Vec<_> = set.mesh.segments_of(member).map(change).collect();
        let spacing = set.model.members[member].centreline.length() / (stations - 1) as f64;
        for (station, section_forces) in along.iter_mut().enumerate() {
            let distance = spacing * station as f64;
            let passed = segments.partition_point(|(statics, _)| statics.stations[3] <= distance);
            let (statics, forces) = &segments[passed.min(segments.len() - 1)];
            *section_forces = times(&statics.rows(distance), forces);
        }
    });
    true
}

/// The first hinge or member of fibres that has yielded.
pub(crate) fn yielded(set: &MemberSet, state: &MemberState) -> Option<String> {
    if let Some(hinge) = set.members.hinges().iter().find(|hinge| state.condition(hinge.place) != 0.0) {
        return Some(hinge.name(&set.model));
    }
    let place = set.members.points().iter().find(|&&place| {
        let materials = set.members.section_state(state, place);
        set.members.point(place).section.has_yielded(materials, &state.reading(place).deformations)
    })?;
    Some(format!("member {}", set.model.members[place.member].id))
}
