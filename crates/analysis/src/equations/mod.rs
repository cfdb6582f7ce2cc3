//! The equations of one step: the unbalanced force at a trial movement, its tangent, and its acceptance.
//!
//! With `Δu` the movement from the committed state, `P` the loads, `F` the forces that the elements resist
//! with, damping included, and `Tᵀ` what passes forces from constrained freedoms to the equations,
//!
//! ```text
//! r(Δu) = Tᵀ·(P − F(u₀ + Δu) + f₀ − m·M·Δu) − Σ c·(c·u̇)
//! ```
//!
//! The last three terms belong to time steps alone; see [`Inertia`].

mod access;
mod drag;
mod inertia;
mod nodes;
mod small_movement;
mod tangent;

use std::sync::Arc;
use std::time::Instant;

use drag::Drag;
use honegumi_elements::{Archive, Clock, MovingLoads, Rates, Step, Trial, VelocityProbe, Work};
use honegumi_model::SpanLoad;
pub(crate) use inertia::{DampingFactors, Inertia, Motion};
pub use nodes::Kinematic;

use crate::effort::{Activity, Meter};
use crate::loads::Loading;
use crate::state::CommittedState;
use crate::structure::{Configuration, Keys, Structure};
use crate::vectors::{Nodal, add_scaled, dot, update_both};

/// A structure in a committed state, with a trial of its next step.
///
/// [`residual`](Self::residual) tries a movement and changes nothing that lasts; only
/// [`commit`](Self::commit) does. So a failed attempt needs no rollback.
pub(crate) struct StepEquations {
    structure: Arc<Structure>,
    state: CommittedState,
    step: Step,
    /// The loads at the end of the step.
    loading: Loading,
    /// Whether those on the nodes may differ from the ones in place.
    has_added_loads: bool,
    inertia: Option<Inertia>,
    damping_factors: Option<DampingFactors>,
    /// Only while a static stage relaxes.
    drag: Option<Drag>,
    /// From the committed configuration to the trial one.
    movement: Vec<Nodal>,
    trial: Configuration,
    /// The elements' nodal forces: with damping after a trial, without it after a commit.
    element_forces: Vec<Nodal>,
    /// The sum of those at each node in the last trial.
    resisting: Vec<Nodal>,
    /// The unbalanced force at each node in the last trial, the followers' added to their masters'.
    unbalance: Vec<Nodal>,
    scratch: Vec<Nodal>,
    meter: Meter,
}

impl StepEquations {
    pub fn new(structure: Arc<Structure>, state: CommittedState) -> Self {
        let zeros = vec![[0.0; 6]; structure.nodes()];
        let mut equations = Self {
            step: Step::default(),
            loading: state.loading.clone(),
            has_added_loads: false,
            inertia: None,
            damping_factors: None,
            drag: None,
            trial: state.configuration.clone(),
            state,
            element_forces: vec![[0.0; 6]; structure.elements.force_rows()],
            movement: zeros.clone(),
            resisting: zeros.clone(),
            scratch: zeros.clone(),
            unbalance: zeros,
            meter: Meter::start(),
            structure,
        };
        equations.load_elements();
        equations.revert_to_committed();
        equations
    }

    /// The structure before any load.
    pub fn unloaded(structure: &Arc<Structure>) -> Self {
        Self::new(structure.clone(), CommittedState::new(structure))
    }

