//! The modes of vibration and the buckling shapes of the present state.

use honegumi_elements::Flow;
use honegumi_model::Combination;

use super::refine::settled_buckling;
use super::{Phase, Simulation, SimulationError};
use crate::equations::StepEquations;
use crate::modes::buckling::{Buckling, BucklingMode};
use crate::modes::vibration::{self, Vibration};
use crate::outcome::Ending;
use crate::state::Mode;
use crate::vectors::Nodal;

/// A mode of vibration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VibrationMode {
    /// In radians a second; zero for a mechanism or a rigid-body motion.
    pub circular_frequency: f64,
    /// The movement of each of the model's nodes, with unit modal mass.
    pub shape: Vec<Nodal>,
    /// Its participation in ground motion along x, y and z.
    pub participation: [f64; 3],
}

/// A shape in which the structure buckles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BucklingShape {
    /// The factor on the loads at which it does.
    pub load_factor: f64,
    /// The movement of each of the model's nodes, at a largest translation of 1.
    pub shape: Vec<Nodal>,
}

impl Simulation {
    /// The lowest `count` modes on the present tangent. A stage under way goes on undisturbed. Between stages
    /// this is a modal stage, whose modes later stages refer to.
    pub fn modes(&mut self, count: usize) -> Result<Vec<VibrationMode>, SimulationError> {
        let found = match self.phase {
            Phase::Resting(_) => self.find_modes(count)?,
            _ => vibration::on_tangent(&mut self.copy_at_rest(), Flow::Accepted, count, count)?,
        };
        let equations = self.equations();
        let structure = equations.structure();
        let describe = |mode: &Mode| {
            let mut shape = structure.expand(&equations.state().configuration, &mode.shape);
            let participation = vibration::participation(structure, &shape);
            shape.truncate(structure.model.nodes.len());
            VibrationMode { circular_frequency: mode.frequency, shape, participation }
        };
        Ok(found.modes.iter().map(describe).collect())
    }

    /// The lowest `count` buckling shapes under `loads`, on top of the loads in place, or as many as there are.
    pub fn buckling(
        &mut self,
        loads: &Combination,
        count: usize,
    ) -> Result<Vec<BucklingShape>, SimulationError> {
        let nodes = self.model().nodes.len();
        let shapes = self.find_buckling(loads, count)?.modes.into_iter();
        Ok(shapes
            .map(|BucklingMode { load_factor, shape }| BucklingShape {
                load_factor,
                shape: shape[..nodes].to_vec(),
            })
            .collect())
    }

    /// Ends any stage and finds modes. Later stages refer to them, unless yielding or slack has softened them so far
    /// that damping anchored to them would freeze the structure once it unloads.
    pub(crate) fn find_modes(&mut self, count: usize) -> Result<Vibration, Ending> {
        self.elastic = None;
        let equations = self.come_to_rest();
        equations.restart_meter();
        let found = vibration::on_tangent(equations, Flow::Accepted, count, count)?;
        if !found.softened {
            equations.keep_modes(found.modes.clone());
        }
        Ok(found)
    }

    pub(crate) fn find_buckling(&mut self, loads: &Combination, count: usize) -> Result<Buckling, Ending> {
        self.elastic = None;
        settled_buckling(self.copy_at_rest(), loads, count)
    }

    /// The present state under the present loads, apart from any stage.
    pub(crate) fn copy_at_rest(&self) -> StepEquations {
        let equations = self.equations();
        let mut state = equations.state().clone();
        state.loading.assign(equations.loading());
        StepEquations::new(equations.structure().clone(), state)
    }
}
