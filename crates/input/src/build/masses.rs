//! Lumped masses.

use honegumi_model::Dof;
use honegumi_text::Origin;

use super::{Builder, Result, check};
use crate::Located;
use crate::spec::{Factors, ModelSpec, rows};

impl Builder {
    pub(super) fn add_masses(&mut self, spec: &ModelSpec) -> Result {
        const KEYS: [&str; 6] = ["mx", "my", "mz", "ix", "iy", "iz"];
        for row in rows(&spec.masses) {
            let given = [row.mx.or(row.m.map(|_| 0.0)), row.my, row.mz, row.ix, row.iy, row.iz];
            if given.iter().all(Option::is_none) {
                return Err(check::missing(&row.origin, "m", "the mass"));
            }
            let mut mass = check::in_plane(&row.origin, self.model.plane, KEYS, given)?;
            KEYS.into_iter()
                .zip(mass)
                .try_for_each(|(key, m)| check::not_negative(&row.origin, key, m).map(drop))?;
            let all_round = check::not_negative(&row.origin, "m", row.m.unwrap_or(0.0))?;
            mass[..3].iter_mut().for_each(|mass| *mass += all_round);
            for node in self.nodes.some(&row.origin, &row.node)? {
                self.model.nodes[node].mass.iter_mut().zip(mass).for_each(|(sum, mass)| *sum += mass);
            }
        }
        spec.mass_from.as_ref().map_or(Ok(()), |factors| self.add_mass_of_loads(spec, factors))
    }

    fn add_mass_of_loads(&mut self, spec: &ModelSpec, factors: &Located<Factors>) -> Result {
        let cases: Vec<_> = spec.loads.iter().flatten().map(|(_, case)| case).collect();
        let mut weights = vec![0.0; self.model.nodes.len()];
        for (case, factor) in self.combination(factors)? {
            let loads = &self.model.loads[case];
            loads.nodal.iter().for_each(|load| weights[load.node] -= factor * load.values[Dof::Uz as usize]);
            // The sections' mass always counts, so their weight must not count again.
            let own = if cases[case].self_weight == Some(true) { self.self_weight().count() } else { 0 };
            for load in &loads.span[..loads.span.len() - own] {
                let member = &self.model.members[load.member];
                let length = member.centreline.length();
                let shares = load.at.map_or([length / 2.0; 2], |at| [1.0 - at / length, at / length]);
                (0..2).for_each(|end| weights[member.nodes[end]] -= factor * load.force.z * shares[end]);
            }
        }
        let (gravity, largest) = (self.model.units.gravity(), weights.iter().copied().fold(0.0, f64::max));
        for (node, weight) in self.model.nodes.iter_mut().zip(weights) {
            if weight < -1e-12 * largest {
                let cause =
                    format!("the loads of `mass_from` push node {} upwards, which is negative mass", node.id);
                return Err(factors.error(cause, "Z is up: weights have negative `fz` and `wz`"));
            }
            node.mass[..3].iter_mut().for_each(|mass| *mass += weight.max(0.0) / gravity);
        }
        Ok(())
    }

    /// Refuses a stage that needs mass when no free freedom has any.
    pub(super) fn require_mass(&self, origin: &Origin, kind: &str) -> Result {
        let (model, held) = (&self.model, self.held());
        let free = |node: usize| {
            let held = held[node];
            model.plane.freedoms().iter().filter(move |&dof| !held.contains(dof))
        };
        let mut heavy = model.members.iter().filter(|member| model.sections[member.section].mass > 0.0);
        let found = (0..model.nodes.len())
            .any(|node| free(node).any(|dof| model.nodes[node].mass[dof as usize] > 0.0))
            || heavy.any(|m| {
                m.divisions > Some(1) || m.nodes.iter().any(|&node| free(node).any(|dof| dof < Dof::Rx))
            });
        if found {
            return Ok(());
        }
        let cause = format!("a {kind} stage needs mass, but no free freedom has any");
        Err(origin.error(cause, "give `masses`, `mass_from`, or the sections' `mass`"))
    }
}
