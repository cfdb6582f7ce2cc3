//! The least and greatest displacements, member forces and reactions of a stage.

use honegumi_model::{Component, Dof};

use crate::page::html::Html;
use crate::source::{Entity, Read, Stage};
use crate::text::number;

const REACTIONS: [&str; 6] = ["fx", "fy", "fz", "mx", "my", "mz"];

pub(super) fn table(html: &mut Html, stage: &Stage<'_>) -> Read<()> {
    let (source, structure) = (stage.source, &stage.source.structure);
    let mut rows = Vec::new();
    for (field, title, entity, each, names) in [
        ("displacement", "Displacement", Entity::Node, 6, &Dof::NAMES[..3]),
        ("member_force", "Member end force", Entity::Member, 12, &Component::NAMES[..]),
        ("reaction", "Reaction", Entity::Support, 6, &REACTIONS[..]),
    ] {
        let bounds = stage.envelope(field, entity, each)?;
        let scale = super::largest(bounds.as_flattened());
        let place = |entry: usize| match entity {
            Entity::Member => {
                format!("member {}, end {}", structure.member_ids[entry / 2], ["i", "j"][entry % 2])
            }
            Entity::Support => format!("node {}", structure.node_ids[structure.supports[entry].0]),
            _ => format!("node {}", structure.node_ids[entry]),
        };
        for (component, name) in names.iter().enumerate() {
            let values = |bound: usize| bounds.chunks(6).map(move |six| six[component][bound]).zip(0..);
            let least = values(0).min_by(|a, b| a.0.total_cmp(&b.0));
            let greatest = values(1).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((least, greatest)) = least.zip(greatest) else { continue };
            if least.0.abs().max(greatest.0.abs()) <= 1e-10 * scale {
                continue;
            }
            let unit = if entity == Entity::Node {
                source.movement_unit(0).to_owned()
            } else {
                source.force_unit(component)
            };
            let cells = [least, greatest].map(|(value, entry)| match value {
                _ if value.abs() <= 1e-10 * scale => ["0".to_owned(), String::new()],
                _ => [number(value), place(entry)],
            });
            rows.push([format!("{title} {name} ({unit})")].into_iter().chain(cells.concat()).collect());
        }
    }
    if !rows.is_empty() {
        html.heading("Extremes over the stage");
        html.table(&["Quantity", "Least", "Where", "Greatest", "Where"], rows);
    }
    Ok(())
}
