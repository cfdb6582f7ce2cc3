//! The worst hinges, their loops and interaction paths, and the order in which hinges formed.

use std::f64::consts::TAU;
use std::ops::Range;

use honegumi_model::Component;

use super::{largest, pairs};
use crate::Plot;
use crate::page::html::Html;
use crate::plot::Stroke;
use crate::source::{Entity, Read, Stage};
use crate::text::{number, thousands, with_unit};

const LISTED: usize = 10;
const LOOPS: usize = 6;
const PATHS: usize = 3;
const MOST_EVENTS: usize = 200;

/// A spring or an interaction hinge that has yielded.
struct Yielded {
    /// The places of its components on the hinge axis, the one that did most plastic work first.
    parts: Vec<usize>,
    ductility: f64,
}

pub(super) fn describe(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    let array = |name| stage.array(name, Entity::Hinge, 1);
    let (Some(ductility), Some(first_yield)) = (array("hinges/ductility")?, array("hinges/first_yield")?)
    else {
        return Ok(());
    };
    let (source, structure) = (stage.source, &stage.source.structure);
    let forces = stage.envelope("hinge_force", Entity::Hinge, 1)?;
    let deformations = stage.envelope("hinge_deformation", Entity::Hinge, 1)?;
    let peak =
        |bounds: &[[f64; 2]], hinge: usize| bounds.get(hinge).map_or(f64::NAN, |bounds| largest(bounds));
    let yielded = |places: Range<usize>| {
        let ductility = largest(&ductility[places.clone()]);
        (ductility > 1.0 || first_yield[places.clone()].iter().any(|when| when.is_finite())).then(|| {
            let work =
                |&hinge: &usize| (peak(&forces, hinge) * peak(&deformations, hinge), peak(&forces, hinge));
            let mut parts: Vec<_> = places.collect();
            parts.sort_by(|a, b| work(b).0.total_cmp(&work(a).0).then(work(b).1.total_cmp(&work(a).1)));
            Yielded { parts, ductility }
        })
    };
    let mut worst: Vec<_> = structure.whole_hinges().into_iter().filter_map(yielded).collect();
    if worst.is_empty() {
        return Ok(());
    }
    worst.sort_by(|a, b| b.ductility.total_cmp(&a.ductility));

    html.heading("Hinges with the greatest ductility");
    plots(html, stage, &worst)?;
    let rows = worst.iter().take(LISTED).map(|hinge| {
        let part = hinge.parts[0];
        let component = structure.hinges[part].component;
        let force = |value| format!("{} {}", number(value), source.force_unit(component));
        vec![
            structure.hinge_place(part),
            component_name(stage, part).to_owned(),
            number(hinge.ductility),
            force(structure.hinges[part].strength),
            force(peak(&forces, part)),
            format!("{} {}", number(peak(&deformations, part)), source.movement_unit(component)),
            number(first_yield[part]),
        ]
    });
    let when = format!("{} at first yield", stage.progress_label());
    html.table(
        &["Hinge", "Force", "Ductility", "Strength", "Peak force", "Peak plastic deformation", &when],
        rows,
    );
    if stage.is_dynamic() { Ok(()) } else { sequence(html, stage, &first_yield) }
}