    /// Sets the loads at the end of the step: those in place, and each of `added` times its factor.
    pub fn load<'a>(&mut self, added: impl IntoIterator<Item = (f64, &'a Loading)>) {
        if std::mem::take(&mut self.has_added_loads) {
            self.loading.assign(&self.state.loading);
        } else {
            self.loading.settlements.copy_from_slice(&self.state.loading.settlements);
        }
        let mut on_elements = false;
        for (factor, loading) in added {
            self.loading.add(factor, loading);
            self.has_added_loads = true;
            on_elements |= loading.has_span_loads(&self.structure);
        }
        if on_elements {
            self.load_elements();
        }
    }

    /// Adds the `loads` of vehicles to those that [`load`](Self::load) has just set, in place of any before.
    pub fn add_traffic(&mut self, loads: &[SpanLoad]) {
        self.has_added_loads = true;
        self.load_elements();
        let unmoved = self.structure.unmoved();
        let Loading { factors, shares, .. } = &mut self.loading;
        let moving = MovingLoads { loads, load_factors: factors, unmoved: unmoved.as_ref() };
        self.structure
            .elements
            .for_each(&mut self.state.elements, |set, state| set.add_moving_loads(state, moving, shares));
    }

    fn load_elements(&mut self) {
        let factors = &self.loading.factors;
        self.structure
            .elements
            .for_each(&mut self.state.elements, |set, state| set.set_loads(state, factors));
    }

    /// The unbalanced force on each equation after they move by `increment`.
    pub fn residual(&mut self, increment: &[f64], residual: &mut [f64]) {
        self.displace(increment);
        let start = Instant::now();
        let probe = self.inertia.as_mut().and_then(|inertia| {
            Some(VelocityProbe { time: inertia.probe_time.take()?, configuration: inertia.probe.as_ref() })
        });
        let trial = Trial { configuration: self.trial.as_ref(), step: self.step, probe };
        self.structure.elements.evaluate(&mut self.state.elements, trial, &mut self.element_forces);
        self.balance();
        self.meter.charge(Activity::Elements, start);
        self.structure.freedoms.pick(&self.unbalance, residual);
        if let Some(drag) = &mut self.drag {
            drag.add_force(increment, residual);
        }
        if let (Some(inertia), Some(rates)) = (&self.inertia, self.step.rates) {
            for (dashpot, rate) in inertia.dashpots.iter().zip(&inertia.dashpot_rates) {
                add_scaled(residual, -rate - rates.per_displacement * dot(dashpot, increment), dashpot);
            }
        }
    }

    /// Moves the equations by `increment` from the committed state, and the supports as the loads say.
    fn displace(&mut self, increment: &[f64]) {
        let structure = &self.structure;
        let committed = &self.state.configuration;
        for (support, settlement) in structure.model.supports.iter().zip(&self.loading.settlements) {
            let reached = support.local(committed.displacements[support.node]);
            let remaining = std::array::from_fn(|k| settlement[k] - reached[k]);
            self.movement[support.node] = support.global(support.only_held(remaining));
        }
        structure.freedoms.put(increment, &mut self.movement);
        structure.constraints.follow(committed, &mut self.movement, self.trial.is_large());
        self.trial.follow(committed, &self.movement);
    }

    /// Sums the elements' forces at the nodes, and sets them against the loads and the inertia.
    fn balance(&mut self) {
        let Self { structure, element_forces, resisting, unbalance, loading, inertia, movement, .. } = self;
        let inertia = inertia.as_ref();
        update_both(
            resisting,
            unbalance,
            #[inline(always)]
            |nodes, resisting, unbalance| {
                structure.sum_from_node(element_forces, nodes.start, resisting);
                let [loads, masses, movement] = [&loading.nodal, &structure.mass, &*movement]
                    .map(|all| all[nodes.clone()].as_flattened());
                let terms = unbalance.as_flattened_mut().iter_mut().zip(loads).zip(resisting.as_flattened());
                let Some(inertia) = inertia else {
                    return terms.for_each(|((sum, load), resisting)| *sum = load - resisting);
                };
                let per_mass = inertia.per_mass;
                let motion = inertia.forces[nodes].as_flattened().iter().zip(masses).zip(movement);
                for (((sum, load), resisting), ((force, mass), moved)) in terms.zip(motion) {
                    *sum = load - resisting + (force - per_mass * mass * moved);
                }
            },
        );
        if let (Some(inertia), Some(rates)) = (inertia, self.step.rates) {
            for &(node, excess) in inertia.excess_damping.iter() {
                for k in 0..6 {
                    let velocity = inertia.velocities[node][k] + rates.per_displacement * movement[node][k];
                    unbalance[node][k] -= excess * structure.mass[node][k] * velocity;
                }
            }
            let per_coupled_mass = |nodes, node: usize| {
                let excess = inertia.mass_damping_between(nodes) - inertia.mass_damping;
                std::array::from_fn(|k| {
                    let velocity = inertia.velocities[node][k] + rates.per_displacement * movement[node][k];
                    inertia.per_mass * movement[node][k] + excess * velocity
                })
            };
            structure.coupled_mass.for_each_product(per_coupled_mass, |node, force| {
                (0..6).for_each(|k| unbalance[node][k] -= force[k]);
            });
        }
        structure.constraints.collect_with_sway(&self.trial, unbalance);
    }

    /// The equations' share of nodal `forces` at the trial configuration.
    pub fn reduce(&mut self, forces: &[Nodal], values: &mut [f64]) {
        self.scratch.copy_from_slice(forces);
        self.structure.constraints.collect(&self.trial, &mut self.scratch);
        self.structure.freedoms.pick(&self.scratch, values);
    }

    /// Makes the last trial the committed state, at this time or load factor.
    pub fn commit(&mut self, time: f64) -> Work {
        let work = self.commit_elements(Some(Clock { step: self.meter.steps as f64, time }));
        std::mem::swap(&mut self.state.configuration, &mut self.trial);
        self.state.update_rotation_vectors(&self.movement);
        self.step.extrapolation = 0.0;
        self.meter.steps += 1;
        work
    }

    /// Forgets the last trial, and finds the forces and the strain energy of the committed state, at rest.
    pub fn revert_to_committed(&mut self) -> Work {
        self.structure.elements.for_each(&mut self.state.elements, |set, state| set.discard_trial(state));
        self.step.extrapolation = 0.0;
        self.movement.fill([0.0; 6]);
        self.trial.follow(&self.state.configuration, &self.movement);
        let rates = self.step.rates;
        let inertia = self.inertia.take();
        self.step.rates = rates.map(|rates| Rates { damping: 0.0, ..rates });
        let work = self.commit_elements(None);
        self.balance();
        self.step.rates = rates;
        self.inertia = inertia;
        work
    }

    fn commit_elements(&mut self, clock: Option<Clock>) -> Work {
        let trial = Trial { configuration: self.trial.as_ref(), step: self.step, probe: None };
        let elements = &self.structure.elements;
        self.meter.time(Activity::Elements, || {
            elements.commit(&mut self.state.elements, trial, clock, &mut self.element_forces)
        })
    }

    /// Saves or restores the committed state alone.
    pub fn archive_state(&mut self, archive: &mut Archive, keys: &Keys) {
        self.has_added_loads |= archive.is_restoring();
        self.state.archive(&self.structure, archive, keys);
    }

    /// Saves or restores what a stage changes.
    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys) {
        archive.group("state", |archive| self.archive_state(archive, keys));
        archive.group("loads", |archive| self.loading.archive(archive, keys));
        archive.group("effort", |archive| self.meter.archive(archive));
        if let Some(inertia) = &mut self.inertia {
            archive.rows(&keys.nodes, "acceleration", &mut inertia.accelerations);
            archive.array("ground_acceleration", &mut inertia.ground);
            archive.array("frame_velocity", &mut inertia.frame_velocity);
        }
        if archive.is_restoring() {
            self.load_elements();
        }
    }
}
