//! Watches every step of a stage, and hands rows and closing datasets to the sink.

mod closing;
pub(crate) mod describe;
mod energy;
mod histories;
pub(crate) mod layout;
pub(crate) mod spans;
pub(crate) mod storeys;

use std::time::Instant;

use energy::Energy;
use histories::Histories;
pub(crate) use histories::History;
use honegumi_elements::Work;
use honegumi_model::Output;
use honegumi_model::results::{Layout, Sink};
use layout::Written;
use storeys::Storeys;

use crate::archive::Archive;
use crate::effort::Activity;
use crate::system::System;
use crate::vectors::{Nodal, add_scaled, update};

/// The least and the greatest of six values.
type Range = [Nodal; 2];

const EMPTY: Range = [[f64::INFINITY; 6], [f64::NEG_INFINITY; 6]];

pub(crate) struct Recorder {
    /// The time or load factor of the accepted state.
    pub clock: f64,
    /// The controlled displacement.
    pub control: f64,
    /// The number of negative pivots of the tangent.
    pub pivots: usize,
    /// The rows written.
    pub rows: usize,
    pub energy: Energy,
    pub storeys: Storeys,
    histories: Histories,
    reactions: Vec<Nodal>,
    /// Of the displacements, velocities, accelerations and reactions.
    ranges: [Vec<Range>; 4],
    surface_drift: f64,
    /// The sums of the undamped end forces.
    structural: Vec<Nodal>,
}

fn absolute_acceleration(system: &System, node: usize) -> Nodal {
    let Some(inertia) = &system.inertia else { return [0.0; 6] };
    let mut values = inertia.accelerations[node];
    (0..3).for_each(|k| values[k] += inertia.ground[k]);
    values
}

fn widen(ranges: &mut [Range], value: impl Fn(usize) -> Nodal + Sync) {
    update(
        ranges,
        #[inline(always)]
        |places, ranges| {
            for ([least, greatest], place) in ranges.iter_mut().zip(places) {
                let values = value(place);
                for k in 0..6 {
                    least[k] = if values[k] < least[k] { values[k] } else { least[k] };
                    greatest[k] = if values[k] > greatest[k] { values[k] } else { greatest[k] };
                }
            }
        },
    );
}

impl Recorder {
    /// Starts on the system's accepted state. `own` are the histories of the kind of stage, and `rows` how many
    /// rows it expects.
    pub fn new(system: &mut System, output: &Output, own: &[History], rows: Option<usize>) -> Self {
        let (structure, model) = (system.structure, &system.structure.model);
        system.body.members.clear_statistics();
        system.body.links.clear_statistics();
        let elastic = system.observe().elastic;
        let moving = if system.inertia.is_some() { model.nodes.len() } else { 0 };
        let mut recorder = Self {
            clock: 0.0,
            control: 0.0,
            pivots: 0,
            rows: 0,
            energy: Energy::new(system, elastic),
            storeys: Storeys::new(structure),
            histories: Histories::new(structure, output, own, rows),
            reactions: vec![[0.0; 6]; model.supports.len()],
            ranges: [model.nodes.len(), moving, moving, model.supports.len()].map(|count| vec![EMPTY; count]),
            surface_drift: 0.0,
            structural: system.resisting.clone(),
        };
        recorder.watch(system);
        recorder
    }

    pub fn layouts(&self) -> &[Layout] {
        &self.histories.layouts
    }

    /// Adds the energies of a step that was just accepted.
    pub fn weigh(&mut self, system: &mut System, work: Work) {
        let (start, structure) = (Instant::now(), system.structure);
        structure.sum_at_nodes(&system.rows, &mut self.structural);
        self.energy.add(system, &self.structural, work);
        system.meter.charge(Activity::Envelopes, start);
    }

    /// Takes the reactions, the storeys and the envelopes of the step that was just weighed.
    pub fn watch(&mut self, system: &mut System) {
        let (start, model) = (Instant::now(), &system.structure.model);
        add_scaled(self.structural.as_flattened_mut(), -1.0, system.loading.nodal.as_flattened());
        system.structure.constraints.collect(&system.body.place, &mut self.structural);
        let existing = model.plane.freedoms();
        for (reaction, support) in self.reactions.iter_mut().zip(&model.supports) {
            for k in support.fixed.iter().filter(|&dof| existing.contains(dof)).map(|dof| dof as usize) {
                reaction[k] = self.structural[support.node][k];
            }
        }
        self.storeys.take(system);
        let [displacements, velocities, accelerations, reactions] = &mut self.ranges;
        widen(displacements, |node| system.body.displacement(node));
        widen(velocities, |node| system.body.velocities[node]);
        widen(accelerations, |node| absolute_acceleration(system, node));
        widen(reactions, |support| self.reactions[support]);
        self.surface_drift = self.surface_drift.max(system.body.members.surface_drift());
        system.meter.charge(Activity::Envelopes, start);
    }

    /// Writes the accepted state as a row.
    pub fn row(&mut self, system: &mut System, sink: &mut dyn Sink) -> Written {
        let start = Instant::now();
        sink.row(&mut |row| self.histories.fill(self, system, row))?;
        self.rows += 1;
        system.meter.charge(Activity::Output, start);
        Ok(())
    }

    pub fn archive(&mut self, archive: &mut Archive) {
        [&mut self.clock, &mut self.control, &mut self.surface_drift]
            .into_iter()
            .for_each(|value| archive.value(value));
        [&mut self.pivots, &mut self.rows].into_iter().for_each(|count| archive.value(count));
        self.energy.archive(archive);
        self.storeys.archive(archive);
        self.ranges.iter_mut().for_each(|ranges| archive.slice(ranges));
    }
}
