//! The datasets that say what the model is.

use honegumi_model::results::Sink;

use super::layout::{HINGE_FORCE, NUMBER, Quantity, Writer, Written};
use crate::structure::Structure;

pub(crate) fn describe(structure: &Structure, sink: &mut dyn Sink) -> Written {
    let model = &structure.model;
    let mut writer = Writer { sink, units: model.units, group: "model".into() };
    let (id, point) = (|node: usize| model.nodes[node].id, Quantity::Directions(3, "L"));

    let (count, axis) = (model.nodes.len(), [("node", model.nodes.len())]);
    writer.integers("nodes/id", &axis, NUMBER, (0..count).map(id))?;
    writer.reals(
        "nodes/position",
        &axis,
        point,
        structure.mesh.positions[..count].iter().flat_map(|point| point.to_array()),
    )?;
    writer.reals(
        "nodes/mass",
        &axis,
        Quantity::Freedoms("F·s²/L", "F·s²·L"),
        structure.mass[..count].concat(),
    )?;

    let (supports, axis) = (&model.supports, [("support", model.supports.len())]);
    writer.integers("supports/node", &axis, NUMBER, supports.iter().map(|support| id(support.node)))?;
    let fixed = supports
        .iter()
        .flat_map(|support| honegumi_model::Dof::ALL.map(|dof| support.fixed.contains(dof).into()));
    writer.integers("supports/fixed", &axis, Quantity::Freedoms("", ""), fixed)?;

    let (members, axis) = (&model.members, ("member", model.members.len()));
    writer.integers("members/id", &[axis], NUMBER, members.iter().map(|member| member.id))?;
    writer.integers(
        "members/nodes",
        &[axis, ("end", 2)],
        NUMBER,
        members.iter().flat_map(|member| member.nodes.map(id)),
    )?;
    let lines = members.iter().map(|member| &member.centreline);
    let middles = lines.flat_map(|line| {
        if line.angle() > 0.0 { line.point(line.length() / 2.0).to_array() } else { [f64::NAN; 3] }
    });
    writer.reals("members/via", &[axis], point, middles)?;

    let (hinges, axis) = (structure.members.hinges(), [("hinge", structure.members.hinges().len())]);
    if !hinges.is_empty() {
        writer.integers(
            "hinges/member",
            &axis,
            NUMBER,
            hinges.iter().map(|hinge| members[hinge.member].id),
        )?;
        writer.reals("hinges/position", &axis, NUMBER, hinges.iter().map(|hinge| hinge.position))?;
        writer.integers(
            "hinges/component",
            &axis,
            NUMBER,
            hinges.iter().map(|hinge| hinge.component as i64),
        )?;
        writer.integers(
            "hinges/surface",
            &axis,
            NUMBER,
            hinges.iter().map(|hinge| hinge.surface.map_or(-1, i64::from)),
        )?;
        writer.reals("hinges/strength", &axis, HINGE_FORCE, hinges.iter().map(|hinge| hinge.strengths[0]))?;
    }
    let (links, axis) = (&model.links, ("link", model.links.len()));
    if !links.is_empty() {
        writer.integers("links/id", &[axis], NUMBER, links.iter().map(|link| link.id))?;
        writer.integers(
            "links/nodes",
            &[axis, ("end", 2)],
            NUMBER,
            links.iter().flat_map(|link| [link.i.unwrap_or(link.j), link.j].map(id)),
        )?;
    }
    if model.levels.len() > 1 {
        writer.reals(
            "storeys/level",
            &[("level", model.levels.len())],
            Quantity::Plain("L"),
            model.levels.iter().map(|level| level.z),
        )?;
    }
    Ok(())
}
