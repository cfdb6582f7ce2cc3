//! Histories, load-deflection curves and the energy balance.

use honegumi_model::Dof;

use super::{Peak, by_direction, largest, pairs};
use crate::Plot;
use crate::page::html::Html;
use crate::plot::Stroke;
use crate::source::{Entity, Read, Stage};
use crate::text::{number, with_unit};

const NO_DISPLACEMENTS: &str =
    "The file has no displacement history for this stage; `output` in the model asks for one.";

pub(super) fn histories(html: &mut Html, stage: &Stage<'_>, peak: Option<&Peak>) -> Read<()> {
    let source = stage.source;
    let acceleration = format!("Acceleration ({}/s²)", source.results.length_unit);
    let mut plots = Vec::new();
    let mut add = |title: &str, label: &str, values: &[Vec<f64>]| {
        if values.iter().any(|values| largest(values) > 0.0) {
            plots.push(by_direction(Plot::new(title, "Time (s)", label), values, |y| {
                pairs(&stage.progress, y)
            }));
        }
    };
    let read = |name: &str, entity, each, which| match stage.history(name, entity, each)? {
        Some(history) => history.components(which),
        None => Ok(Vec::new()),
    };
    add("Ground acceleration", &acceleration, &read("ground_acceleration", Entity::Whole, 3, 0)?);
    if let Some(peak) = peak {
        let (name, first) = if peak.dof < 3 { ("Displacement", 0) } else { ("Rotation", 3) };
        let title = format!("{name} of node {}", source.structure.node_ids[peak.node]);
        add(&title, &with_unit(name, source.movement_unit(peak.dof)), &peak.histories[first..first + 3]);
    }
    if let Some(top) = stage.count(Entity::Storey).checked_sub(1) {
        let drifts = stage.array("storeys/peak_drift_ratio", Entity::Storey, 2)?.unwrap_or_default();
        let worst = drifts.iter().position(|&drift| drift == largest(&drifts)).unwrap_or(0) / 2;
        let mut drift = read("storeys/drift_ratio", Entity::Storey, 2, worst)?;
        drift.iter_mut().flatten().for_each(|ratio| *ratio *= 100.0);
        add(&format!("Drift of storey {}", worst + 1), "Drift ratio (%)", &drift);
        let shear = with_unit("Shear", &source.force_unit(0));
        add("Shear in storey 1", &shear, &read("storeys/shear", Entity::Storey, 2, 0)?);
        let roof = read("storeys/floor_acceleration", Entity::Storey, 2, top)?;
        add("Absolute acceleration of the top floor", &acceleration, &roof);
    } else if let Some(reaction) = stage.history("reaction", Entity::Support, 6)? {
        let bounds = stage.envelope("reaction", Entity::Support, 6)?;
        let range = |&place: &usize| bounds[place][1] - bounds[place][0];
        let forces = (0..bounds.len()).filter(|place| place % 6 < 3);
        if let Some(place) = forces.max_by(|a, b| range(a).total_cmp(&range(b))) {
            let node = source.structure.node_ids[source.structure.supports[place / 6].0];
            let label = with_unit("Force", &source.force_unit(0));
            add(&format!("Reaction at node {node}"), &label, &reaction.components(place / 6)?[..3]);
        }
    }
    html.heading("Histories");
    html.histories(1, plots);
    if peak.is_none() {
        html.note(NO_DISPLACEMENTS);
    }
    Ok(())
}

pub(super) fn load_deflection(html: &mut Html, stage: &Stage<'_>, peak: Option<&Peak>) -> Read<()> {
    let source = stage.source;
    let mut plots = Vec::new();
    let control = controlled(stage);
    if peak.is_some_and(|peak| is_preload(stage, &peak.histories[peak.dof])) {
        html.note("The deflection is proportional to the load throughout this stage.");
        return Ok(());
    }
    if let Some(history) = stage.history("control_displacement", Entity::Whole, 1)? {
        let title =
            if stage.summary.kind == "pushover" { "Capacity curve" } else { "Load against the control" };
        let name =
            control.map_or("u of the control".to_owned(), |(node, dof)| format!("{dof} of node {node}"));
        let unit = history.layout.units.first().map_or("", String::as_str);
        let label = with_unit(&format!("{name}, in this stage"), unit);
        plots.push(equilibrium_path(stage, title, &label, &history.components(0)?[0])?);
    }
    if let Some(peak) = peak {
        let (node, dof) = (source.structure.node_ids[peak.node], Dof::NAMES[peak.dof]);
        if plots.is_empty() || (stage.summary.kind != "pushover" && control != Some((node, dof))) {
            let label = with_unit(&format!("{dof} of node {node}"), source.movement_unit(peak.dof));
            plots.push(equilibrium_path(
                stage,
                "Load against the largest deflection",
                &label,
                &peak.histories[peak.dof],
            )?);
        }
    }
    html.heading("Load and deflection");
    if plots.is_empty() {
        html.note(NO_DISPLACEMENTS);
    }
    plots.extend(energy(stage)?);
    html.plots(if plots.len() == 3 { 3 } else { 2 }, plots);
    let limits: Vec<_> = stage.list("limit_points")?.into_iter().map(number).collect();
    if !limits.is_empty() {
        html.note(&format!("Limit points lie at the load factors {}.", limits.join("; ")));
    }
    Ok(())
}

