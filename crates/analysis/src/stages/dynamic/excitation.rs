//! What drives a time history, and the accelerations that it starts with.

use honegumi_model::{Ground, History};

use crate::system::System;
use crate::vectors::{Nodal, add_scaled, combine, dot};

/// Rounding may carry a time this far, in samples or as a share, past the last one.
const SLACK: f64 = 1e-9;

/// The ground's acceleration along x, y and z.
pub(super) fn ground(motions: &[Ground], time: f64) -> [f64; 3] {
    motions.iter().fold([0.0; 3], |sum, motion| {
        let place = time / motion.dt;
        let (index, share) = (place as usize, place.fract());
        let value = match motion.samples.get(index..) {
            Some([here, next, ..]) => here + share * (next - here),
            Some([last]) if share < SLACK * place.max(1.0) => *last,
            _ => 0.0,
        };
        std::array::from_fn(|k| sum[k] + value * motion.direction[k])
    })
}

pub(super) fn factor(history: &History, time: f64) -> f64 {
    match history {
        History::Sine { period } => (std::f64::consts::TAU * time / period).sin(),
        History::ModeSine { .. } => unreachable!("the plan turns modes into periods"),
        History::Table(points) => match points
            [points.partition_point(|point| point[0] <= time * (1.0 + SLACK)).saturating_sub(1)..]
        {
            [[start, _], ..] if start > time * (1.0 + SLACK) => 0.0,
            [[start, first], [end, second], ..] => first + (second - first) * (time - start) / (end - start),
            [[end, last]] if time <= end * (1.0 + SLACK) => last,
            _ => 0.0,
        },
    }
}

/// The accelerations of the masses under the unbalanced `forces` on the equations, by conjugate gradients:
/// the mass matrix is diagonal unless constraints couple it, and then nearly so.
pub(super) fn accelerations(system: &System, mut forces: Vec<f64>) -> Vec<Nodal> {
    let (structure, place) = (system.structure, &system.body.place);
    let inverses: Vec<_> = structure
        .equation_masses()
        .into_iter()
        .map(|mass| if mass > 0.0 { 1.0 / mass } else { 0.0 })
        .collect();
    let (mut solution, mut direction) = (vec![0.0; forces.len()], vec![0.0; forces.len()]);
    let (mut first, mut last) = (None, f64::INFINITY);
    for _ in 0..100 {
        let size = crate::vectors::norm(&forces, &inverses).powi(2);
        if size <= 1e-28 * *first.get_or_insert(size) {
            break;
        }
        combine(&mut direction, &forces, &inverses, |old, force, inverse| {
            force * inverse + size / last * old
        });
        let mut inertia = structure.expand(place, &direction);
        combine(
            inertia.as_flattened_mut(),
            structure.mass.as_flattened(),
            structure.mass.as_flattened(),
            |value, mass, _| value * mass,
        );
        let inertia = structure.reduce(place, inertia);
        let resisted = dot(&direction, &inertia);
        // What is left acts on a combination of freedoms that has no mass.
        if resisted < 1e-9 * size {
            break;
        }
        add_scaled(&mut solution, size / resisted, &direction);
        add_scaled(&mut forces, -size / resisted, &inertia);
        last = size;
    }
    structure.expand(place, &solution)
}
