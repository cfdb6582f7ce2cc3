//! The loops of the links that work hardest.

use super::pairs;
use crate::Plot;
use crate::page::html::Html;
use crate::source::{Entity, Read, Stage};
use crate::text::with_unit;

const LOOPS: usize = 6;

pub(super) fn loops(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    let source = stage.source;
    let [forces, deformations] =
        ["link_force", "link_deformation"].map(|name| stage.envelope(name, Entity::Link, 6));
    let area = |(force, deformation): ([f64; 2], [f64; 2])| {
        (force[1] - force[0]) * (deformation[1] - deformation[0])
    };
    let areas: Vec<_> = forces?.into_iter().zip(deformations?).map(area).collect();
    let mut places: Vec<_> = (0..areas.len()).filter(|&place| areas[place] > 0.0).collect();
    places.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    // A loop through fewer than three rows is only a straight line.
    let Some(&first) = places.first().filter(|_| stage.is_dynamic() || stage.progress.len() > 2) else {
        return Ok(());
    };
    places.retain(|&place| areas[place] > 1e-8 * areas[first]);
    html.heading("Links with the largest loops");
    let history = |name| stage.history(name, Entity::Link, 6);
    let (Some(force), Some(deformation)) = (history("link_force")?, history("link_deformation")?) else {
        html.note(
            "Loops need the `link_force` and `link_deformation` histories, which this stage did not write.",
        );
        return Ok(());
    };
    let wanted: Vec<_> = places.iter().take(LOOPS).map(|place| (place / 6, place % 6)).collect();
    let (forces, deformations) = (force.columns(&wanted)?, deformation.columns(&wanted)?);
    let plot = |(k, &(link, component)): (usize, &(usize, usize))| {
        let (sense, name) = if component < 3 { ("along", "Force") } else { ("about", "Moment") };
        let axis = ["x", "y", "z"][component % 3];
        let title = format!("Link {}, {sense} local {axis}", source.structure.link_ids[link]);
        let x = with_unit("Deformation", source.movement_unit(component));
        let y = with_unit(name, &source.force_unit(component));
        Plot::new(title, x, y).line("", pairs(&deformations[k], &forces[k]))
    };
    html.plots(if wanted.len() < 3 { 2 } else { 3 }, wanted.iter().enumerate().map(plot).collect());
    Ok(())
}
