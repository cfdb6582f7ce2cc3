//! The energy balance. Each term comes from its own forces, and work is summed by the trapezoidal rule.

use glam::DVec3;
use honegumi_elements::Work;

use crate::equations::Inertia;
use crate::equations::StepEquations;
use crate::structure::Keys;
use crate::vectors::{Nodal, combine, dot_few, dot_here, in_pieces, sum_here, sum_of, update_and_sum};
use honegumi_elements::Archive;

/// The terms of the energy balance, since the start of a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Energies {
    /// The work of loads, of moved supports and of the ground's acceleration.
    pub input: f64,
    /// The change of kinetic energy, relative to the ground.
    pub kinetic: f64,
    /// The work of damping and dampers; in a static stage, what its jumps lose.
    pub damping: f64,
    /// The change of strain energy.
    pub elastic: f64,
    /// The work of hinges and hysteretic devices.
    pub plastic: f64,
    /// The input less the other four.
    pub imbalance: f64,
}

impl Energies {
    /// The terms in the order of a stage's `energy` dataset.
    pub fn to_array(self) -> [f64; 6] {
        [self.input, self.kinetic, self.damping, self.elastic, self.plastic, self.imbalance]
    }
}

#[derive(Clone)]
pub(crate) struct EnergyBalance {
    pub totals: Energies,
    initial_kinetic: f64,
    initial_elastic: f64,
    /// The strain energy that loads on elements hold between their nodes: at the start, and now.
    initial_load_energy: f64,
    load_energy: f64,
    /// The greatest size of any term so far.
    peak: f64,
    peak_imbalance: f64,
    /// The loads of the last step, with the supports' own forces.
    external: Vec<Nodal>,
    /// Its damping forces.
    damping: Vec<Nodal>,
}

/// The terms that the motion of the nodes adds in a time step.
struct OfMotion {
    /// The work of the old and the new damping forces through the step's movement.
    damping: f64,
    kinetic: f64,
}

/// `u̇ᵀ·M·u̇/2`.
fn kinetic(equations: &StepEquations) -> f64 {
    let structure = equations.structure();
    let velocities = &equations.state().velocities;
    let all = velocities.as_flattened();
    let lumped =
        sum_of(structure.mass.as_flattened(), all, all, |mass, velocity, _| mass * velocity * velocity);
    (lumped + structure.coupled_mass.square(|_| 1.0, velocities)) / 2.0
}

fn load_energy(equations: &StepEquations) -> f64 {
    let sets = equations.structure().elements.with_states(&equations.state().elements);
    sets.map(|(set, state)| set.load_energy(state, &equations.loading().factors)).sum()
}

impl EnergyBalance {
    /// Starts from equations that have just been reverted to their committed state.
    pub fn new(equations: &StepEquations, elastic: f64) -> Self {
        let zeros = vec![[0.0; 6]; equations.structure().nodes()];
        let initial_kinetic = kinetic(equations);
        let load_energy = load_energy(equations);
        let mut energy = Self {
            totals: Energies::default(),
            initial_kinetic,
            initial_elastic: elastic,
            initial_load_energy: load_energy,
            load_energy,
            peak: initial_kinetic,
            peak_imbalance: 0.0,
            external: zeros.clone(),
            damping: zeros,
        };
        if equations.inertia().is_some() {
            energy.find_external(equations);
        } else {
            // Whatever unbalance an earlier stage left is a load that this one takes away.
            let (resisting, shares) =
                (equations.resisting().as_flattened(), equations.loading().shares.as_flattened());
            combine(energy.external.as_flattened_mut(), resisting, shares, |_, force, share| force + share);
        }
        energy
    }

    /// Adds a step that was just committed, and leaves the sums of its undamped element forces in `structural`. A
    /// force that goes from `f₀` to `f` does the work `(f₀ + f)ᵀ·Δu/2`.
    pub fn add(&mut self, equations: &StepEquations, structural: &mut [Nodal], work: Work) {
        let external = self.find_external(equations);
        let OfMotion { damping, kinetic } = if let Some(inertia) = equations.inertia() {
            self.find_damping(equations, inertia, structural)
        } else {
            equations.structure().sum_at_nodes(equations.element_forces(), structural);
            OfMotion { damping: 0.0, kinetic: kinetic(equations) }
        };
        let load_energy = load_energy(equations);
        let load_work = load_energy - std::mem::replace(&mut self.load_energy, load_energy);
        let stored_by_loads = load_energy - self.initial_load_energy;
        let totals = &mut self.totals;
        totals.input = totals.input + external / 2.0 + work.loads + load_work;
        totals.kinetic = kinetic - self.initial_kinetic;
        totals.damping = totals.damping + damping / 2.0 + work.damping;
        totals.elastic = work.elastic - self.initial_elastic + stored_by_loads;
        totals.plastic += work.plastic;
        totals.imbalance = totals.input - totals.kinetic - totals.damping - totals.elastic - totals.plastic;
        // A member that expands freely has two parts of strain energy that cancel, and their rounding remains.
        let terms =
            [totals.input, totals.kinetic, totals.damping, totals.elastic, totals.plastic, stored_by_loads];
        self.peak = terms.iter().fold(self.peak, |peak, energy| peak.max(energy.abs()));
        self.peak_imbalance = self.peak_imbalance.max(totals.imbalance.abs());
    }

