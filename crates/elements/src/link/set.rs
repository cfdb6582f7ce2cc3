//! The links as an element set.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use honegumi_model::results::Remarks;
use honegumi_model::results::datasets::{self, BOUND, NUMBER, Writer, Written, bounds};
use honegumi_model::{Field, Model, Output};

use super::{LinkState, Links};
use crate::set::*;
use crate::{Archive, Matrix, Mesh};

/// The links of a model.
pub struct LinkSet {
    model: Arc<Model>,
    links: Links,
    /// Nodes i and j of each link; a link to the ground has j twice.
    nodes: Vec<[u32; 2]>,
}

impl LinkSet {
    /// The links of `model`, between the nodes of `mesh`.
    pub fn new(model: Arc<Model>, mesh: &Mesh) -> Self {
        let nodes = model.links.iter().map(|link| [link.i.unwrap_or(link.j) as u32, link.j as u32]).collect();
        Self { links: Links::new(&model, mesh), model, nodes }
    }

    /// The first of a link's two ends that is a node: 1 if end i is the ground.
    fn first_end(&self, link: usize) -> usize {
        usize::from(self.model.links[link].i.is_none())
    }

    /// Copies the part of a matrix over both ends that belongs to the link's nodes.
    fn copy_matrix(&self, link: usize, both_ends: &Matrix, matrix: &mut [f64]) {
        let first = 6 * self.first_end(link);
        for (row, own) in both_ends[first..].iter().zip(matrix.chunks_mut(12 - first)) {
            own.copy_from_slice(&row[first..]);
        }
    }
}

impl ElementSet for LinkSet {
    type State = LinkState;

    fn name(&self) -> &str {
        "links"
    }

    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn id(&self, link: usize) -> i64 {
        self.model.links[link].id
    }

    fn nodes(&self, link: usize) -> &[u32] {
        &self.nodes[link][self.first_end(link)..]
    }

    fn state(&self) -> LinkState {
        self.links.state()
    }

    fn evaluate(&self, state: &mut LinkState, trial: Trial, forces: &mut [Nodal]) {
        self.links.evaluate(state, trial.configuration, trial.step, trial.probe, cast_slice_mut(forces));
    }

    fn commit(
        &self,
        state: &mut LinkState,
        trial: Trial,
        clock: Option<Clock>,
        forces: &mut [Nodal],
    ) -> Work {
        self.links.commit(state, trial.configuration, trial.step, clock.is_none(), cast_slice_mut(forces))
    }

    fn tangent(
        &self,
        state: &LinkState,
        link: usize,
        configuration: ConfigurationRef,
        tangent: &Tangent,
        matrix: &mut [f64],
    ) {
        self.copy_matrix(link, &self.links.stiffness(state, link, configuration, tangent), matrix);
    }

    fn archive(&self, state: &mut LinkState, archive: &mut Archive) {
        let rows = archive.keys("id", self.model.links.iter().map(|link| [link.id]));
        self.links.archive(state, &rows, archive);
    }

    fn force_rows(&self) -> usize {
        2 * self.links.rows()
    }

    fn first_force_row(&self, link: usize) -> usize {
        2 * link + self.first_end(link)
    }

    fn clear_statistics(&self, state: &mut LinkState) {
        state.clear_statistics();
    }

    fn make_stress_free(&self, state: &mut LinkState, link: usize, configuration: ConfigurationRef) -> bool {
        let strain = self.links.gradient(link, configuration).map(|strain| strain.value);
        for freedom in 0..6 {
            state.channel_mut(link, freedom).into_iter().for_each(|(own, _)| own.at_birth = strain[freedom]);
        }
        state.record_mut(link).second_order_at_birth = strain[6];
        true
    }

    fn needs_rates(&self) -> bool {
        true
    }

    fn is_linear_between_hinges(&self) -> bool {
        self.links.behaviours.iter().all(|behaviour| behaviour.is_linear)
    }

