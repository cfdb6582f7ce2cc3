//! The energy balance. Each term comes from its own forces, and work is summed by the trapezoidal rule.

use honegumi_elements::Work;

use crate::archive::Archive;
use crate::system::System;
use crate::vectors::{Nodal, combine, dot, sum_of, update};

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
        let movement = system.movement.as_flattened();
        let mut external = dot(self.external.as_flattened(), movement);
        self.find_external(system);
        external += dot(self.external.as_flattened(), movement);
        let mut damping = 0.0;
        if let Some(inertia) = &system.inertia {
            damping += dot(self.damping.as_flattened(), movement);
            let all = [&system.resisting, structural, &system.structure.mass, &system.body.velocities]
                .map(|all| all.as_flattened());
            update(self.damping.as_flattened_mut(), |range, forces| {
                let [damped, undamped, masses, velocities] =
                    all.map(|all| &all[range.clone()][..forces.len()]);
                for k in 0..forces.len() {
                    forces[k] = damped[k] - undamped[k] + inertia.mass_damping * masses[k] * velocities[k];
                }
            });
            damping += dot(self.damping.as_flattened(), movement);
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

    fn find_external(&mut self, system: &System) {
        let (loading, structure) = (&system.loading, system.structure);
        let [x, y, z] = system.inertia.as_ref().map_or([0.0; 3], |inertia| inertia.ground);
        let ground = [x, y, z, 0.0, 0.0, 0.0];
        update(&mut self.external, |range, forces| {
            for (force, node) in forces.iter_mut().zip(range) {
                let (load, share, mass) =
                    (&loading.nodal[node], &loading.shares[node], &structure.mass[node]);
                *force = std::array::from_fn(|k| load[k] + share[k] - mass[k] * ground[k]);
            }
        });
        for support in &structure.model.supports {
            support.fixed.iter().for_each(|dof| {
                self.external[support.node][dof as usize] -= system.unbalance[support.node][dof as usize]
            });
        }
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
