//! The forces along members at the end of a stage, where they do not follow from those at the ends.

use honegumi_model::results::datasets::{NUMBER, Quantity, Writer, Written};
use honegumi_team as team;

use crate::frame::batch::travelled;
use crate::{MemberSet, MemberState, StageEnd};

/// The stations along each member, for up to so many members. Beyond the last, nothing is written.
const STATIONS: [(usize, usize); 2] = [(25, 2_000), (9, 20_000)];

/// For the arcs, and the members on which any load case has span loads. Under traffic, the last step says
/// nothing of the others, so the members under lanes get NaN.
pub(super) fn write(set: &MemberSet, state: &MemberState, stage: StageEnd, writer: &mut Writer) -> Written {
    let model = &set.model;
    let mut wanted: Vec<_> = model.members.iter().map(|member| !member.centreline.is_straight()).collect();
    model.loads.iter().flat_map(|case| &case.span).for_each(|load| wanted[load.member] = true);
    let unknown: Vec<_> =
        travelled(model).into_iter().map(|on_lane| on_lane && state.traffic.active).collect();
    let members: Vec<_> = (0..wanted.len()).filter(|&member| wanted[member] || unknown[member]).collect();
    if members.is_empty() {
        return Ok(());
    }
    let axis = ("span", members.len());
    writer.integers(
        "spans/member",
        &[axis],
        NUMBER,
        members.iter().map(|&member| model.members[member].id),
    )?;
    writer.integers("spans/steady", &[("stage", 1)], NUMBER, [i64::from(stage.steady_loads)])?;
    let Some((stations, _)) = STATIONS.into_iter().find(|&(_, most)| members.len() <= most) else {
        return Ok(());
    };
    let mut forces = vec![[0.0; 6]; members.len() * stations];
    team::for_chunks(&mut forces, stations, |first, along| {
        let member = members[first / stations];
        if unknown[member] {
            return along.fill([f64::NAN; 6]);
        }
        let inside = set.inside(state, stage.accepted, member);
        let spacing = model.members[member].centreline.length() / (stations - 1) as f64;
        for (station, forces) in along.iter_mut().enumerate() {
            *forces = inside.section_forces(spacing * station as f64);
        }
    });
    writer.reals(
        "spans/section_force",
        &[axis, ("station", stations)],
        Quantity::SectionForces,
        forces.into_flattened(),
    )
}
