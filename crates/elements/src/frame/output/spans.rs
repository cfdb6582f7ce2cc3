//! Looks for forces between a member's hinges that are beyond its strength.

use honegumi_model::results::{members as name_members, rounded};
use honegumi_model::{Component, DVec3, Geometry};
use honegumi_team as team;

use crate::frame::GRAIN;
use crate::{Accepted, ConfigurationRef, Hinge, Inside, MemberSet, MemberState};

/// The intervals into which a member is cut for the search, besides its point loads.
const INTERVALS: usize = 12;
/// Forces must exceed both the strength and the hinges' own by this factor to be reported.
const MARGIN: f64 = 1.005;

/// A warning that names the members whose accepted forces pass their strength where they have no hinge.
/// If the span loads were `steady` throughout the stage, it looks at the stage's greatest sways too.
pub(crate) fn warning(
    set: &MemberSet,
    state: &MemberState,
    accepted: Accepted,
    steady: bool,
) -> Option<String> {
    let model = &set.model;
    let mut loaded = vec![false; model.members.len()];
    let cases = model.loads.iter().zip(accepted.load_factors).filter(|(_, factor)| **factor != 0.0);
    cases.flat_map(|(case, _)| &case.span).for_each(|load| loaded[load.member] = true);
    // Along a straight member with no span load, forces vary linearly and so peak at its hinges.
    let suspect = |hinges: &&[Hinge]| {
        loaded[hinges[0].member] || model.members[hinges[0].member].centreline.angle() > 0.0
    };
    let members: Vec<_> =
        set.members.hinges().chunk_by(|a, b| a.member == b.member).filter(suspect).collect();
    let of_member =
        |k: usize| Some((members[k][0].member, excess(set, state, accepted, members[k], steady)?));
    let mut found: Vec<_> = team::map(members.len(), GRAIN, of_member).into_iter().flatten().collect();
    found.extend(state.traffic.excess.iter().map(|(&member, &ratio)| (member, ratio)));
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut named = std::collections::HashSet::new();
    found.retain(|&(member, _)| named.insert(member));
    let worst = found.first()?.1;
    Some(format!(
        "between hinges, forces exceed the strength of {} (at worst {} times), so the structure is weaker than \
         this result shows; a member's `divisions` let hinges form there",
        name_members(found.iter().map(|&(member, _)| model.members[member].id)),
        rounded(worst, 3)
    ))
}

/// Notes, for that warning, the members under moving loads whose forces pass their strength in the step just accepted.
pub(crate) fn watch_traffic(set: &MemberSet, state: &mut MemberState, configuration: ConfigurationRef) {
    let accepted = Accepted { configuration, load_factors: &state.traffic.factors };
    let all = set.members.hinges();
    let first_hinge = |member: usize| all.partition_point(|hinge| hinge.member < member);
    let of_member = |member: usize| {
        let hinges =
            Some(&all[first_hinge(member)..first_hinge(member + 1)]).filter(|own| !own.is_empty())?;
        Some((member, excess(set, state, accepted, hinges, false)?))
    };
    let found: Vec<_> = state.traffic.by_member().filter_map(|loads| of_member(loads[0].member)).collect();
    for (member, ratio) in found {
        let greatest = state.traffic.excess.entry(member).or_default();
        *greatest = greatest.max(ratio);
    }
}

fn excess(
    set: &MemberSet,
    state: &MemberState,
    accepted: Accepted,
    hinges: &[Hinge],
    steady: bool,
) -> Option<f64> {
    let member = &set.model.members[hinges[0].member];
    let mut strengths = [[0.0f64; 2]; 6];
    for hinge in hinges {
        let own = &mut strengths[hinge.component as usize];
        *own = [own[0].max(hinge.strengths[0]), own[1].max(hinge.strengths[1])];
    }
    let usage = |forces: [f64; 6]| {
        let shares = forces.into_iter().zip(strengths).filter(|(_, strength)| strength[0] > 0.0);
        let shares = shares.map(|(force, [positive, negative])| (force / positive).max(-force / negative));
        if hinges[0].surface.is_some() {
            shares.map(|share| share * share).sum::<f64>().sqrt()
        } else {
            shares.fold(0.0, f64::max)
        }
    };
    // The usage is convex in the forces, so it is greatest at a bound.
    if let Some([least, greatest]) = bounds_along_arc(set, state, accepted, hinges[0].member) {
        let is_worse = |k: usize| greatest[k] * strengths[k][1] > -least[k] * strengths[k][0];
        if usage(std::array::from_fn(|k| if is_worse(k) { greatest[k] } else { least[k] })) <= MARGIN {
            return None;
        }
    }
    let inside = set.inside(state, accepted, hinges[0].member);
    let clear = member.rigid[0]..=member.rigid[0] + member.clear_length();
    let even = (0..=INTERVALS).map(|k| clear.start() + member.clear_length() * k as f64 / INTERVALS as f64);
    let divided = hinges
        .windows(2)
        .map(|pair| (pair[0].position + pair[1].position) / 2.0 * member.centreline.length());
    let worst = even
        .chain(divided)
        .chain(inside.kinks().filter(|at| clear.contains(at)))
        .map(|distance| usage(inside.section_forces(distance)))
        .fold(0.0, f64::max);
    // A hinge that has hardened carries more than its strength, and so may the member beside it.
    let carried = |own: &[Hinge]| {
        let share = |hinge: &Hinge| {
            let force = state.force(hinge);
            (force / hinge.strengths[usize::from(force < 0.0)]).powi(2)
        };
        own.iter().map(share).sum::<f64>().sqrt()
    };
    let allowed = hinges.chunk_by(Hinge::shares_surface).map(carried).fold(1.0, f64::max);
    let swayed = (steady && member.centreline.angle() == 0.0)
        .then(|| excess_in_sway(state, hinges, &inside, member.centreline.length()));
    (worst > MARGIN * allowed).then_some(worst).into_iter().chain(swayed.flatten()).reduce(f64::max)
}

