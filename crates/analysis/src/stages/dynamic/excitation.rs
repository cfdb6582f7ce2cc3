//! What drives a time history, and the accelerations that it starts with.

use honegumi_model::{Ground, History};

use super::Plan;
use crate::structure::terms;
use crate::system::System;
use crate::vectors::{Nodal, add_scaled, combine, dot, sum};

/// Rounding may carry a time this far, in samples or as a share, past the last one.
const SLACK: f64 = 1e-9;

/// The ground's acceleration along x, y and z.
fn ground(motions: &[Ground], time: f64) -> [f64; 3] {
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

fn factor(history: &History, time: f64) -> f64 {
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

/// What turns squared nodal forces into a size in the solver's measure.
pub(super) fn weights(plan: &Plan) -> Vec<Nodal> {
    let structure = plan.structure;
    let weight = |freedom| {
        terms(&structure.operator, freedom)
            .map(|(equation, share)| share * share * plan.fixed.flexibilities[equation])
            .sum()
    };

    (0..structure.nodes()).map(|node| std::array::from_fn(|k| weight(6 * node + k))).collect()
}

/// Sets the loads and the ground's acceleration at `time`.
pub(super) fn drive(plan: &Plan, motions: &[Ground], system: &mut System, time: f64) {
    if !plan.forces.is_empty() {
        system.load(plan.forces.iter().map(|(loading, history)| (factor(history, time), loading)));
    }
    system.inertia.iter_mut().for_each(|inertia| inertia.ground = ground(motions, time));
}

/// The size of the last step's inertia forces and of this step's driving forces, which include loads if `forced`.
pub(super) fn force_size(system: &System, weights: &[Nodal], forced: bool) -> f64 {
    let Some(inertia) = &system.inertia else { return 0.0 };
    let ([x, y, z], now, kept) = (inertia.ground, &system.loading, &system.body.loading);
    let ground = [x, y, z, 0.0, 0.0, 0.0];
    let squares = sum(
        weights.len(),
        #[inline(always)]
        |range| {
            let mut sums = [0.0; 6];
            for node in range {
                let (mass, acceleration) = (&system.structure.mass[node], &inertia.accelerations[node]);
                for k in 0..6 {
                    let applied = if forced {
                        now.nodal[node][k] + now.shares[node][k] - kept.nodal[node][k] - kept.shares[node][k]
                    } else {
                        0.0
                    };
                    sums[k] += weights[node][k]
                        * ((mass[k] * acceleration[k]).powi(2) + (applied - mass[k] * ground[k]).powi(2));
                }
            }
            sums
        },
    );
    squares.iter().sum::<f64>().sqrt()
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
