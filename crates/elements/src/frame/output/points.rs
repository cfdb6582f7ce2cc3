//! The results of integration points, in members whose sections have fibres or laws.

use honegumi_model::results::datasets::{self, BOUND, NUMBER, Quantity, Writer, Written, bounds};
use honegumi_model::results::{Remarks, largest};
use honegumi_model::{Field, Output};

use super::chosen_members;
use super::plastic::{Sample, plastic_deformations};
use crate::frame::batch::PointPlace;
use crate::section::FibreResponse;
use crate::{History, MemberSet, MemberState, fill_rows};

const DEFORMATIONS: Quantity = Quantity::Components {
    labels: &["strain", "shear_y", "shear_z", "twist", "curvature_y", "curvature_z"],
    units: &["", "", "", "rad/L", "1/L", "1/L"],
};
/// In a history: the greatest strain of any steel fibre, and the least of any concrete one; 0 if there is none.
const STRAINS: Quantity = Quantity::Components { labels: &["steel", "concrete"], units: &[""] };
/// By default, the histories are written only while points times rows stay below this.
const DEFAULT_POINTS: usize = 500_000;

/// The places on the point axis of the points in `members`.
pub(super) fn points_of(set: &MemberSet, members: &[usize]) -> Vec<usize> {
    let first_point = |member: usize| set.members.points().partition_point(|point| point.member < member);
    members.iter().flat_map(|&member| first_point(member)..first_point(member + 1)).collect()
}

/// A point's distance from node i over its member's length.
fn position(set: &MemberSet, place: PointPlace) -> f64 {
    set.members.point(place).distance / set.model.members[place.member].centreline.length()
}

/// NaN if the point's section has no steel that yields.
fn yield_strain(set: &MemberSet, place: PointPlace) -> f64 {
    set.members.point(place).section.yield_strain().unwrap_or(f64::NAN)
}

fn strains(set: &MemberSet, state: &MemberState, place: PointPlace) -> [f64; 2] {
    let strains = set.members.point(place).section.peak_strains(&state.reading(place).deformations);
    [strains.steel[1], strains.concrete[0]].map(|strain| if strain.is_nan() { 0.0 } else { strain })
}

pub(super) fn describe(set: &MemberSet, writer: &mut Writer) -> Written {
    let points = set.members.points();
    if points.is_empty() {
        return Ok(());
    }
    let axis = [("point", points.len())];
    writer.integers(
        "points/member",
        &axis,
        NUMBER,
        points.iter().map(|place| set.model.members[place.member].id),
    )?;
    writer.reals("points/position", &axis, NUMBER, points.iter().map(|&place| position(set, place)))?;
    writer.reals(
        "points/yield_strain",
        &axis,
        NUMBER,
        points.iter().map(|&place| yield_strain(set, place)),
    )?;
    let weights = points.iter().map(|&place| set.members.point(place).weight);
    writer.reals("points/weight", &axis, Quantity::Plain("L"), weights)
}

pub(super) fn default_fields(set: &MemberSet, output: &Output, rows: usize) -> Vec<Field> {
    let count = points_of(set, &chosen_members(set, output)).len();
    if count == 0 || count.saturating_mul(rows) >= DEFAULT_POINTS {
        return Vec::new();
    }
    vec![Field::PointForce, Field::PointDeformation, Field::PointStrain]
}

pub(super) fn history(set: &MemberSet, field: Field, members: &[usize]) -> Option<History<MemberSet>> {
    let all = Some(set.members.points()).filter(|all| !all.is_empty())?;
    let places: Vec<_> = points_of(set, members).into_iter().map(|point| all[point]).collect();
    let axis = [("point", places.len())];
    let layout = |path: &str, quantity| datasets::layout(&set.model.units, path, &axis, quantity);
    Some(match field {
        Field::PointForce => History::new(
            layout("point_force", Quantity::SectionForces),
            move |_: &MemberSet, state, _, row| {
                fill_rows(row, |k| state.reading(places[k]).forces);
            },
        ),
        Field::PointDeformation => {
            History::new(layout("point_deformation", DEFORMATIONS), move |_: &MemberSet, state, _, row| {
                fill_rows(row, |k| state.reading(places[k]).deformations);
            })
        }
        Field::PointStrain => {
            History::new(layout("point_strain", STRAINS), move |set: &MemberSet, state, _, row| {
                fill_rows(row, |k| strains(set, state, places[k]));
            })
        }
        _ => return None,
    })
}

