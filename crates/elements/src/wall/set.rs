//! The walls as an element set. Their fibres run in lanes, and the walls across threads.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use honegumi_model::results::Remarks;
use honegumi_model::results::datasets::{Writer, Written};
use honegumi_model::{Field, Model, Output, Wall};
use honegumi_team as team;

use super::output;
use super::response::{WallKernel, WallState};
use crate::math::{inner, times};
use crate::section::{Bending, SectionKernel};
use crate::set::*;
use crate::small_motion::{Freedoms, NO_RANGE, SmallMotion, Stiffness, gather};
use crate::{Archive, Width};

/// The fewest walls worth handing to another thread.
const GRAIN: usize = 32;

/// The walls of a model.
pub struct WallSet {
    pub(super) model: Arc<Model>,
    pub(super) walls: Vec<WallKernel>,
}

impl WallSet {
    /// The walls of `model`.
    pub fn new(model: Arc<Model>) -> Self {
        let mut sections = HashMap::new();
        let kernel = |wall: &Wall| {
            let section = sections.entry(wall.section).or_insert_with(|| {
                Arc::new(SectionKernel::new(&model.sections[wall.section], Bending::AboutY, Width::Widest))
            });
            WallKernel::new(&model, wall, Arc::clone(section))
        };
        let walls = model.walls.iter().map(kernel).collect();
        Self { model, walls }
    }

    /// Writes the nodal forces that `work` gives for each wall, in parallel.
    fn each(
        &self,
        states: &mut [WallState],
        forces: &mut [Nodal],
        work: impl Fn(&WallKernel, &mut WallState) -> Freedoms + Sync,
    ) {
        team::for_chunk_pairs(states, GRAIN, forces, 4, |first, states, forces| {
            for ((wall, state), forces) in self.walls[first..].iter().zip(states).zip(forces.chunks_mut(4)) {
                forces.as_flattened_mut().copy_from_slice(&work(wall, state));
            }
        });
    }

    /// Copies the part of `stiffness` that belongs to a wall's nodes.
    fn copy_matrix(&self, wall: usize, stiffness: &Stiffness, matrix: &mut [f64]) {
        let size = 6 * self.walls[wall].nodes.len();
        matrix.chunks_mut(size).zip(stiffness).for_each(|(own, row)| own.copy_from_slice(&row[..size]));
    }
}

impl ElementSet for WallSet {
    type State = Vec<WallState>;

    fn name(&self) -> &str {
        "walls"
    }

    fn count(&self) -> usize {
        self.walls.len()
    }

    fn id(&self, wall: usize) -> i64 {
        self.model.walls[wall].id
    }

    fn nodes(&self, wall: usize) -> &[u32] {
        &self.walls[wall].nodes
    }

    fn state(&self) -> Self::State {
        self.walls.iter().map(WallKernel::state).collect()
    }

    fn evaluate(&self, states: &mut Self::State, trial: Trial, forces: &mut [Nodal]) {
        self.each(states, forces, |wall, state| wall.evaluate(state, trial));
    }

    fn commit(
        &self,
        states: &mut Self::State,
        trial: Trial,
        clock: Option<Clock>,
        forces: &mut [Nodal],
    ) -> Work {
        self.each(states, forces, |wall, state| wall.commit(state, trial, clock.is_none()));
        states.iter().fold(Work::default(), |sum, state| sum + state.work)
    }

    fn tangent(
        &self,
        states: &Self::State,
        wall: usize,
        _: ConfigurationRef,
        tangent: &Tangent,
        matrix: &mut [f64],
    ) {
        self.copy_matrix(wall, &self.walls[wall].stiffness(&states[wall], tangent), matrix);
    }

