//! Static stages and pushovers.

mod arc_length;
mod path;
mod pattern;
mod prescribed;
mod stability;

use std::sync::Arc;

use arc_length::ArcLength;
use honegumi_elements::FlowRule;
use honegumi_model::results::Status;
use honegumi_model::{Control, Geometry, Method, NodeDof, Stage, Static};
use honegumi_text::Diagnostic;
use path::Path;
use prescribed::Prescribed;

use super::{Ending, Run, Stepper, Turn};
use crate::archive::Archive;
use crate::record::layout::{NUMBER, Writer, Written, rounded, unit};
use crate::record::{History, spans};
use crate::solver::Fixed;
use crate::structure::{Loading, Structure, terms};
use crate::system::System;
use crate::vectors::add_scaled;

pub(crate) fn flow_rule(method: Method) -> FlowRule {
    match method {
        Method::Converged | Method::Modified => FlowRule::Exact,
        Method::Simple => FlowRule::Simple,
        Method::Corrected => FlowRule::Corrected,
    }
}

fn watched(stage: &Static) -> Option<NodeDof> {
    match stage.control {
        Control::Load => None,
        Control::Displacement(at) | Control::ArcLength { until: at, .. } => Some(at),
    }
}

/// Checks that the controlled freedom can move.
pub(crate) fn check(structure: &Structure, stage: &Stage, statics: &Static) -> Result<(), Diagnostic> {
    match watched(statics) {
        Some(NodeDof { node, dof })
            if terms(&structure.operator, 6 * node + dof as usize).all(|(_, share)| share == 0.0) =>
        {
            Err(stage.origin.error(
                format!(
                    "stage `{}` is controlled by {} of {}, which cannot move",
                    stage.name,
                    dof.name(),
                    structure.name_node(node)
                ),
                "choose a freedom that the loads move",
            ))
        }
        _ => Ok(()),
    }
}

enum Driver<'a> {
    Prescribed(Prescribed<'a>),
    ArcLength(ArcLength),
}

pub(crate) struct Statics<'a> {
    stage: &'a Static,
    path: Path<'a>,
    driver: Driver<'a>,
    settled: bool,
}

impl<'a> Statics<'a> {
    pub fn new(
        stage: &'a Stage,
        statics: &'a Static,
        mut system: System<'a>,
        fixed: Arc<Fixed>,
    ) -> Result<Self, Ending> {
        let structure = system.structure;
        let mut loading = Loading::new(structure, &statics.loads);
        if let Some(pattern) = statics.pattern {
            add_scaled(
                loading.nodal.as_flattened_mut(),
                1.0,
                pattern::loads(&mut system, pattern)?.as_flattened(),
            );
        }
        system.body.velocities.fill([0.0; 6]);
        system.step.rule = flow_rule(statics.method);
        let (driver, steps) = match statics.control {
            Control::ArcLength { until, value } => {
                (Driver::ArcLength(ArcLength::new(value, until.dof as usize >= 3, statics.steps)), None)
            }
            _ => (Driver::Prescribed(Prescribed::new(statics)), Some(statics.path.len() * statics.steps)),
        };
        let (control, watches_stability) = (watched(statics), structure.model.geometry != Geometry::Linear);
        let own = [
            Some(History::LoadFactor),
            control.map(|at| History::Control(at.dof as usize >= 3)),
            watches_stability.then_some(History::Pivots),
        ];
        let run =
            Run::new(stage, &stage.output, system, &own.into_iter().flatten().collect::<Vec<_>>(), steps);
        let tracked = watches_stability || steps.is_none() || statics.method == Method::Modified;
        let mut path = Path::new(run, fixed, loading, control, statics.method, tracked);
        if control.is_some() && path.size(&path.start.response) == 0.0 {
            return Err(Ending::failed(
                "the loads move nothing, so no displacement can control them; put them on free freedoms",
            ));
        }
        path.return_to_start(honegumi_elements::Flow::Accepted);
        path.run.recorder.pivots = path.start.pivots;
        Ok(Self { stage: statics, path, driver, settled: false })
    }
}

impl<'a> Stepper<'a> for Statics<'a> {
    fn run(&mut self) -> &mut Run<'a> {
        &mut self.path.run
    }

    fn turn(&mut self) -> Turn {
        if !std::mem::replace(&mut self.settled, true) && !self.path.settle() {
            return Turn::End(Ending::cannot_rest());
        }
        match &mut self.driver {
            Driver::Prescribed(driver) => driver.turn(&mut self.path),
            Driver::ArcLength(driver) => driver.turn(&mut self.path),
        }
    }

    fn fraction(&self) -> f64 {
        match &self.driver {
            Driver::Prescribed(driver) => self.path.run.steps as f64 / driver.steps() as f64,
            Driver::ArcLength(driver) => driver.fraction(&self.path),
        }
    }

    fn archive_own(&mut self, archive: &mut Archive) {
        self.path.archive(archive);
        archive.flag(&mut self.settled);
        match &mut self.driver {
            Driver::Prescribed(driver) => driver.archive(archive),
            Driver::ArcLength(driver) => driver.archive(archive),
        }
    }

    fn conclude(&mut self, _: Status, writer: &mut Writer) -> Written {
        let (factor, run) = (self.path.factor(), &mut self.path.run);
        let (unit, meaning) = if self.stage.pattern.is_some() {
            (unit(&writer.units, "F"), "the base shear")
        } else {
            (String::new(), "")
        };
        run.remarks.figure("load_factor", factor, unit, meaning.into());
        match &self.driver {
            Driver::Prescribed(Prescribed { mechanism: Some(mechanism), .. }) => {
                mechanism.write(run.system.structure, factor, writer, &mut run.remarks)?
            }
            Driver::Prescribed(_) => {}
            Driver::ArcLength(driver) => writer.reals(
                "limit_points",
                &[("limit", driver.limits.len())],
                NUMBER,
                driver.limits.clone(),
            )?,
        }
        if self.stage.method == Method::Modified {
            let percent = rounded(100.0 * self.path.unbalance, 2);
            run.remarks.warnings.push(format!("the modified method does not iterate: its rows are out of equilibrium by up to {percent} % of the loads"));
        }
        let steady = !self.path.loading.has_span_loads(run.system.structure);
        run.remarks.warnings.extend(spans::warning(&run.system, steady));
        run.system.body.loading.assign(&run.system.loading);
        Ok(())
    }
}
