//! What motion adds to the equations of a time step.

use std::sync::Arc;

use crate::structure::{Place, Structure};
use crate::vectors::Nodal;

pub(crate) struct Inertia {
    /// The accelerations of the last accepted step, relative to the ground, and the ground's own.
    pub accelerations: Vec<Nodal>,
    pub ground: [f64; 3],
    /// The Rayleigh coefficient on the mass.
    pub mass_damping: f64,
    /// The force of a unit mass, with its damping, for a unit of movement in this step.
    pub per_mass: f64,
    /// The inertia and mass-damping forces at no movement, with those that the ground's motion causes.
    pub forces: Vec<Nodal>,
    /// The velocities at no movement.
    pub velocities: Vec<Nodal>,
    /// Modal damping is the sum of each of these vectors times its product with the equations' velocities.
    pub dashpots: Arc<[Vec<f64>]>,
    /// Each of those products at no movement.
    pub dashpot_rates: Vec<f64>,
    pub drifted: Place,
    /// The time over which the nodes drifted, until the elements have seen it.
    pub drift_time: Option<f64>,
}

impl Inertia {
    pub fn new(structure: &Structure, mass_damping: f64, dashpots: Arc<[Vec<f64>]>) -> Self {
        let (forces, dashpot_rates) = (vec![[0.0; 6]; structure.nodes()], vec![0.0; dashpots.len()]);
        Self {
            accelerations: forces.clone(),
            ground: [0.0; 3],
            mass_damping,
            per_mass: 0.0,
            velocities: forces.clone(),
            forces,
            dashpots,
            dashpot_rates,
            drifted: structure.unmoved(),
            drift_time: None,
        }
    }
}
