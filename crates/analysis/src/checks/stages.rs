//! What each kind of stage asks of the structure.

use std::collections::HashSet;
use std::sync::Arc;

use honegumi_model::{Combination, Control, DofSet, Geometry, NodeDof, Stage, StageKind, Static};
use honegumi_text::Diagnostic;

use super::{collapse, time_step};
use crate::modes::vibration::modes_needed;
use crate::steppers::statics::watched;
use crate::structure::{Structure, terms};

/// Checks that a stage, with the `next` after it, has the modes that it asks for and can take its steps.
pub(crate) fn check_stage(
    structure: &Arc<Structure>,
    stage: &Stage,
    next: Option<&Stage>,
) -> Result<(), Diagnostic> {
    let name = &stage.name;
    check_lanes(structure, stage)?;
    check_moved_supports(structure, stage)?;
    let modes = modes_needed(&stage.kind);
    let massive = structure.equation_masses().iter().filter(|&&mass| mass > 0.0).count();
    if massive == 0 && (modes > 0 || matches!(stage.kind, StageKind::Dynamic(_))) {
        let cause = format!("stage `{name}` needs mass, but no free freedom has any");
        return Err(stage.origin.error(cause, "give mass to nodes that are not supported"));
    }
    if modes > massive {
        let cause =
            format!("stage `{name}` asks for {modes} modes, but only {massive} free freedoms have mass");
        return Err(stage
            .origin
            .error(cause, format!("ask for at most {massive}, or give mass to more nodes")));
    }
    // With large geometry a mechanism may have swung to where it hangs stiffly.
    let needs_stiffness =
        !matches!(stage.kind, StageKind::Dynamic(_) | StageKind::Modal { rigid_body: true, .. });
    if let Some(mechanism) =
        structure.mechanism.get().filter(|_| needs_stiffness && structure.model.geometry != Geometry::Large)
    {
        return Err(mechanism.clone());
    }
    match &stage.kind {
        StageKind::Dynamic(dynamic) if dynamic.integrator.stability_limit().is_some() => {
            time_step::check(structure, dynamic)
        }
        StageKind::Collapse { .. } => collapse::check(structure, stage, next),
        StageKind::Static(statics) => {
            watched(statics).map_or(Ok(()), |at| check_control(structure, stage, at))
        }
        _ => Ok(()),
    }
}

fn applied_loads(kind: &StageKind) -> Vec<&Combination> {
    match kind {
        StageKind::Static(statics) => vec![&statics.loads],
        StageKind::Collapse { loads } | StageKind::Buckling { loads, .. } => vec![loads],
        StageKind::Dynamic(dynamic) => dynamic.forces.iter().map(|force| &force.loads).collect(),
        StageKind::Combination(named) => named.iter().map(|combination| &combination.loads).collect(),
        StageKind::Modal { .. } | StageKind::Traverse(_) | StageKind::Spectrum(_) => Vec::new(),
    }
}

/// Checks that each motion of chosen supports finds one of them in place.
fn check_moved_supports(structure: &Structure, stage: &Stage) -> Result<(), Diagnostic> {
    let StageKind::Dynamic(dynamic) = &stage.kind else { return Ok(()) };
    let holding = structure.model.supports.iter().filter(|support| support.fixed != DofSet::default());
    let standing: HashSet<_> = holding.map(|support| support.node).collect();
    for ground in &dynamic.ground {
        if let Some(arrivals) = &ground.supports
            && !arrivals.iter().any(|arrival| standing.contains(&arrival.node))
        {
            let cause = format!("stage `{}` lacks all the supports that `{}` moves", stage.name, ground.name);
            return Err(stage.origin.error(cause, "add them first, or remove that row of `ground`"));
        }
    }
    Ok(())
}

/// Checks that the lanes that a stage uses stand whole.
fn check_lanes(structure: &Structure, stage: &Stage) -> Result<(), Diagnostic> {
    let model = &structure.model;
    let mut used: Vec<_> = match &stage.kind {
        StageKind::Traverse(traverse) => vec![traverse.journey.lane],
        StageKind::Dynamic(dynamic) => dynamic.traffic.iter().map(|crossing| crossing.journey.lane).collect(),
        _ => Vec::new(),
    };
    let cases = applied_loads(&stage.kind).into_iter().flatten();
    // A negative factor takes a vehicle off again, if the load factor is known to stay positive.
    let only_rises = matches!(&stage.kind, StageKind::Static(Static { control: Control::Load, path, .. })
        if path.iter().all(|&load_factor| load_factor >= 0.0));
    let applies = |factor: f64| factor > 0.0 || factor < 0.0 && !only_rises;
    used.extend(cases.filter(|(_, factor)| applies(*factor)).flat_map(|(case, _)| &model.loads[*case].lanes));
    let mut lanes = used.into_iter().map(|lane| &model.lanes[lane]);
    let Some(lane) = lanes.find(|lane| lane.stretches.is_empty()) else { return Ok(()) };
    let cause = format!(
        "lane `{}` is not continuous in stage `{}`, which lacks some of its members",
        lane.name, stage.name
    );
    Err(stage.origin.error(cause, "add them first, or give the part that stands a lane of its own"))
}

/// Checks that the controlled freedom can move.
fn check_control(
    structure: &Structure,
    stage: &Stage,
    NodeDof { node, dof }: NodeDof,
) -> Result<(), Diagnostic> {
    if terms(&structure.operator, 6 * node + dof as usize).any(|(_, share)| share != 0.0) {
        return Ok(());
    }
    let node = structure.name_node(node);
    let cause =
        format!("stage `{}` is controlled by {} of {node}, which cannot move", stage.name, dof.name());
    Err(stage.origin.error(cause, "choose a freedom that the loads move"))
}
