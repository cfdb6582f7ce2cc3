//! Lets the caller set the motion of nodes, and drive a dynamic stage step by step.

use honegumi_model::{NodeDof, StageKind};

use super::{Simulation, SimulationError, no_stage};
use crate::equations::Kinematic;
use crate::outcome::StepOutcome;
use crate::steppers::dynamic::Excitation;
use crate::vectors::Nodal;

impl Simulation {
    /// Takes a time step of `dt` that ends with this `excitation`. From then on the stage's own records and
    /// functions of time are set aside, and the loads of its last step stay in place when it ends.
    pub fn steer(&mut self, dt: f64, excitation: &Excitation) -> Result<StepOutcome, SimulationError> {
        let refuse = |cause: &str| Err(SimulationError::Usage(cause.into()));
        let StageKind::Dynamic(dynamic) = &self.stage().ok_or_else(no_stage)?.kind else {
            return refuse("only a dynamic stage can be steered");
        };
        if !dynamic.traffic.is_empty() {
            return refuse("a stage with `traffic` cannot be steered");
        }
        if excitation.forces.len() != dynamic.forces.len() {
            return refuse("give one factor for each row of the stage's `forces`");
        }
        let factors = excitation.forces.iter().flat_map(|row| [row.value, row.velocity, row.acceleration]);
        if !(dt > 0.0 && factors.chain(excitation.ground).chain([dt]).all(f64::is_finite)) {
            return refuse("a time step must be positive, and its excitation finite");
        }
        self.stepper().steer(dt, excitation);
        Ok(self.take_step(Some(dt)))
    }

    /// Ends any stage, and sets the displacement, velocity or acceleration of some freedoms. Supported ones and
    /// followers keep what their supports and masters give them.
    ///
    /// Elements are taken to a displacement in one step, whatever the loads. Accelerations last only into a stage
    /// whose `start` is `"carried"`.
    pub fn set_motion(
        &mut self,
        quantity: Kinematic,
        values: &[(NodeDof, f64)],
    ) -> Result<(), SimulationError> {
        if !values.iter().all(|(_, value)| value.is_finite()) {
            return Err(SimulationError::Usage("a node's motion must be finite".into()));
        }
        self.come_to_rest().set_motion(quantity, values);
        Ok(())
    }

    /// The force that holds a node against its own elements, its loads and the ground's acceleration of its mass,
    /// and if `in_motion` against its damping and the rest of its inertia too.
    ///
    /// At a support it is the reaction, but without what the node's followers pass to it.
    pub fn holding_force(&self, node: usize, in_motion: bool) -> Nodal {
        self.equations().holding_force(node, in_motion)
    }
}