    fn archive(&self, states: &mut Self::State, archive: &mut Archive) {
        let rows = archive.keys("id", self.model.walls.iter().map(|wall| [wall.id]));
        SmallMotion::archive(states, |state| &mut state.motion, &rows, archive);
        archive.table(&rows, "force", 3, |wall, row| row.exchange_all(&mut states[wall].accepted.forces));
        archive.table(&rows, "tangent", 9, |wall, row| {
            row.exchange_all(states[wall].accepted.tangent.as_flattened_mut())
        });
        archive.table(&rows, "stored_energy", 1, |wall, row| row.exchange(&mut states[wall].stored_energy));
        archive
            .table(&rows, "range", 16, |wall, row| row.exchange_all(states[wall].ranges.as_flattened_mut()));
        let save = |states: &Self::State, wall: usize, saved: &mut Vec<f64>| {
            self.walls[wall].section.save(&states[wall].fibres, saved)
        };
        let restore = |states: &mut Self::State, wall: usize, saved: &[f64]| {
            self.walls[wall]
                .section
                .restore(saved, &mut states[wall].fibres)
                .map(drop)
                .map_err(|error| error.to_string())
        };
        archive.ragged(&rows, "section_state", states, save, restore);
    }

    fn force_rows(&self) -> usize {
        4 * self.walls.len()
    }

    fn first_force_row(&self, wall: usize) -> usize {
        4 * wall
    }

    fn set_damping_factors(&self, states: &mut Self::State, factor: &dyn Fn(i64) -> f64) {
        states
            .iter_mut()
            .zip(&self.model.walls)
            .for_each(|(state, wall)| state.motion.damping_factor = factor(wall.id));
    }

    fn discard_trial(&self, states: &mut Self::State) {
        states.iter_mut().for_each(|state| state.trial = state.accepted);
    }

    fn clear_statistics(&self, states: &mut Self::State) {
        states.iter_mut().for_each(|state| state.ranges = [NO_RANGE; 8]);
    }

    fn make_stress_free(
        &self,
        states: &mut Self::State,
        wall: usize,
        configuration: ConfigurationRef,
    ) -> bool {
        states[wall].motion.make_stress_free(&self.walls[wall].nodes, configuration);
        true
    }

    fn is_linear_between_hinges(&self) -> bool {
        self.model.walls.iter().all(|wall| self.model.sections[wall.section].inelastic.is_none())
    }

    fn resists_all_rotations(&self, _: usize) -> bool {
        true
    }

    fn damage(&self, states: &Self::State) -> f64 {
        self.walls.iter().zip(states).map(|(wall, state)| wall.damage(state)).sum::<f64>()
            / states.len() as f64
    }

    fn geometric_stiffness(
        &self,
        states: &Self::State,
        wall: usize,
        _: ConfigurationRef,
        forces: &Forces<Self::State>,
        matrix: &mut [f64],
    ) {
        let kernel = &self.walls[wall];
        let axial_force = match *forces {
            Forces::InPlace => states[wall].accepted.forces[0],
            Forces::Added { movement, tangent, .. } => {
                let deformations = times(&kernel.kinematics.deformations, &gather(&kernel.nodes, movement));
                inner(&kernel.basic_stiffness(&states[wall], tangent)[0], &deformations)
            }
        };
        self.copy_matrix(wall, &kernel.geometric_stiffness(axial_force), matrix);
    }

    fn describe(&self, writer: &mut Writer) -> Written {
        output::describe(self, writer)
    }

    fn histories(&self, field: Field, _: &Output) -> Vec<History<Self>> {
        output::histories(self, field)
    }

    fn yielded(&self, states: &Self::State) -> Option<String> {
        let wall = self.walls.iter().zip(states).position(|(wall, state)| wall.has_yielded(state))?;
        Some(format!("wall {}", self.model.walls[wall].id))
    }

    fn conclude(&self, states: &Self::State, _: StageEnd, writer: &mut Writer, _: &mut Remarks) -> Written {
        output::conclude(states, writer)
    }

    fn query(
        &self,
        states: &Self::State,
        _: Accepted,
        walls: Range<usize>,
        quantity: &str,
    ) -> Option<Vec<f64>> {
        output::query(self, &states[walls.start], walls.start, quantity)
    }
}
