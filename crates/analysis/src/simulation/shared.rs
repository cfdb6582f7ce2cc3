//! Many simulations that go on from one state through one dynamic stage, and share its elastic factor.

use std::sync::Arc;

use honegumi_model::{Ground, Stage};

use super::{Phase, Simulation};
use crate::equations::StepEquations;
use crate::outcome::Ending;
use crate::steppers::dynamic::{Dynamics, Plan};

impl Simulation {
    /// What all runs of a dynamic `stage` from the present state share.
    pub(crate) fn plan(&mut self, stage: Arc<Stage>) -> Result<Arc<Plan>, Ending> {
        self.end();
        self.construct_next(&stage).map_err(|error| Ending::failed(error.to_string()))?;
        self.elastic = None;
        self.chosen_members.clone_from(&stage.output.members);
        Plan::new(Arc::new(self.standing(&stage)), &mut self.copy_at_rest()).map(Arc::new)
    }

    /// A copy in which the planned stage has begun under this `ground` motion.
    pub(crate) fn fork(&self, plan: &Arc<Plan>, ground: Vec<Ground>) -> Self {
        let equations = StepEquations::new(self.structure().clone(), self.equations().state().clone());
        let mut stepper = Dynamics::new(plan.clone(), equations, ground);
        stepper.shares_factor = plan.shares_solves();
        let phase = Phase::Running { stepper: Box::new(stepper), start: None };
        Self {
            phase,
            is_unloaded: false,
            stages_done: self.stages_done,
            resumed: None,
            elastic: None,
            construction: self.construction.clone(),
            chosen_members: self.chosen_members.clone(),
        }
    }
}
