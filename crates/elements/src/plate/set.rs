//! The plates as an element set.

use std::ops::Range;
use std::sync::Arc;

use honegumi_model::results::Remarks;
use honegumi_model::results::datasets::{self, BOUND, NUMBER, Quantity, Writer, Written, bounds};
use honegumi_model::{Field, Model, Output};
use honegumi_team as team;

use super::{Action, plate};
use crate::Archive;
use crate::math::{inner, times};
use crate::set::*;
use crate::small_motion::{NO_RANGE, SmallMotion, add_scaled, symmetric_product, widen};

const RESULTANTS: Quantity = Quantity::Components {
    labels: &["nx", "ny", "nxy", "mx", "my", "mxy", "qx", "qy"],
    units: &["F/L", "F/L", "F/L", "F·L/L", "F·L/L", "F·L/L", "F/L", "F/L"],
};
/// The fewest plates worth handing to another thread.
const GRAIN: usize = 128;

/// The plates of a model.
pub struct PlateSet {
    model: Arc<Model>,
    nodes: Vec<[u32; 4]>,
    actions: Vec<Action<8>>,
}

/// What one run changes in a plate.
#[derive(Clone, Copy)]
pub struct PlateState {
    motion: SmallMotion,
    resultants: [f64; 8],
    ranges: [[f64; 2]; 8],
    strain_energy: f64,
}

impl PlateSet {
    /// The plates of `model`.
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            nodes: model.plates.iter().map(|plate| plate.nodes.map(|node| node as u32)).collect(),
            actions: team::map(model.plates.len(), GRAIN, |k| {
                plate(&model.plates[k].shape, &model.plates[k].slab)
            }),
            model,
        }
    }

    /// Hands `work` each plate's number, state and nodal forces, in parallel.
    fn each(
        states: &mut [PlateState],
        forces: &mut [Nodal],
        work: impl Fn(usize, &mut PlateState, &mut [f64]) + Sync,
    ) {
        team::for_chunk_pairs(states, GRAIN, forces, 4, |first, states, forces| {
            for ((plate, state), forces) in (first..).zip(states).zip(forces.chunks_mut(4)) {
                work(plate, state, forces.as_flattened_mut());
            }
        });
    }
}

impl ElementSet for PlateSet {
    type State = Vec<PlateState>;

    fn name(&self) -> &str {
        "plates"
    }

    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn id(&self, plate: usize) -> i64 {
        self.model.plates[plate].id
    }

    fn nodes(&self, plate: usize) -> &[u32] {
        &self.nodes[plate]
    }

    fn state(&self) -> Self::State {
        let motion = SmallMotion::AT_REST;
        vec![
            PlateState { motion, resultants: [0.0; 8], ranges: [NO_RANGE; 8], strain_energy: 0.0 };
            self.nodes.len()
        ]
    }

    fn evaluate(&self, states: &mut Self::State, trial: Trial, forces: &mut [Nodal]) {
        Self::each(states, forces, |plate, state, forces| {
            let nodes = &self.nodes[plate];
            let mut displacements = state.motion.displacements(nodes, trial.configuration);
            if let Some(viscous) = state.motion.viscous_displacements(nodes, trial, &displacements) {
                add_scaled(&mut displacements, 1.0, &viscous);
            }
            forces.copy_from_slice(&symmetric_product(&self.actions[plate].stiffness, &displacements));
        });
    }

    fn commit(&self, states: &mut Self::State, trial: Trial, _: Option<Clock>, forces: &mut [Nodal]) -> Work {
        Self::each(states, forces, |plate, state, forces| {
            let action = &self.actions[plate];
            let displacements = state.motion.displacements(&self.nodes[plate], trial.configuration);
            let own = symmetric_product(&action.stiffness, &displacements);
            forces.copy_from_slice(&own);
            state.motion.accepted = displacements;
            state.strain_energy = inner(&own, &displacements) / 2.0;
            state.resultants = times(&action.resultants, &displacements);
            widen(&mut state.ranges, &state.resultants);
        });
        Work { elastic: states.iter().map(|state| state.strain_energy).sum(), ..Work::default() }
    }

    fn tangent(
        &self,
        states: &Self::State,
        plate: usize,
        _: ConfigurationRef,
        tangent: &Tangent,
        matrix: &mut [f64],
    ) {
        let factor = 1.0 + states[plate].motion.viscous_share(tangent.step.rates);
        add_scaled(matrix, factor, self.actions[plate].stiffness.as_flattened());
    }

    fn archive(&self, states: &mut Self::State, archive: &mut Archive) {
        let rows = archive.keys("id", self.model.plates.iter().map(|plate| [plate.id]));
        SmallMotion::archive(states, |state| &mut state.motion, &rows, archive);
        archive.table(&rows, "force", 8, |plate, row| row.exchange_all(&mut states[plate].resultants));
        archive.table(&rows, "force_range", 16, |plate, row| {
            row.exchange_all(states[plate].ranges.as_flattened_mut())
        });
    }

    fn set_damping_factors(&self, states: &mut Self::State, factor: &dyn Fn(i64) -> f64) {
        states
            .iter_mut()
            .zip(&self.model.plates)
            .for_each(|(state, plate)| state.motion.damping_factor = factor(plate.id));
    }

    fn clear_statistics(&self, states: &mut Self::State) {
        states.iter_mut().for_each(|state| state.ranges = [NO_RANGE; 8]);
    }

    fn make_stress_free(
        &self,
        states: &mut Self::State,
        plate: usize,
        configuration: ConfigurationRef,
    ) -> bool {
        states[plate].motion.make_stress_free(&self.nodes[plate], configuration);
        true
    }

    fn is_linear_between_hinges(&self) -> bool {
        true
    }

    fn resists_all_rotations(&self, _: usize) -> bool {
        true
    }

    fn describe(&self, writer: &mut Writer) -> Written {
        let plates = &self.model.plates;
        let axis = ("plate", plates.len());
        writer.integers("plates/id", &[axis], NUMBER, plates.iter().map(|plate| plate.id))?;
        let corners = self.nodes.as_flattened().iter().map(|&node| self.model.nodes[node as usize].id);
        writer.integers("plates/nodes", &[axis, ("corner", 4)], NUMBER, corners)?;
        let axes = plates.iter().flat_map(|plate| plate.shape.axes.to_cols_array());
        writer.reals("plates/axes", &[axis, ("axis", 3)], Quantity::Directions(3, ""), axes)?;
        writer.reals(
            "plates/thickness",
            &[axis],
            Quantity::Plain("L"),
            plates.iter().map(|plate| plate.slab.thickness),
        )
    }

    fn histories(&self, field: Field, _: &Output) -> Vec<History<Self>> {
        if field != Field::PlateForce {
            return Vec::new();
        }
        let layout =
            datasets::layout(&self.model.units, "plate_force", &[("plate", self.nodes.len())], RESULTANTS);
        vec![History::new(layout, |_: &Self, states, _, row| {
            fill_rows(row, |plate| states[plate].resultants)
        })]
    }

    fn conclude(&self, states: &Self::State, _: StageEnd, writer: &mut Writer, _: &mut Remarks) -> Written {
        let ranges = bounds(states.len(), |plate| states[plate].ranges);
        writer.reals("envelope/plate_force", &[BOUND, ("plate", states.len())], RESULTANTS, ranges)
    }

    fn query(
        &self,
        states: &Self::State,
        _: Accepted,
        plates: Range<usize>,
        quantity: &str,
    ) -> Option<Vec<f64>> {
        (quantity == "plate_force").then(|| states[plates.start].resultants.to_vec())
    }
}
