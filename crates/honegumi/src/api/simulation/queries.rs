//! Questions about the state after the last step. Nodal values are `ux uy uz rx ry rz`.

use honegumi_model::StageKind;
use honegumi_text::excerpt;
use serde::Serialize;

use super::Simulation;
use super::lookup::Detail;
use crate::api::builder::value_of;
use crate::{BucklingShape, Energies, Error, VibrationMode, json};

/// The limit that a modal stage has too.
const MOST_MODES: usize = 10_000;

impl Simulation {
    /// The time or load factor of the stage under way; 0 between stages.
    pub fn clock(&self) -> f64 {
        self.live.clock()
    }

    /// The energies of the stage under way, since its start.
    pub fn energies(&self) -> Energies {
        self.live.energies()
    }

    /// Each load case, and the factor with which it is in place.
    pub fn load_factors(&self) -> impl Iterator<Item = (&str, f64)> {
        let names = self.live.model().loads.iter().map(|case| case.name.as_str());
        names.zip(self.live.load_factors().iter().copied())
    }

    /// The ids of the nodes, in the order that shapes have them.
    pub fn nodes(&self) -> impl Iterator<Item = i64> {
        self.live.model().nodes.iter().map(|node| node.id)
    }

    /// A node's displacement, relative to the ground.
    pub fn displacement(&self, node: i64) -> Result<[f64; 6], Error> {
        Ok(self.live.displacement(self.lookup.node(node)?))
    }

    /// A node's velocity, relative to the ground.
    pub fn velocity(&self, node: i64) -> Result<[f64; 6], Error> {
        Ok(self.live.velocity(self.lookup.node(node)?))
    }

    /// A node's absolute acceleration, as results have it.
    pub fn acceleration(&self, node: i64) -> Result<[f64; 6], Error> {
        let mut acceleration = self.relative_acceleration(node)?;
        acceleration.iter_mut().zip(self.live.ground_acceleration()).for_each(|(own, ground)| *own += ground);
        Ok(acceleration)
    }

    /// A node's acceleration, relative to the ground, in a dynamic stage and until the next stage begins.
    pub fn relative_acceleration(&self, node: i64) -> Result<[f64; 6], Error> {
        Ok(self.live.acceleration(self.lookup.node(node)?))
    }

    /// A node's lumped mass, with its share of the elements'.
    pub fn mass(&self, node: i64) -> Result<[f64; 6], Error> {
        Ok(self.live.mass(self.lookup.node(node)?))
    }

    /// The force of the support at a node on the structure, without damping and inertia.
    pub fn reaction(&self, node: i64) -> Result<[f64; 6], Error> {
        Ok(self.live.reaction(self.lookup.support(node)?))
    }

    /// A member's section forces `n vy vz t my mz`, at node i and at node j.
    pub fn member_force(&self, member: i64) -> Result<[[f64; 6]; 2], Error> {
        let forces = self.element("members", member, "member_force")?;
        Ok([0, 6].map(|end| std::array::from_fn(|k| forces[end + k])))
    }

    /// A quantity of an element of a table such as `members` or `links`.
    ///
    /// Quantities have the names of histories, such as `hinge_force` and `link_deformation`. Every element also
    /// has `nodal_force`: what each of its nodes exerts on it, in global axes.
    pub fn element(&self, table: &str, id: i64, quantity: &str) -> Result<Vec<f64>, Error> {
        self.live.element(table, id, quantity).ok_or_else(|| {
            Error::Usage(match self.live.element(table, id, "nodal_force") {
                Some(_) => format!(
                    "element {id} of `{table}` has no quantity {}; give `nodal_force`, or the name of one of its histories",
                    excerpt(quantity)
                ),
                None => format!(
                    "there is no element {id} in {}; give an id in `members`, `links`, `walls` or `plates`",
                    excerpt(table)
                ),
            })
        })
    }

    /// The lowest `count` modes on the present tangent. A stage under way goes on undisturbed. Modes that are
    /// found between stages are those that later stages refer to, as after a modal stage.
    pub fn modes(&mut self, count: usize) -> Result<Vec<VibrationMode>, Error> {
        if !(1..=MOST_MODES).contains(&count) {
            return Err(Error::Usage(format!("{count} modes are asked for; ask for 1 to {MOST_MODES}")));
        }
        Ok(self.live.modes(count)?)
    }

    /// The lowest `count` buckling shapes under `loads`, such as `{ "dead": 1 }`, on top of the loads in place.
    pub fn buckling(&mut self, loads: impl Serialize, count: usize) -> Result<Vec<BucklingShape>, Error> {
        let keys =
            json!({ "name": "buckling", "kind": "buckling", "loads": value_of(loads), "modes": count });
        let StageKind::Buckling { loads, .. } = self.lookup.stage(keys, 0, Detail::Outline)?.stage.kind
        else {
            unreachable!("the keys are those of a buckling stage");
        };
        Ok(self.live.buckling(&loads, count)?)
    }
}