    fn set_damping_factors(&self, state: &mut LinkState, factor: &dyn Fn(i64) -> f64) {
        for (number, link) in self.model.links.iter().enumerate() {
            let factor = factor(link.id);
            for freedom in 0..6 {
                state
                    .channel_mut(number, freedom)
                    .into_iter()
                    .for_each(|(own, _)| own.damping_factor = factor);
            }
        }
    }

    fn softening(&self, state: &mut LinkState, _: Trial, losses: &mut [Nodal]) -> bool {
        self.links.softening(state, cast_slice_mut(losses))
    }

    fn geometric_stiffness(
        &self,
        state: &LinkState,
        link: usize,
        configuration: ConfigurationRef,
        forces: &Forces<LinkState>,
        matrix: &mut [f64],
    ) {
        let forces = match *forces {
            Forces::InPlace => state.forces(link),
            Forces::Added { movement, tangent, .. } => {
                let moved = from_fn(|k| movement[self.nodes[link][k / 6] as usize][k % 6]);
                self.links.force_change(state, link, configuration, tangent, &moved)
            }
        };
        self.copy_matrix(link, &self.links.geometric_stiffness(link, configuration, forces), matrix);
    }

    fn describe(&self, writer: &mut Writer) -> Written {
        let axis = ("link", self.nodes.len());
        writer.integers("links/id", &[axis], NUMBER, self.model.links.iter().map(|link| link.id))?;
        let ends = self.nodes.as_flattened().iter().map(|&node| self.model.nodes[node as usize].id);
        writer.integers("links/nodes", &[axis, ("end", 2)], NUMBER, ends)
    }

    fn histories(&self, field: Field, _: &Output) -> Vec<History<Self>> {
        let layout = |path, quantity| {
            datasets::layout(&self.model.units, path, &[("link", self.nodes.len())], quantity)
        };
        vec![match field {
            Field::LinkForce => {
                History::new(layout("link_force", datasets::FORCE), |_: &Self, state: &LinkState, _, row| {
                    state.fill(row, |own| own.force);
                })
            }
            Field::LinkDeformation => History::new(
                layout("link_deformation", datasets::DISPLACEMENT),
                |_: &Self, state: &LinkState, _, row| {
                    state.fill(row, |own| own.deformation);
                },
            ),
            _ => return Vec::new(),
        }]
    }

    fn small_response(&self, state: &LinkState, small: SmallMovement, field: Field, row: &mut [f64]) -> bool {
        fill_rows(row, |link| {
            let moved = from_fn(|k| small.movement[self.nodes[link][k / 6] as usize][k % 6]);
            match field {
                Field::LinkForce => {
                    self.links.force_change(state, link, small.configuration, small.tangent, &moved)
                }
                _ => self.links.deformation_change(link, small.configuration, &moved),
            }
        });
        true
    }

    fn yielded(&self, state: &LinkState) -> Option<String> {
        let link = (0..self.nodes.len()).find(|&link| self.links.has_yielded(state, link))?;
        Some(format!("link {}", self.model.links[link].id))
    }

    fn conclude(&self, state: &LinkState, _: StageEnd, writer: &mut Writer, _: &mut Remarks) -> Written {
        let count = self.nodes.len();
        let axes = [BOUND, ("link", count)];
        let forces = bounds(count, |link| state.ranges(link).map(|own| own.force));
        writer.reals("envelope/link_force", &axes, datasets::FORCE, forces)?;
        let deformations = bounds(count, |link| state.ranges(link).map(|own| own.deformation));
        writer.reals("envelope/link_deformation", &axes, datasets::DISPLACEMENT, deformations)
    }

    fn query(&self, state: &LinkState, _: Accepted, links: Range<usize>, quantity: &str) -> Option<Vec<f64>> {
        match quantity {
            "link_force" => Some(state.forces(links.start).to_vec()),
            "link_deformation" => Some(state.deformations(links.start).to_vec()),
            _ => None,
        }
    }
}