/// The least and the greatest that each section force can be along a level arc of one segment without span loads;
/// `None` for any other member. The axes of such an arc turn evenly through its angle `θ`, so a force strays from the
/// straight line between its ends by no more than
///
/// ```text
/// θ²·|F|/8        or, for a moment,        (θ²·(|Mᵢ| + l·|F|) + 2·θ·l·|F|)/8
/// ```
fn bounds_along_arc(
    set: &MemberSet,
    state: &MemberState,
    accepted: Accepted,
    member: usize,
) -> Option<[[f64; 6]; 2]> {
    let line = &set.model.members[member].centreline;
    let is_level_arc = !line.is_straight() && line.normal().truncate().length() < 1e-9;
    let is_loaded = set.members.loads[member].iter().any(|(case, _)| accepted.load_factors[*case] != 0.0)
        || !state.traffic.on(member).is_empty();
    let is_large = set.model.members[member].geometry.kind() == Geometry::Large;
    if !is_level_arc || is_loaded || is_large || set.mesh.segments_of(member).len() > 1 {
        return None;
    }
    let ends = set.end_forces(state, accepted, member);
    let angle = line.angle();
    let force = DVec3::from_slice(&ends).length();
    let lever = line.length() * force;
    let moment = DVec3::from_slice(&ends[3..]).length() + lever;
    let stray = |k: usize| angle * if k < 3 { angle * force } else { angle * moment + 2.0 * lever } / 8.0;
    Some([
        std::array::from_fn(|k| ends[k].min(ends[6 + k]) - stray(k)),
        std::array::from_fn(|k| ends[k].max(ends[6 + k]) + stray(k)),
    ])
}

/// The same as [`excess`] for the bending of a straight member at any time in the stage, from its hinges' envelopes.
///
/// When one hinge carried its greatest moment, the next carried no less than its least. So the moment between
/// them reached at least what those two give, and in sway, where the two come together, just that.
fn excess_in_sway(state: &MemberState, hinges: &[Hinge], inside: &Inside, length: f64) -> Option<f64> {
    let mut worst = None;
    for component in [Component::My, Component::Mz] {
        let own: Vec<_> = hinges.iter().filter(|hinge| hinge.component == component).collect();
        for ends in own.windows(2).filter(|ends| ends[0].position < ends[1].position) {
            let [from, to] = [0, 1].map(|end| ends[end].position * length);
            let ranges = [0, 1].map(|end| state.history(ends[end]).force_range);
            let strengths = [0, 1].map(|sign| ends[0].strengths[sign].max(ends[1].strengths[sign]));
            let usage = |moment: f64| (moment / strengths[0]).max(-moment / strengths[1]);
            let allowed = ranges.as_flattened().iter().map(|&moment| usage(moment)).fold(1.0, f64::max);
            let even = (1..2 * INTERVALS).map(|k| from + (to - from) * k as f64 / (2 * INTERVALS) as f64);
            for distance in even.chain(inside.kinks().filter(|at| (from..to).contains(at))) {
                let share = (distance - from) / (to - from);
                let between = |[near, far]: [f64; 2]| near + share * (far - near);
                let free = inside.section_forces(distance)[component as usize]
                    - between([0, 1].map(|end| state.force(ends[end])));
                let reached = [0, 1].map(|way| usage(free + between([ranges[0][way], ranges[1][1 - way]])));
                worst = reached
                    .into_iter()
                    .filter(|&usage| usage > MARGIN * allowed)
                    .chain(worst)
                    .reduce(f64::max);
            }
        }
    }
    worst
}
