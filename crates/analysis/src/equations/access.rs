//! What the floors above may read of the equations, and the few things that they may change.

use std::sync::Arc;

use honegumi_elements::{Accepted, FlowRule, Hinge, HingeReading, InteriorPoint, Step};
use honegumi_model::results::Effort;

use super::{Inertia, StepEquations};
use crate::effort::Meter;
use crate::loads::Loading;
use crate::state::{CommittedState, Mode, translated};
use crate::structure::{Configuration, Structure};
use crate::vectors::Nodal;

impl StepEquations {
    pub fn structure(&self) -> &Arc<Structure> {
        &self.structure
    }

    pub fn state(&self) -> &CommittedState {
        &self.state
    }

    pub fn into_state(self) -> CommittedState {
        self.state
    }

    /// The committed state as elements see it.
    pub fn accepted(&self) -> Accepted<'_> {
        Accepted { configuration: self.state.configuration.as_ref(), load_factors: &self.loading.factors }
    }

    pub fn step(&self) -> Step {
        self.step
    }

    /// The loads at the end of the step.
    pub fn loading(&self) -> &Loading {
        &self.loading
    }

    /// Absent outside a dynamic stage.
    pub fn inertia(&self) -> Option<&Inertia> {
        self.inertia.as_ref()
    }

    /// A node's velocity as results show it.
    #[inline]
    pub fn velocity(&self, node: usize) -> Nodal {
        let frame = self.inertia.as_ref().map_or([0.0; 3], |inertia| inertia.frame_velocity);
        translated(self.state.velocities[node], frame)
    }

    /// The movement of the last trial, or of the step just committed.
    pub fn movement(&self) -> &[Nodal] {
        &self.movement
    }

    /// The configuration of the last trial. After a commit it is the one before that step.
    pub fn trial(&self) -> &Configuration {
        &self.trial
    }

    /// The elements' nodal forces: with damping after a trial, without it after a commit.
    pub fn element_forces(&self) -> &[Nodal] {
        &self.element_forces
    }

    /// The sum of the elements' forces at each node in the last trial.
    pub fn resisting(&self) -> &[Nodal] {
        &self.resisting
    }

    /// The unbalanced force at each node in the last trial, the followers' added to their masters'.
    pub fn unbalance(&self) -> &[Nodal] {
        &self.unbalance
    }

    pub fn read_hinge(&self, hinge: &Hinge) -> HingeReading {
        self.structure.elements.read_hinge(&self.state.elements, hinge)
    }

    /// The committed displacements at `points` of one member, unless it cannot be cut there.
    pub fn displacements_at(&self, points: &[InteriorPoint]) -> Option<Vec<Nodal>> {
        let mut sets = self.structure.elements.with_states(&self.state.elements);
        sets.find_map(|(set, state)| set.displacements_at(state, self.accepted(), points))
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    pub fn effort(&self) -> Effort {
        self.meter.effort()
    }

    pub fn restart_meter(&mut self) {
        self.meter = Meter::start();
    }

    /// See [`Step::extrapolation`].
    pub fn set_extrapolation(&mut self, share: f64) {
        self.step.extrapolation = share;
    }

    /// See [`Step::is_rough`].
    pub fn set_rough(&mut self, is_rough: bool) {
        self.step.is_rough = is_rough;
    }

    pub fn set_flow_rule(&mut self, rule: FlowRule) {
        self.step.rule = rule;
    }

    /// Sets a hinge's plastic increment, for a step with [`FlowRule::Imposed`].
    pub fn impose_flow(&mut self, hinge: &Hinge, flow: f64) {
        self.structure.elements.impose_flow(&mut self.state.elements, hinge, flow);
    }

    /// Sets every velocity to zero, and tells whether any was not.
    pub fn stop(&mut self) -> bool {
        let moving = self.state.velocities.iter().any(|velocity| *velocity != [0.0; 6]);
        self.state.velocities.fill([0.0; 6]);
        self.state.accelerations.clear();
        moving
    }

    /// Leaves the step's loads in place for later stages.
    pub fn keep_loads(&mut self) {
        self.state.loading.assign(&self.loading);
    }

    /// Leaves the accelerations of the last time step for the next stage to start with.
    pub fn keep_accelerations(&mut self) {
        if let Some(inertia) = self.inertia.take() {
            self.state.accelerations = inertia.accelerations;
        }
    }

    /// Takes the accelerations that the stage before left; zeros if it left none.
    pub fn take_accelerations(&mut self) -> Vec<Nodal> {
        let mut accelerations = std::mem::take(&mut self.state.accelerations);
        accelerations.resize(self.structure.nodes(), [0.0; 6]);
        accelerations
    }

    /// Leaves `modes` for later stages to refer to.
    pub fn keep_modes(&mut self, modes: Vec<Mode>) {
        self.state.modes = modes;
    }

    /// Starts the elements' envelopes afresh.
    pub fn clear_statistics(&mut self) {
        self.structure.elements.for_each(&mut self.state.elements, |set, state| set.clear_statistics(state));
    }

    /// Takes back every commit since `earlier` was the committed state.
    pub fn roll_back(&mut self, earlier: CommittedState) {
        self.state = earlier;
        self.has_added_loads = true;
        self.structure.elements.for_each(&mut self.state.elements, |set, state| set.discard_trial(state));
    }
}
