//! One dataset as columns: one of its axes runs down the table, and the others across it.

use honegumi_model::results::Layout;

use super::axis::{Axis, is_history};
use crate::export::Selection;
use crate::source::{Entity, Read, Stage};
use crate::text::with_unit;

pub(super) struct Field {
    pub layout: Layout,
    pub axes: Vec<Axis>,
    /// The axis that runs down the table.
    down: usize,
    pub columns: Vec<Column>,
    /// Whether it lacks entities that were not chosen here, but never written.
    pub is_partial: bool,
    /// All the values, unless it is a history, which is read a row at a time.
    whole: Vec<f64>,
}

pub(super) struct Column {
    pub name: String,
    /// Its place among the values, for the first entry down the table.
    offset: usize,
    unit: String,
}

impl Field {
    pub fn new(stage: &Stage<'_>, name: &str, selection: &Selection) -> Read<Self> {
        let source = stage.source;
        let layout = source.results.layout(&stage.path(name))?;
        if layout.shape.is_empty() || layout.axes.len() != layout.shape.len() {
            return Err(source.damaged(&layout.path));
        }
        let axes = (0..layout.shape.len()).map(|place| Axis::new(stage, &layout, place, selection));
        let axes = axes.collect::<Read<Vec<_>>>()?;
        let history = is_history(&layout);
        let down = axes.iter().position(|axis| !history && axis.entity != Entity::Whole).unwrap_or(0);
        let unit = |component: Option<usize>| match (name.rsplit('/').next(), component) {
            (Some("hinge_force"), Some(component)) => Some(source.force_unit(component)),
            (Some("hinge_deformation"), Some(component)) => Some(source.movement_unit(component).to_owned()),
            _ => None,
        };
        let only_unit = layout.units.first().filter(|_| layout.units.len() == 1).cloned().unwrap_or_default();
        let mut columns = vec![Column { name: name.to_owned(), offset: 0, unit: only_unit }];
        for (place, axis) in axes.iter().enumerate().filter(|&(place, _)| place != down) {
            let stride = stride(&layout, place);
            let own_units = place + 1 == axes.len() && layout.units.len() > 1;
            let pairs =
                columns.iter().flat_map(|column| axis.entries.iter().map(move |entry| (column, entry)));
            let longer = pairs.map(|(column, entry)| Column {
                name: format!("{} {}", column.name, entry.name),
                offset: column.offset + entry.index * stride,
                unit: unit(entry.component)
                    .or_else(|| layout.units.get(entry.index).filter(|_| own_units).cloned())
                    .unwrap_or_else(|| column.unit.clone()),
            });
            columns = longer.collect();
        }
        columns.iter_mut().for_each(|column| column.name = with_unit(&column.name, &column.unit));
        let unchosen = selection.nodes.is_empty() && selection.members.is_empty();
        let short = |(axis, &length): (&Axis, &usize)| {
            axis.entity != Entity::Whole && length < stage.count(axis.entity)
        };
        let is_partial = unchosen && axes.iter().zip(&layout.shape).any(short);
        let whole = if history { Vec::new() } else { source.results.reals(&layout.path)? };
        Ok(Self { layout, axes, down, columns, is_partial, whole })
    }

    pub fn rows(&self) -> &Axis {
        &self.axes[self.down]
    }

    pub fn is_history(&self) -> bool {
        is_history(&self.layout)
    }

    /// The values of its columns at one index of the axis that runs down.
    pub fn values(&self, stage: &Stage<'_>, index: usize) -> Read<Vec<f64>> {
        let pick = |values: &[f64]| self.columns.iter().map(|column| values[column.offset]).collect();
        Ok(if self.is_history() {
            pick(&stage.source.results.rows(&self.layout.path, index..index + 1)?)
        } else {
            pick(&self.whole[index * stride(&self.layout, self.down)..])
        })
    }
}

fn stride(layout: &Layout, place: usize) -> usize {
    layout.shape[place + 1..].iter().product()
}
