//! A stage as a time series for ParaView. Each member is one cell, and the links, walls and plates follow.

mod cells;
pub(super) mod collection;
mod file;

use std::path::Path;

use honegumi_model::results::Status;

use super::{Exported, Selection};
use crate::output::Fault;
use crate::source::{Bending, Entity, Stage, Wire};
use crate::text::count;
use cells::Cells;
use file::{Grid, On, When};

/// A grid being filled from a stage.
struct Series<'a> {
    stage: &'a Stage<'a>,
    wire: Wire<'a>,
    grid: Grid,
    warnings: Vec<String>,
}

pub(super) fn write(stage: &Stage<'_>, selection: &Selection, path: &Path) -> Result<Exported, Fault> {
    let (source, structure) = (stage.source, &stage.source.structure);
    let Selection { fields, nodes, members, links, components, .. } = selection;
    if fields.len() + nodes.len() + members.len() + links.len() + components.len() > 0 {
        let cause = "`--field`, `--node`, `--member`, `--link` and `--component` apply only to CSV";
        return Err(source.origin.error(cause, "leave them out, and choose arrays in ParaView").into());
    }
    let (values, clock) = if stage.has_modes() {
        let values = stage.eigenvalues()?;
        let numbers = (1..=values.len()).map(|mode| mode as f64).collect();
        (values, numbers)
    } else {
        (stage.progress.clone(), stage.clock())
    };
    let mut rows = selection.rows(values.len());
    if rows.is_empty() {
        let cause = format!("stage {} ended before it had any result", stage.summary.name);
        return Err(source.origin.error(cause, "choose another with `--stage`").into());
    }
    let stepped = [
        "shape",
        "displacement",
        "velocity",
        "acceleration",
        "member_force",
        "hinge_state",
        "link_force",
        "wall_force",
        "plate_force",
    ];
    if !stepped.iter().any(|name| stage.has(name)) {
        rows.drain(..rows.len() - 1);
    }

    let wire = Wire::new(structure);
    let times: Vec<_> = rows.iter().map(|&row| clock[row]).collect();
    let grid = Grid::create(path, &wire.points, &cells::connect(structure, &wire), wire.faces.len(), &times)?;
    let mut series = Series { stage, wire, grid, warnings: Vec::new() };
    let name = if stage.summary.kind == "modal" { "period" } else { stage.progress_name() };
    for (step, &row) in rows.iter().enumerate() {
        let complete = i32::from(stage.summary.status == Status::Complete);
        series.grid.scalars(On::Field, name, When::Step(step), &[values[row]])?;
        series.grid.scalars(On::Field, "stage_complete", When::Step(step), &[complete])?;
    }
    let mut ids = structure.node_ids.clone();
    ids.resize(series.wire.points.len(), -1);
    series.grid.scalars(On::Point, "node_id", When::Always, &ids)?;
    series.shapes()?;
    series.motion(&rows)?;
    Cells::new(structure).write(&mut series, &rows)?;
    let contents = format!("{}, {}", count(rows.len(), "step"), count(series.wire.points.len(), "point"));
    series.grid.close()?;
    Ok(Exported { contents, warnings: series.warnings })
}

impl<'a> Series<'a> {
    /// A history, with a warning if it is `expected` and absent, or if it lacks some entities.
    fn history(
        &mut self,
        name: &str,
        entity: Entity,
        each: usize,
        expected: bool,
    ) -> Result<Option<crate::source::History<'a>>, Fault> {
        let history = self.stage.history(name, entity, each)?;
        match &history {
            Some(history) if !history.is_whole() => {
                self.warnings.push(format!(
                    "`output` wrote `{name}` for only part of the model; the rest has no value."
                ));
            }
            // A spectrum stage has peaks, and takes no `output.fields`.
            None if self.stage.summary.kind == "spectrum" => {}
            None if expected && !self.stage.has_modes() && self.stage.count(entity) > 0 => {
                self.warnings.push(format!(
                    "The stage has no `{name}` history; `output.fields` in the model asks for one."
                ));
            }
            _ => {}
        }
        Ok(history)
    }

    /// The shapes of the nearest modal and buckling stages, looking back first, and this stage's mechanism.
    fn shapes(&mut self) -> Result<(), Fault> {
        let stages = self.stage.source.stages()?;
        let (before, after) = stages.split_at(self.stage.index + 1);
        for (kind, prefix) in [("modal", "mode"), ("buckling", "buckling")] {
            let found = before
                .iter()
                .rev()
                .chain(after)
                .find(|stage| stage.summary.kind == kind && stage.has("shape"));
            let Some(stage) = found else { continue };
            for mode in 0..stage.eigenvalues()?.len() {
                let shape = self.wire.displace(&stage.shape(mode)?, Bending::Small);
                self.grid.vectors(&format!("{prefix}_{}", mode + 1), When::Always, &shape)?;
            }
        }
        if let Some(rates) = self.stage.array("mechanism/displacement", Entity::Node, 6)? {
            self.grid.vectors("mechanism", When::Always, &self.wire.displace(&rates, Bending::Rigid))?;
        }
        Ok(())
    }

    fn motion(&mut self, rows: &[usize]) -> Result<(), Fault> {
        let stage = self.stage;
        let history = self.history("displacement", Entity::Node, 6, true)?;
        let last = stage.array("final_displacement", Entity::Node, 6)?;
        let bending = if stage.has_modes() { Bending::Small } else { stage.source.bending() };
        for (step, &row) in rows.iter().enumerate() {
            let nodal = match (&history, &last) {
                _ if stage.has_modes() => stage.shape(row)?,
                (Some(history), _) => history.row(row)?,
                (None, Some(last)) if rows == [stage.progress.len() - 1] => last.clone(),
                _ => break,
            };
            self.grid.vectors("displacement", When::Step(step), &self.wire.displace(&nodal, bending))?;
            self.grid.vectors("rotation", When::Step(step), &self.wire.spread(&nodal, 3))?;
        }
        for name in ["velocity", "acceleration"] {
            let Some(history) = self.history(name, Entity::Node, 6, false)? else { continue };
            for (step, &row) in rows.iter().enumerate() {
                self.grid.vectors(name, When::Step(step), &self.wire.spread(&history.row(row)?, 0))?;
            }
        }
        if let Some(last) = last {
            self.grid.vectors("final_displacement", When::Always, &self.wire.displace(&last, bending))?;
        }
        let bounds = stage.envelope("displacement", Entity::Node, 6)?;
        if !bounds.is_empty() {
            let peaks: Vec<_> = bounds.iter().map(|bounds| bounds[1].max(-bounds[0])).collect();
            self.grid.vectors("peak_displacement", When::Always, &self.wire.spread(&peaks, 0))?;
        }
        Ok(())
    }
}
