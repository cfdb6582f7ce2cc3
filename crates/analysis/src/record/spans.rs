//! Looks for forces between a member's hinges that are beyond its strength.

use honegumi_elements::Hinge;
use rayon::prelude::*;

use super::layout::{rounded, some_of};
use crate::system::System;

/// The intervals into which a member is cut for the search, besides its point loads.
const INTERVALS: usize = 12;
/// Forces must exceed both the strength and the hinges' own by this factor to be reported.
const MARGIN: f64 = 1.005;

/// A warning that names the members whose accepted forces pass their strength where they have no hinge.
pub(crate) fn warning(system: &System) -> Option<String> {
    let (structure, model) = (system.structure, &system.structure.model);
    let mut loaded = vec![false; model.members.len()];
    let cases = model.loads.iter().zip(&system.loading.factors).filter(|(_, factor)| **factor != 0.0);
    cases.flat_map(|(case, _)| &case.span).for_each(|load| loaded[load.member] = true);
    // Along a straight member with no span load, forces vary linearly and so peak at its hinges.
    let suspect = |hinges: &&[Hinge]| {
        loaded[hinges[0].member] || model.members[hinges[0].member].centreline.angle() > 0.0
    };
    let members = structure.members.hinges().par_chunk_by(|a, b| a.member == b.member).filter(suspect);
    let mut found: Vec<_> =
        members.filter_map(|hinges| excess(system, hinges).map(|ratio| (hinges[0].member, ratio))).collect();
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let worst = found.first()?.1;
    Some(format!(
        "between their hinges, forces exceed the strength of members {} (at worst {} times), so the structure is weaker than \
         this result shows; give those members `divisions` to let hinges form there",
        some_of(found.iter().map(|&(member, _)| model.members[member].id.to_string())),
        rounded(worst, 3)
    ))
}

fn excess(system: &System, hinges: &[Hinge]) -> Option<f64> {
    let (structure, body) = (system.structure, &system.body);
    let member = &structure.model.members[hinges[0].member];
    let inside = structure.members.inside(
        &structure.model,
        &structure.mesh,
        &body.members,
        body.place.shape(),
        &system.loading.factors,
        hinges[0].member,
    );
    let mut strengths = [[0.0f64; 2]; 6];
    for hinge in hinges {
        let own = &mut strengths[hinge.component as usize];
        *own = [own[0].max(hinge.strengths[0]), own[1].max(hinge.strengths[1])];
    }
    let usage = |distance: f64| {
        let shares = inside
            .section_forces(distance)
            .into_iter()
            .zip(strengths)
            .filter(|(_, strength)| strength[0] > 0.0);
        let shares = shares.map(|(force, [positive, negative])| (force / positive).max(-force / negative));
        if hinges[0].surface.is_some() {
            shares.map(|share| share * share).sum::<f64>().sqrt()
        } else {
            shares.fold(0.0, f64::max)
        }
    };
    let clear = member.rigid[0]..=member.rigid[0] + member.clear_length();
    let even = (0..=INTERVALS).map(|k| clear.start() + member.clear_length() * k as f64 / INTERVALS as f64);
    let divided = hinges
        .windows(2)
        .map(|pair| (pair[0].position + pair[1].position) / 2.0 * member.centreline.length());
    let worst = even
        .chain(divided)
        .chain(inside.kinks().filter(|at| clear.contains(at)))
        .map(usage)
        .fold(0.0, f64::max);
    // A hinge that has hardened carries more than its strength, and so may the member beside it.
    let carried = |own: &[Hinge]| {
        let share = |hinge: &Hinge| {
            let force = body.members.force(hinge);
            (force / hinge.strengths[usize::from(force < 0.0)]).powi(2)
        };
        own.iter().map(share).sum::<f64>().sqrt()
    };
    let allowed = hinges
        .chunk_by(|a, b| a.surface.is_some() && a.surface == b.surface)
        .map(carried)
        .fold(1.0, f64::max);
    (worst > MARGIN * allowed).then_some(worst)
}
