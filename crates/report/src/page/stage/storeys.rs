//! Profiles over the height of a building.

use super::{by_direction, largest};
use crate::Plot;
use crate::page::html::Html;
use crate::plot::Stroke;
use crate::source::{Entity, Read, Stage};
use crate::text::{number, with_unit};

pub(super) fn profiles(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    let (source, levels) = (stage.source, &stage.source.structure.levels);
    let length = &source.results.length_unit;
    let shear = stage.array("storeys/peak_shear", Entity::Storey, 2)?.unwrap_or_default();
    let reactions = stage.envelope("reaction", Entity::Support, 6)?;
    // Under gravity alone the profiles would show only round-off.
    if shear.is_empty() || largest(&shear) <= 1e-4 * largest(reactions.as_flattened()) {
        return Ok(());
    }
    let quantities = [
        ("peak_drift_ratio", "Peak storey drift", "Drift ratio", "%".to_owned(), 100.0),
        ("peak_shear", "Peak storey shear", "Shear", source.force_unit(0), 1.0),
        ("peak_overturning_moment", "Peak overturning moment", "Moment", source.force_unit(3), 1.0),
        ("residual_drift_ratio", "Drift at the last step", "Drift ratio", "%".to_owned(), 100.0),
        ("peak_column_drift_ratio", "Peak drift of any column", "Drift ratio", "%".to_owned(), 100.0),
        ("peak_floor_acceleration", "Peak floor acceleration", "Acceleration", format!("{length}/s²"), 1.0),
    ];
    let (mut plots, mut head, mut columns) = (Vec::new(), Vec::new(), Vec::new());
    for (name, title, label, unit, factor) in quantities {
        let Some(values) = stage.array(&format!("storeys/{name}"), Entity::Storey, 2)? else { continue };
        let along = |axis| values.chunks(2).map(|pair| factor * pair[axis]).collect::<Vec<f64>>();
        let values = [along(0), along(1)];
        let plot = Plot::new(title, with_unit(label, &unit), with_unit("Height", length));
        // The line of zero gives every profile the whole height.
        let plot = plot.series("", Stroke::Faint, None, levels.iter().map(|&level| [0.0, level]));
        plots.push(by_direction(plot, &values, |values| match label {
            "Acceleration" => super::pairs(values, &levels[1..]),
            "Moment" => super::pairs(values, levels),
            _ => staircase(values, levels),
        }));
        if matches!(name, "peak_drift_ratio" | "peak_shear" | "peak_floor_acceleration") {
            for (axis, values) in ["x", "y"].into_iter().zip(values).filter(|pair| largest(&pair.1) > 0.0) {
                head.push(with_unit(&format!("{title}, {axis}"), &unit));
                columns.push(values);
            }
        }
    }
    html.heading("Storeys");
    if levels.len() > 2 {
        html.profiles(3, plots);
    }
    let top = with_unit("Top", length);
    let head: Vec<_> = ["Storey", &top].into_iter().chain(head.iter().map(String::as_str)).collect();
    let row = |storey: usize| {
        let values = columns.iter().map(|column| column[storey]);
        [(storey + 1).to_string()]
            .into_iter()
            .chain([levels[storey + 1]].into_iter().chain(values).map(number))
            .collect()
    };
    html.table(&head, (0..levels.len() - 1).rev().map(row));
    Ok(())
}

/// Values that each hold over the height of their storey.
pub(in crate::page) fn staircase(values: &[f64], levels: &[f64]) -> Vec<[f64; 2]> {
    values
        .iter()
        .zip(levels.windows(2))
        .flat_map(|(&value, ends)| [[value, ends[0]], [value, ends[1]]])
        .collect()
}
