//! The least and the greatest motions of the nodes, and reactions.

use honegumi_elements::{Archive, Rows};
use honegumi_model::Dof;
use honegumi_model::results::Remarks;
use honegumi_model::results::datasets::{self, BOUND, Writer, Written, unit};

use crate::equations::StepEquations;
use crate::structure::Keys;
use crate::vectors::{Nodal, largest, update};

#[derive(Clone, Copy)]
struct Range {
    least: Nodal,
    greatest: Nodal,
}

const EMPTY: Range = Range { least: [f64::INFINITY; 6], greatest: [f64::NEG_INFINITY; 6] };

/// Velocities and accelerations are empty outside a dynamic stage.
pub(super) struct Envelopes {
    displacements: Vec<Range>,
    velocities: Vec<Range>,
    accelerations: Vec<Range>,
    reactions: Vec<Range>,
}

/// A node's acceleration with the ground's.
pub(crate) fn absolute_acceleration(equations: &StepEquations, node: usize) -> Nodal {
    let Some(inertia) = equations.inertia() else { return [0.0; 6] };
    let mut values = inertia.accelerations[node];
    (0..3).for_each(|k| values[k] += inertia.ground[k]);
    values
}

/// Most steps set no record, and what is not written need not travel back to memory.
fn widen(ranges: &mut [Range], value: impl Fn(usize) -> Nodal + Sync) {
    update(
        ranges,
        #[inline(always)]
        |items, ranges| {
            for (Range { least, greatest }, item) in ranges.iter_mut().zip(items) {
                let values = value(item);
                let is_outside = |k: usize| (values[k] < least[k]) | (values[k] > greatest[k]);
                if !(0..6).fold(false, |any, k| any | is_outside(k)) {
                    continue;
                }
                for k in 0..6 {
                    least[k] = if values[k] < least[k] { values[k] } else { least[k] };
                    greatest[k] = if values[k] > greatest[k] { values[k] } else { greatest[k] };
                }
            }
        },
    );
}

impl Envelopes {
    pub fn new(equations: &StepEquations) -> Self {
        let model = &equations.structure().model;
        let moving = if equations.inertia().is_some() { model.nodes.len() } else { 0 };
        Self {
            displacements: vec![EMPTY; model.nodes.len()],
            velocities: vec![EMPTY; moving],
            accelerations: vec![EMPTY; moving],
            reactions: vec![EMPTY; model.supports.len()],
        }
    }

    /// Takes in the committed state.
    pub fn widen(&mut self, equations: &StepEquations, reactions: &[Nodal]) {
        let state = equations.state();
        widen(&mut self.displacements, |node| state.displacement(node));
        widen(&mut self.velocities, |node| equations.velocity(node));
        widen(&mut self.accelerations, |node| absolute_acceleration(equations, node));
        widen(&mut self.reactions, |support| reactions[support]);
    }

    /// The largest size of any rotation of a node; 0 for one inside a member.
    pub fn peak_rotation(&self, node: usize) -> f64 {
        let sizes =
            |range: &Range| (3..6).map(|k| range.greatest[k].max(-range.least[k])).fold(0.0, f64::max);
        self.displacements.get(node).map_or(0.0, sizes)
    }

    pub fn conclude(&self, equations: &StepEquations, writer: &mut Writer, remarks: &mut Remarks) -> Written {
        let all = [
            ("displacement", "node", datasets::DISPLACEMENT, &self.displacements),
            ("velocity", "node", datasets::VELOCITY, &self.velocities),
            ("acceleration", "node", datasets::ACCELERATION, &self.accelerations),
            ("reaction", "support", datasets::FORCE, &self.reactions),
        ];
        for (name, axis, quantity, ranges) in all.into_iter().filter(|(.., ranges)| !ranges.is_empty()) {
            let least = ranges.iter().flat_map(|range| range.least);
            let greatest = ranges.iter().flat_map(|range| range.greatest);
            writer.reals(
                &format!("envelope/{name}"),
                &[BOUND, (axis, ranges.len())],
                quantity,
                least.chain(greatest),
            )?;
        }
        let nodes = self.displacements.len();
        let last = (0..nodes).flat_map(|node| equations.state().displacement(node));
        writer.reals("final_displacement", &[("node", nodes)], datasets::DISPLACEMENT, last)?;

        let bounds = self.displacements.iter().flat_map(|range| [range.least, range.greatest]);
        let (at, peak) = largest(bounds.flat_map(|[x, y, z, ..]| [x, y, z]));
        let place = format!("{}, {}", equations.structure().name_node(at / 6), Dof::NAMES[at % 3]);
        remarks.figure("peak_displacement", peak.abs(), unit(&writer.units, "L"), place);
        Ok(())
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys) {
        let mut table = |rows: &Rows, name: &str, ranges: &mut [Range]| {
            archive.table(rows, name, 12, |item, row| {
                if let Some(range) = ranges.get_mut(item) {
                    row.exchange_all(&mut range.least);
                    row.exchange_all(&mut range.greatest);
                }
            });
        };
        table(&keys.nodes, "displacement", &mut self.displacements);
        table(&keys.supports, "reaction", &mut self.reactions);
        if !self.velocities.is_empty() {
            table(&keys.nodes, "velocity", &mut self.velocities);
            table(&keys.nodes, "acceleration", &mut self.accelerations);
        }
    }
}