pub(super) fn conclude(
    set: &MemberSet,
    state: &MemberState,
    writer: &mut Writer,
    remarks: &mut Remarks,
) -> Written {
    let points = set.members.points();
    if points.is_empty() {
        return Ok(());
    }
    let count = points.len();
    let axes = [BOUND, ("point", count)];
    let ranges = |k: usize| state.ranges(points[k]);
    writer.reals(
        "envelope/point_force",
        &axes,
        Quantity::SectionForces,
        bounds(count, |k| ranges(k).forces),
    )?;
    writer.reals(
        "envelope/point_deformation",
        &axes,
        DEFORMATIONS,
        bounds(count, |k| ranges(k).deformations),
    )?;
    let or_nan = |range: [f64; 2]| if range[0] <= range[1] { range } else { [f64::NAN; 2] };
    let strains = bounds(count, |k| [ranges(k).steel_strain, ranges(k).concrete_strain].map(or_nan));
    writer.reals("envelope/point_strain", &axes, STRAINS, strains)?;

    let mut figure = |key: &str, size: &dyn Fn(usize) -> f64| {
        if (0..count).any(|k| size(k).is_finite()) {
            let (worst, value) = largest((0..count).map(|k| size(k).max(0.0)));
            let id = set.model.members[points[worst].member].id;
            let place = format!("member {id} at {:.3} of its length", position(set, points[worst]));
            remarks.figure(key, value, String::new(), place);
        }
    };
    let steel = |k: usize| ranges(k).steel_strain[1].max(-ranges(k).steel_strain[0]);
    figure("peak_steel_strain", &steel);
    figure("peak_concrete_strain", &|k| -ranges(k).concrete_strain[0]);
    figure("peak_strain_ductility", &|k| steel(k) / yield_strain(set, points[k]));
    Ok(())
}

/// A quantity of one member's points, point by point.
pub(super) fn query(set: &MemberSet, state: &MemberState, member: usize, quantity: &str) -> Option<Vec<f64>> {
    let places = points_of(set, &[member]).into_iter().map(|point| set.members.points()[point]);
    let fibres = |place: PointPlace| {
        let section = &set.members.point(place).section;
        let materials = set.members.section_state(state, place);
        (0..).map_while(move |fibre| section.fibre(materials, &state.reading(place).deformations, fibre))
    };
    Some(match quantity {
        "point_position" => places.map(|place| position(set, place)).collect(),
        "point_weight" => places.map(|place| set.members.point(place).weight).collect(),
        "point_force" => places.flat_map(|place| state.reading(place).forces).collect(),
        "point_deformation" => places.flat_map(|place| state.reading(place).deformations).collect(),
        "point_strain" => places.flat_map(|place| strains(set, state, place)).collect(),
        "point_stiffness" => {
            places.flat_map(|place| set.members.section_tangent(state, place)).flatten().collect()
        }
        "plastic_deformation" => {
            let member = &set.model.members[member];
            let sample = |place: PointPlace| Sample {
                distance: set.members.point(place).distance - member.rigid[0],
                weight: set.members.point(place).weight,
                forces: state.reading(place).forces,
                deformations: state.reading(place).deformations,
                initial_stiffness: set.members.point(place).section.initial_stiffness(),
            };
            plastic_deformations(places.map(sample), member.clear_length()).to_vec()
        }
        "fibre_strain" => places.flat_map(|place| fibre_strains(set, state, place)).collect(),
        "fibre_stress" => places.flat_map(fibres).map(|fibre| fibre.stress).collect(),
        _ => {
            let number = quantity.strip_prefix("fibre[")?.strip_suffix(']')?.parse().ok()?;
            let fibre = numbered_fibre(set, state, places, number)?;
            vec![fibre.strain, fibre.stress]
        }
    })
}

fn fibre_strains(
    set: &MemberSet,
    state: &MemberState,
    place: PointPlace,
) -> impl ExactSizeIterator<Item = f64> {
    set.members.point(place).section.fibre_strains(&state.reading(place).deformations)
}

/// The fibre with this `number`, counting through those of each of `places` in turn.
fn numbered_fibre(
    set: &MemberSet,
    state: &MemberState,
    places: impl Iterator<Item = PointPlace>,
    mut number: usize,
) -> Option<FibreResponse> {
    for place in places {
        let count = fibre_strains(set, state, place).len();
        if number < count {
            let materials = set.members.section_state(state, place);
            return set.members.point(place).section.fibre(
                materials,
                &state.reading(place).deformations,
                number,
            );
        }
        number -= count;
    }
    None
}
