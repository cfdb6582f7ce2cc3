//! The section of a report on one stage.

mod curves;
mod extremes;
mod hinges;
mod links;
mod modes;
mod peak;
mod storeys;

use honegumi_model::results::Figure;

pub(super) use peak::Peak;
pub(super) use storeys::staircase;

use super::html::{Card, Html};
use super::view::Scene;
use crate::Plot;
use crate::plot::Stroke;
use crate::source::{Read, Stage, shortfall};
use crate::text::{number, thousands, words};

pub(super) fn describe(
    html: &mut Html,
    stage: &Stage<'_>,
    peak: Option<&Peak>,
    scene: &Scene<'_>,
) -> Read<()> {
    let summary = stage.summary;
    html.section(&format!("stage-{}", stage.index), &summary.name, Some((&summary.kind, summary.status)));
    shortfall(summary).iter().for_each(|line| html.alert(line));
    summary.warnings.iter().for_each(|warning| html.warning(warning));
    html.cards(summary.figures.iter().map(card));
    if stage.has_modes() {
        html.shapes(scene.shapes(stage.index).take(6));
        modes::table(html, stage)?;
    } else {
        if stage.is_dynamic() {
            curves::histories(html, stage, peak)?;
        } else {
            curves::load_deflection(html, stage, peak)?;
        }
        if scene.shapes(stage.index).next().is_some() {
            html.heading("Mechanism");
            html.shapes(scene.shapes(stage.index));
        }
        storeys::profiles(html, stage)?;
        hinges::describe(html, stage)?;
        links::loops(html, stage)?;
        if stage.is_dynamic() {
            curves::energy_and_damping(html, stage)?;
        }
        extremes::table(html, stage)?;
    }
    if !summary.notes.is_empty() {
        html.heading("Notes from the analysis");
        html.note(&summary.notes.join("\n"));
    }
    Ok(())
}

/// A headline figure for a reader: drift ratios and the energy imbalance in per cent.
pub(super) fn card(figure: &Figure) -> Card {
    let (name, value, place) = (words(&figure.key), figure.value, figure.place.as_str());
    match figure.key.as_str() {
        "peak_drift" | "residual_drift" | "peak_column_drift" | "energy_imbalance"
            if figure.unit.is_empty() =>
        {
            Card::new(&name, number(100.0 * value), "%", place)
        }
        "yielded_hinges" => Card::new(&name, thousands(value as usize), "", place),
        _ => Card::new(&name, number(value), &figure.unit, place),
    }
}

/// The largest size among values.
fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

fn pairs(x: &[f64], y: &[f64]) -> Vec<[f64; 2]> {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}

/// Adds a curve for each global direction in which something happens, each in its own colour throughout.
fn by_direction(mut plot: Plot, values: &[Vec<f64>], points: impl Fn(&[f64]) -> Vec<[f64; 2]>) -> Plot {
    let peak = values.iter().map(|values| largest(values)).fold(0.0, f64::max);
    for (axis, values) in values.iter().enumerate().filter(|(_, values)| largest(values) >= 1e-7 * peak) {
        plot = plot.series(["x", "y", "z"][axis], Stroke::Solid, Some(axis), points(values));
    }
    plot
}