fn component_name(stage: &Stage<'_>, hinge: usize) -> &'static str {
    Component::NAMES[stage.source.structure.hinges[hinge].component]
}

/// The loops and interaction paths of the worst hinges whose histories were written.
fn plots(html: &mut Html, stage: &Stage<'_>, worst: &[Yielded]) -> Read<()> {
    let (source, hinges) = (stage.source, &stage.source.structure.hinges);
    let history = |name| stage.history(name, Entity::Hinge, 1);
    let Some(force) = history("hinge_force")? else {
        html.note("The file has no `hinge_force` history for this stage, so no loops are drawn.");
        return Ok(());
    };
    let mut written = vec![false; hinges.len()];
    force.written.iter().for_each(|&hinge| written[hinge] = true);
    let known = || worst.iter().filter(|hinge| written[hinge.parts[0]]);
    let looped: Vec<_> = known().take(LOOPS).collect();
    // The two chief forces, with the second across the page; in an M-T path, torsion always is.
    let axes = |hinge: &Yielded| {
        let torsion = hinge.parts.iter().find(|&&part| hinges[part].component == Component::T as usize);
        let across = *torsion.filter(|_| hinge.parts.len() == 2).unwrap_or(&hinge.parts[1]);
        [across, if across == hinge.parts[0] { hinge.parts[1] } else { hinge.parts[0] }]
    };
    let interacting: Vec<_> = known().filter(|hinge| hinge.parts.len() > 1).take(PATHS).collect();
    let wanted =
        looped.iter().map(|hinge| hinge.parts[0]).chain(interacting.iter().flat_map(|hinge| axes(hinge)));
    let wanted: Vec<_> = wanted.map(|part| (part, 0)).collect();
    let forces = force.columns(&wanted)?;

    let label = |part| with_unit(component_name(stage, part), &source.force_unit(hinges[part].component));
    let title = |hinge: &Yielded| {
        format!("{}: μ = {:.2}", source.structure.hinge_place(hinge.parts[0]), hinge.ductility)
    };
    if let Some(deformation) = history("hinge_deformation")? {
        let deformations = deformation.columns(&wanted[..looped.len()])?;
        let plot = |(k, hinge): (usize, &&Yielded)| {
            let component = hinges[hinge.parts[0]].component;
            let name = if component < 3 { "Plastic deformation" } else { "Plastic rotation" };
            Plot::new(title(hinge), with_unit(name, source.movement_unit(component)), label(hinge.parts[0]))
                .line("", pairs(&deformations[k], &forces[k]))
        };
        html.plots(3, looped.iter().enumerate().map(plot).collect());
    } else {
        html.note("The file has no `hinge_deformation` history for this stage, so no loops are drawn.");
    }
    let path =
        |(hinge, forces): (&&Yielded, &[Vec<f64>])| {
            let [x, y] = axes(hinge);
            let angles = (0..=96).map(|step| f64::from(step) * TAU / 96.0);
            let surface =
                angles.map(|angle| [hinges[x].strength * angle.cos(), hinges[y].strength * angle.sin()]);
            Plot::new(title(hinge), label(x), label(y))
                .line("Force path", pairs(&forces[0], &forces[1]))
                .series("Initial yield surface", Stroke::Dashed, Some(1), surface)
        };
    html.plots(3, interacting.iter().zip(forces[looped.len()..].chunks(2)).map(path).collect());
    if interacting.iter().any(|hinge| hinge.parts.len() > 2) {
        html.note("Each path shows the two forces that did most plastic work. With others acting, yield comes inside the curve.");
    }
    if worst.iter().take(LOOPS).any(|hinge| !written[hinge.parts[0]]) {
        html.warning(
            "Some of the worst hinges are not drawn, because `output` did not select their members.",
        );
    }
    Ok(())
}

/// The events of a collapse analysis, or else the order of first yield.
fn sequence(html: &mut Html, stage: &Stage<'_>, first_yield: &[f64]) -> Read<()> {
    let structure = &stage.source.structure;
    let places = stage.hinge_places("events/hinge")?;
    let (factors, forms) = (stage.list("events/load_factor")?, stage.list("events/forms")?);
    let mut events: Vec<_> =
        places.into_iter().zip(factors).zip(forms).map(|((a, b), c)| (a, b, c != 0.0)).collect();
    if events.is_empty() {
        events =
            stage.hinge_places("hinges/sequence")?.into_iter().map(|k| (k, first_yield[k], true)).collect();
    }
    let whole = |event: &(usize, f64, bool)| (structure.hinges[event.0].surface, event.1, event.2);
    events.dedup_by(|a, b| whole(a).0.is_some() && whole(a) == whole(b));
    if events.is_empty() {
        return Ok(());
    }
    let rows = events.iter().take(MOST_EVENTS).enumerate().map(|(k, &(hinge, factor, forms))| {
        let force = structure.hinges[hinge].surface.map_or(component_name(stage, hinge), |_| "interaction");
        let event = if forms { "forms" } else { "unloads" };
        vec![
            (k + 1).to_string(),
            structure.hinge_place(hinge),
            force.to_owned(),
            event.to_owned(),
            number(factor),
        ]
    });
    html.heading("Hinge sequence");
    html.table(&["Order", "Hinge", "Force", "Event", &stage.progress_label()], rows);
    if events.len() > MOST_EVENTS {
        html.note(&format!("These are the first {MOST_EVENTS} of {} events.", thousands(events.len())));
    }
    Ok(())
}