    /// Takes the new damping forces. One pass over the nodes also sums the `structural` forces and the kinetic energy.
    fn find_damping(
        &mut self,
        equations: &StepEquations,
        inertia: &Inertia,
        structural: &mut [Nodal],
    ) -> OfMotion {
        let structure = equations.structure();
        let velocities = &equations.state().velocities;
        let movement = equations.movement();
        let mass_damping = inertia.mass_damping;
        let all = [equations.resisting(), &structure.mass, velocities, movement];
        let [mut damping, lumped] = in_pieces(
            structural,
            &mut self.damping,
            #[inline(always)]
            |nodes, undamped, forces| {
                structure.sum_from_node(equations.element_forces(), nodes.start, undamped);
                let forces = forces.as_flattened_mut();
                let undamped = &undamped.as_flattened()[..forces.len()];
                let [damped, masses, velocities, movement] =
                    all.map(|all| &all[nodes.clone()].as_flattened()[..forces.len()]);
                let before = dot_here(forces, movement);
                for k in 0..forces.len() {
                    forces[k] = damped[k] - undamped[k] + mass_damping * masses[k] * velocities[k];
                }
                let lumped = sum_here([masses, velocities, velocities], |mass, velocity, _| {
                    mass * velocity * velocity
                });
                [before + dot_here(forces, movement), lumped]
            },
        );
        for &(node, excess) in inertia.excess_damping.iter() {
            for k in 0..6 {
                let force = excess * structure.mass[node][k] * velocities[node][k];
                self.damping[node][k] += force;
                damping += force * movement[node][k];
            }
        }
        let damped = |nodes, node: usize| {
            velocities[node].map(|velocity| inertia.mass_damping_between(nodes) * velocity)
        };
        structure.coupled_mass.for_each_product(damped, |node, force| {
            (0..6).for_each(|k| self.damping[node][k] += force[k]);
            damping += dot_few(&force, &movement[node]);
        });
        OfMotion { damping, kinetic: (lumped + structure.coupled_mass.square(|_| 1.0, velocities)) / 2.0 }
    }

    /// Takes the new external forces, and gives the work of the old and the new through the step's movement.
    fn find_external(&mut self, equations: &StepEquations) -> f64 {
        let loading = equations.loading();
        let structure = equations.structure();
        let ground = equations.inertia().map_or([0.0; 6], Inertia::ground_at_node);
        let [mut work] = update_and_sum(
            &mut self.external,
            #[inline(always)]
            |range, forces| {
                let movement = equations.movement()[range.clone()].as_flattened();
                let before = dot_here(forces.as_flattened(), movement);
                for (force, node) in forces.iter_mut().zip(range) {
                    let (load, share, mass) =
                        (&loading.nodal[node], &loading.shares[node], &structure.mass[node]);
                    *force = std::array::from_fn(|k| load[k] + share[k] - mass[k] * ground[k]);
                }
                [before + dot_here(forces.as_flattened(), movement)]
            },
        );
        structure.coupled_mass.for_each_product(
            |_, _| ground,
            |node, force| {
                (0..6).for_each(|k| self.external[node][k] -= force[k]);
                work -= dot_few(&force, &equations.movement()[node]);
            },
        );
        // Like the axial forces of members, those of rigid arms do work through their sway.
        for group in structure.constraints.by_master().filter(|_| structure.constraints.sways) {
            let configuration = &equations.state().configuration;
            let moments =
                group.iter().map(|own| own.sway_moment(configuration, &equations.unbalance()[own.node]));
            for (k, moment) in (3..6).zip(moments.sum::<DVec3>().to_array()) {
                self.external[group[0].master][k] += moment;
                work += moment * equations.movement()[group[0].master][k];
            }
        }
        for support in &structure.model.supports {
            for (k, force) in support.held_part(equations.unbalance()[support.node]).into_iter().enumerate() {
                self.external[support.node][k] -= force;
                work -= force * equations.movement()[support.node][k];
            }
        }
        work
    }

    /// Counts as damping the `work` that a drag takes from the step about to be added.
    pub fn add_drag(&mut self, work: f64) {
        self.totals.damping += work;
    }

    /// The strain energy now held, with that of earlier stages.
    pub fn strain_energy(&self) -> f64 {
        self.initial_elastic + self.totals.elastic
    }

    /// The greatest energy in play so far. Changes that rounding hides in the stored energy do not count.
    pub fn peak(&self) -> f64 {
        self.peak.max(1e-9 * self.initial_elastic).max(f64::MIN_POSITIVE)
    }

    /// The greatest imbalance so far, over that peak.
    pub fn relative_imbalance(&self) -> f64 {
        self.peak_imbalance / self.peak()
    }

    /// The energy that has come from nowhere, over that peak.
    pub fn relative_gain(&self) -> f64 {
        -self.totals.imbalance / self.peak()
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys) {
        archive.real("input", &mut self.totals.input);
        archive.real("kinetic", &mut self.totals.kinetic);
        archive.real("damping", &mut self.totals.damping);
        archive.real("elastic", &mut self.totals.elastic);
        archive.real("plastic", &mut self.totals.plastic);
        archive.real("imbalance", &mut self.totals.imbalance);
        archive.real("load_energy", &mut self.load_energy);
        archive.real("peak", &mut self.peak);
        archive.real("peak_imbalance", &mut self.peak_imbalance);
        archive.rows(&keys.nodes, "external_force", &mut self.external);
        archive.rows(&keys.nodes, "damping_force", &mut self.damping);
    }
}