/// Whether a stage only sets loads in place for a later one, along a straight line not worth a plot.
fn is_preload(stage: &Stage<'_>, deflection: &[f64]) -> bool {
    let last = deflection.len() - 1;
    let (moved, factor) = (deflection[last] - deflection[0], stage.progress[last]);
    let straight =
        |(value, at): (&f64, &f64)| (value - deflection[0] - moved * at / factor).abs() <= 1e-3 * moved.abs();
    let followed = stage.index + 1 < stage.source.results.stages.len();
    stage.summary.kind == "static"
        && followed
        && last > 1
        && deflection.iter().zip(&stage.progress).all(straight)
}

/// The id of the node and the name of the freedom that control a static stage.
fn controlled<'a>(stage: &Stage<'a>) -> Option<(i64, &'a str)> {
    let settings = stage.source.settings.stages.iter().find(|other| other["name"] == *stage.summary.name)?;
    let place = |key: &str| Some((settings[key]["node"].as_i64()?, settings[key]["dof"].as_str()?));
    place("control").or_else(|| place("until"))
}

/// The load factor against a deflection, with its unstable stretches, limit points and hinge events.
fn equilibrium_path(stage: &Stage<'_>, title: &str, label: &str, deflection: &[f64]) -> Read<Plot> {
    let mut points = pairs(deflection, &stage.progress);
    // A deflection downwards is drawn to the right, as is the custom.
    let backwards =
        deflection.iter().all(|&value| value <= 0.0) && stage.progress.iter().any(|&factor| factor > 0.0);
    let label = if backwards { format!("−{label}") } else { label.to_owned() };
    points.iter_mut().filter(|_| backwards).for_each(|point| point[0] = -point[0]);
    let stroke = if points.len() <= 12 { Stroke::Dotted } else { Stroke::Solid };
    let mut plot =
        Plot::new(title, label, stage.progress_label()).series("", stroke, Some(0), points.clone());
    if let Some(pivots) = stage.history("negative_pivots", Entity::Whole, 1)? {
        let pivots = pivots.components(0)?.remove(0);
        if largest(&pivots) > 0.0 {
            let unstable =
                points.iter().zip(pivots).map(|(&at, count)| if count > 0.0 { at } else { [f64::NAN; 2] });
            plot = plot.series("Unstable", Stroke::Solid, Some(1), unstable);
        }
    }
    for (name, dataset, colour) in
        [("Limit point", "limit_points", 4), ("Hinge event", "events/load_factor", 1)]
    {
        let factors = stage.list(dataset)?;
        let marked: Vec<_> = points.iter().filter(|point| factors.contains(&point[1])).copied().collect();
        if !marked.is_empty() {
            plot = plot.series(name, Stroke::Dots, Some(colour), marked);
        }
    }
    Ok(plot)
}

fn energy(stage: &Stage<'_>) -> Read<Option<Plot>> {
    let Some(history) = stage.history("energy", Entity::Whole, 6)? else { return Ok(None) };
    let x_label = if stage.is_dynamic() { "Time (s)" } else { "Row" };
    let label = with_unit("Energy", &stage.source.force_unit(3));
    let mut plot =
        Plot::new("Energy since the stage's start", x_label, label).whole([!stage.is_dynamic(), false]);
    let (clock, names) = (stage.clock(), ["Input", "Kinetic", "Damping", "Elastic", "Plastic", "Imbalance"]);
    for ((name, colour), values) in names.into_iter().zip([0, 5, 2, 3, 1, 4]).zip(history.components(0)?) {
        if name == "Imbalance" {
            plot = plot.series(name, Stroke::Dashed, Some(colour), pairs(&clock, &values));
        } else if largest(&values) > 0.0 {
            plot = plot.series(name, Stroke::Solid, Some(colour), pairs(&clock, &values));
        }
    }
    Ok(Some(plot))
}

pub(super) fn energy_balance(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    html.heading("Energy balance");
    match energy(stage)? {
        Some(plot) => html.histories(1, vec![plot]),
        None => html.note("The file has no energy history for this stage."),
    }
    Ok(())
}
