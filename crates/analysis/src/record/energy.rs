//! The energy balance. Each term comes from its own forces, and work is summed by the trapezoidal rule.

use honegumi_elements::Work;

use crate::archive::Archive;
use crate::inertia::Inertia;
use crate::system::System;
use crate::vectors::{Nodal, combine, dot_here, sum_of, update_and_sum};

pub(super) const NAMES: [&str; 6] = ["input", "kinetic", "damping", "elastic", "plastic", "imbalance"];

pub(crate) struct Energy {
    /// Since the stage's start, in the order of [`NAMES`].
    pub totals: [f64; 6],
    /// The kinetic and the elastic energy at the start.
    initial: [f64; 2],
    /// The greatest energy in play so far, and the greatest imbalance.
    peaks: [f64; 2],
    /// The forces of the last step: loads with the supports' own, and damping.
    external: Vec<Nodal>,
    damping: Vec<Nodal>,
}

fn kinetic(system: &System) -> f64 {
    let velocities = system.body.velocities.as_flattened();
    sum_of(system.structure.mass.as_flattened(), velocities, velocities, |mass, velocity, _| {
        mass * velocity * velocity
    }) / 2.0
}

impl Energy {
    /// Starts from a system that has just been observed.
    pub fn new(system: &System, elastic: f64) -> Self {
        let zeros = vec![[0.0; 6]; system.structure.nodes()];
        let initial = [kinetic(system), elastic];
        let mut energy = Self {
            totals: [0.0; 6],
            initial,
            peaks: [initial[0], 0.0],
            external: zeros.clone(),
            damping: zeros,
        };
        if system.inertia.is_some() {
            energy.find_external(system);
        } else {
            // Whatever unbalance an earlier stage left is a load that this one takes away.
            let (resisting, shares) = (system.resisting.as_flattened(), system.loading.shares.as_flattened());
            combine(energy.external.as_flattened_mut(), resisting, shares, |_, force, share| force + share);
        }
        energy
    }

    /// Adds a step that was just accepted, given the sums of its undamped end forces.
    pub fn add(&mut self, system: &System, structural: &[Nodal], work: Work) {
        let external = self.find_external(system);
        let mut damping = 0.0;
        if let Some(&Inertia { mass_damping, .. }) = system.inertia.as_ref() {
            let all = [
                &system.resisting,
                structural,
                &system.structure.mass,
                &system.body.velocities,
                &system.movement,
            ]
            .map(|all| all.as_flattened());
            [damping] = update_and_sum(
                self.damping.as_flattened_mut(),
                #[inline(always)]
                |range, forces| {
                    let [damped, undamped, masses, velocities, movement] =
                        all.map(|all| &all[range.clone()][..forces.len()]);
                    let before = dot_here(forces, movement);
                    for k in 0..forces.len() {
                        forces[k] = damped[k] - undamped[k] + mass_damping * masses[k] * velocities[k];
                    }
                    [before + dot_here(forces, movement)]
                },
            );
        }
        let [input, _, damped, _, plastic, _] = self.totals;
        let (input, damped) = (input + external / 2.0 + work.loads, damped + damping / 2.0 + work.damping);
        let (kinetic, elastic, plastic) =
            (kinetic(system) - self.initial[0], work.elastic - self.initial[1], plastic + work.plastic);
        self.totals =
            [input, kinetic, damped, elastic, plastic, input - kinetic - damped - elastic - plastic];
        self.peaks[0] = self.totals[..5].iter().fold(self.peaks[0], |peak, energy| peak.max(energy.abs()));
        self.peaks[1] = self.peaks[1].max(self.totals[5].abs());
    }

    /// Takes the new external forces, and gives the work of the old and the new through the step's movement.
    fn find_external(&mut self, system: &System) -> f64 {
        let (loading, structure) = (&system.loading, system.structure);
        let [x, y, z] = system.inertia.as_ref().map_or([0.0; 3], |inertia| inertia.ground);
        let ground = [x, y, z, 0.0, 0.0, 0.0];
        let [mut work] = update_and_sum(
            &mut self.external,
            #[inline(always)]
            |range, forces| {
                let movement = system.movement[range.clone()].as_flattened();
                let before = dot_here(forces.as_flattened(), movement);
                for (force, node) in forces.iter_mut().zip(range) {
                    let (load, share, mass) =
                        (&loading.nodal[node], &loading.shares[node], &structure.mass[node]);
                    *force = std::array::from_fn(|k| load[k] + share[k] - mass[k] * ground[k]);
                }
                [before + dot_here(forces.as_flattened(), movement)]
            },
        );
        for support in &structure.model.supports {
            for k in support.fixed.iter().map(|dof| dof as usize) {
                let force = system.unbalance[support.node][k];
                self.external[support.node][k] -= force;
                work -= force * system.movement[support.node][k];
            }
        }
        work
    }

    /// The greatest energy in play so far. Changes that rounding hides in the stored energy do not count.
    pub fn scale(&self) -> f64 {
        self.peaks[0].max(1e-9 * self.initial[1]).max(f64::MIN_POSITIVE)
    }

    /// The greatest imbalance so far, over that scale.
    pub fn imbalance(&self) -> f64 {
        self.peaks[1] / self.scale()
    }

    pub fn archive(&mut self, archive: &mut Archive) {
        archive.value(&mut self.totals);
        archive.value(&mut self.peaks);
        archive.slice(&mut self.external);
        archive.slice(&mut self.damping);
    }
}
