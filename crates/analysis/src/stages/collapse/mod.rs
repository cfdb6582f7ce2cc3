//! The collapse load, from hinge event to hinge event by the flexibility method.

mod active_set;
mod check;
mod flexibility;
mod mechanism;
mod multipliers;

use std::sync::Arc;

use active_set::ActiveSet;
pub(crate) use check::check;
use flexibility::{Flexibility, Flows};
use honegumi_model::results::Status;
use honegumi_model::{Combination, Stage};
pub(crate) use mechanism::Mechanism;
use multipliers::{Multipliers, TOLERANCE};

use super::{Ending, Run, Stepper, Turn};
use crate::archive::Archive;
use crate::record::layout::{NUMBER, Writer, Written, rounded, some_of};
use crate::record::{History, spans};
use crate::solver::{Fixed, Goal, Progress, Solver, Strategy};
use crate::structure::Loading;
use crate::system::System;
use crate::vectors::dot;

/// A hinge this close to its surface is on it.
const ON_SURFACE: f64 = 1e-7;
/// The angle by which a flowing hinge's normal may turn in one step.
const TURN: f64 = 0.03;
/// The structure is a mechanism when the load factor takes less than the first share of the travel. On curved
/// surfaces that is only approached, and the second share will do if the gain still in sight is below the third.
const COLLAPSED: [f64; 3] = [1e-10, 1e-7, 1e-4];
/// Loads that have risen this many times past first yield will never collapse the structure.
const ENDLESS: f64 = 1e8;

pub(crate) struct Collapse<'a> {
    run: Run<'a>,
    flexibility: Flexibility<'a>,
    /// The flexibility that turns plastic work into travel.
    spring: f64,
    set: ActiveSet,
    /// The units on their surfaces.
    plastic: Vec<usize>,
    /// Each event's load factor, place on the hinge axis, and 1 if the hinge forms or 0 if it unloads.
    events: Vec<[f64; 3]>,
    /// The travel so far, and that to first yield.
    travelled: [f64; 2],
    mechanism: Option<Mechanism>,
}

/// The travel after which `force + travel·rate` leaves the unit sphere.
fn exit(force: &[f64], rate: &[f64]) -> f64 {
    let (a, b, c) = (dot(rate, rate), dot(force, rate), (dot(force, force) - 1.0).min(0.0));
    let root = (b * b - a * c).sqrt();
    if a == 0.0 {
        f64::INFINITY
    } else if b > 0.0 {
        -c / (root + b)
    } else {
        (root - b) / a
    }
}

/// Takes away the inertia forces that a dynamic stage left, which may make hinges flow.
fn come_to_rest(system: &mut System, fixed: &Arc<Fixed>) -> Result<(), Ending> {
    if system.body.velocities.iter().all(|velocity| *velocity == [0.0; 6]) {
        return Ok(());
    }
    system.body.velocities.fill([0.0; 6]);
    let goal = Goal { strategy: Strategy::Descent(4), tolerance: 1e-10, forces: 0.0, runaway: f64::INFINITY };
    match Solver::new(system, fixed.clone(), honegumi_sparse::Precision::Double).solve(system, goal, None) {
        Progress::Converged => system.accept(0.0),
        _ => return Err(Ending::cannot_rest()),
    };
    Ok(())
}

impl<'a> Collapse<'a> {
    pub fn new(
        stage: &'a Stage,
        loads: &Combination,
        mut system: System<'a>,
        fixed: Arc<Fixed>,
    ) -> Result<Self, Ending> {
        let structure = system.structure;
        come_to_rest(&mut system, &fixed)?;
        let flexibility = Flexibility::new(structure, &system.body, Loading::new(structure, loads), fixed);
        // Span loads on members whose nodes do not move show only in the hinges' forces.
        let local = structure
            .members
            .hinges()
            .iter()
            .map(|hinge| flexibility.probe.body.members.force(hinge).powi(2) / hinge.stiffness);
        let spring = local.fold((2.0 * flexibility.elastic_energy).max(f64::MIN_POSITIVE), f64::max);
        let run = Run::new(stage, &stage.output, system, &[History::LoadFactor], None);
        Ok(Self {
            run,
            flexibility,
            spring,
            set: ActiveSet::default(),
            plastic: Vec::new(),
            events: Vec::new(),
            travelled: [0.0; 2],
            mechanism: None,
        })
    }

    /// Brings the list of hinges on their surfaces up to date; those that left did so at load factor `before`.
    fn note_events(&mut self, forces: &[f64], before: f64) -> bool {
        let units = &self.flexibility.units;
        let on = |&unit: &usize| {
            dot(&forces[units[unit].clone()], &forces[units[unit].clone()]).sqrt() >= 1.0 - ON_SURFACE
        };
        let (now, count): (Vec<_>, _) = ((0..units.len()).filter(on).collect(), self.events.len());
        let left = self.plastic.iter().filter(|unit| now.binary_search(unit).is_err());
        self.events.extend(left.map(|&unit| [before, units[unit].start as f64, 0.0]));
        let formed = now.iter().filter(|unit| self.plastic.binary_search(unit).is_err());
        self.events.extend(formed.map(|&unit| [self.run.recorder.clock, units[unit].start as f64, 1.0]));
        self.plastic = now;
        self.events.len() > count
    }

    /// The travel to the next hinge event at these force `rates`, and the travel that turns a normal by [`TURN`].
    fn reach(&self, forces: &[f64], rates: &[f64]) -> [f64; 2] {
        let mut reach = [f64::INFINITY; 2];
        for (unit, range) in self.flexibility.units.iter().enumerate() {
            let (force, rate) = (&forces[range.clone()], &rates[range.clone()]);
            let speed = dot(rate, rate).sqrt();
            if self.plastic.binary_search(&unit).is_err() {
                reach[0] = reach[0].min(exit(force, rate));
            } else if range.len() > 1 {
                reach[1] = reach[1].min(TURN / speed);
            } else if force[0] * rate[0] < 0.0 {
                // A spring that unloads must leave the list before it can yield the other way.
                reach[0] = reach[0].min(1.0 / speed);
            }
        }
        reach
    }

    /// The load change and flows of the longest step up to `travel` that carries no other hinge past its surface.
    fn step(&mut self, forces: &[f64], mut travel: f64) -> Option<(f64, f64, Flows)> {
        for _ in 0..60 {
            let mut set = self.set.clone();
            let mut multipliers = Multipliers::new(&self.flexibility, self.spring, &self.plastic, forces);
            let Some(flows) = multipliers.step(&mut set, forces, travel) else {
                travel /= 2.0;
                continue;
            };
            let change = multipliers.load_change(travel, &flows);
            let moved = self.flexibility.respond(change, &flows);
            let others = self
                .flexibility
                .units
                .iter()
                .enumerate()
                .filter(|(unit, _)| self.plastic.binary_search(unit).is_err());
            let overshoots = |range: &&std::ops::Range<usize>| {
                (**range).clone().map(|at| (forces[at] + moved[at]).powi(2)).sum::<f64>().sqrt()
                    > 1.0 + 5.0 * TOLERANCE
            };
            match others
                .map(|(_, range)| range)
                .filter(overshoots)
                .map(|range| exit(&forces[range.clone()], &moved[range.clone()]))
                .reduce(f64::min)
            {
                Some(share) => travel *= share,
                None => {
                    self.set = set;
                    return Some((travel, change, flows));
                }
            }
        }
        None
    }

    fn accept(&mut self, change: f64, flows: &Flows) {
        let (before, run) = (self.run.recorder.clock, &mut self.run);
        self.flexibility.equilibrate(&mut run.system, before + change, flows);
        // A hinge that flows in this step formed at its start.
        run.accept(before);
        run.recorder.clock = before + change;
    }

    fn lost(&self) -> Turn {
        Turn::End(Ending::failed(format!(
            "the hinges' flow could not be found beyond load factor {}",
            rounded(self.run.recorder.clock, 6)
        )))
    }
}

impl<'a> Stepper<'a> for Collapse<'a> {
    fn run(&mut self) -> &mut Run<'a> {
        &mut self.run
    }

    fn turn(&mut self) -> Turn {
        if self.run.steps == 0 {
            self.accept(0.0, &Flows::new());
            self.note_events(&self.flexibility.forces(&self.run.system.body), 0.0);
        }
        // Steps that only close in on an event get no row of their own.
        for count in 0..20 {
            let unwritten = count > 0 || !self.run.steps.is_multiple_of(self.run.interval);
            let (forces, factor) = (self.flexibility.forces(&self.run.system.body), self.run.recorder.clock);
            self.plastic.iter().for_each(|&unit| self.flexibility.learn(unit));
            let mut multipliers = Multipliers::new(&self.flexibility, self.spring, &self.plastic, &forces);
            let Some(flows) = multipliers.rates(&mut self.set) else { return self.lost() };
            let gain = multipliers.load_change(1.0, &flows);
            let rates = self.flexibility.respond(gain, &flows);
            let [to_event, to_turn] = self.reach(&forces, &rates);
            let (curved, in_sight) = (to_turn.is_finite(), to_event.min(to_turn));
            if gain < COLLAPSED[0] || curved && gain < COLLAPSED[1] && gain * in_sight < COLLAPSED[2] * factor
            {
                let (structure, probe) = (self.run.system.structure, &self.flexibility.probe.body);
                let flows = structure.members.hinges().iter().map(|hinge| probe.members.plastic(hinge));
                self.mechanism = Some(Mechanism::new(structure, &probe.place.displacements, flows));
                return if unwritten { Turn::Last(Ending::COMPLETE) } else { Turn::End(Ending::COMPLETE) };
            }
            if self.travelled[1] == 0.0 {
                self.travelled[1] =
                    1.0 / crate::vectors::largest(self.flexibility.by_load.iter().copied()).1.abs();
            }
            let limit =
                if curved { to_turn.min(self.travelled[0].max(self.travelled[1])) } else { f64::INFINITY };
            let travel = to_event.min(limit);
            if !travel.is_finite() || self.travelled[0] + travel > ENDLESS * self.travelled[1] {
                return Turn::End(Ending::failed(format!(
                    "no mechanism forms: beyond load factor {} the loads are carried by forces that no hinge limits; give loaded members `divisions`, and the other members hinges",
                    rounded(factor, 6)
                )));
            }
            let Some((travelled, change, flows)) = self.step(&forces, travel) else { return self.lost() };
            self.travelled[0] += travelled;
            self.accept(change, &flows);
            if self.note_events(&self.flexibility.forces(&self.run.system.body), factor) || to_event > limit {
                break;
            }
        }
        Turn::Step
    }

    fn fraction(&self) -> f64 {
        self.plastic.len() as f64 / self.flexibility.units.len() as f64
    }

    fn archive_own(&mut self, archive: &mut Archive) {
        self.set.archive(archive);
        self.flexibility.archive(archive);
        archive.values(&mut self.plastic);
        archive.values(&mut self.events);
        archive.value(&mut self.travelled);
    }

    fn conclude(&mut self, _: Status, writer: &mut Writer) -> Written {
        let Run { system, remarks, recorder, .. } = &mut self.run;
        let (structure, hinges, axis) =
            (system.structure, system.structure.members.hinges(), [("event", self.events.len())]);
        writer.reals("events/load_factor", &axis, NUMBER, self.events.iter().map(|event| event[0]))?;
        writer.integers("events/hinge", &axis, NUMBER, self.events.iter().map(|event| event[1] as i64))?;
        writer.integers("events/forms", &axis, NUMBER, self.events.iter().map(|event| event[2] as i64))?;
        const LISTED: usize = 40;
        remarks.notes.extend(self.events.iter().take(LISTED).map(|&[factor, at, forms]| {
            format!(
                "load factor {}: {} {}",
                rounded(factor, 6),
                structure.name_hinge(&hinges[at as usize]),
                if forms == 1.0 { "yields" } else { "unloads" }
            )
        }));
        remarks.notes.extend(
            (self.events.len() > LISTED)
                .then(|| format!("{} more hinge events are in the result", self.events.len() - LISTED)),
        );
        if let Some(mechanism) = &self.mechanism {
            mechanism.write(structure, recorder.clock, writer, remarks)?;
            let (most, flowing) =
                (mechanism.largest_movement(structure), some_of(mechanism.hinges(structure).into_iter()));
            remarks.notes.push(format!("in the mechanism {most} and these hinges flow: {flowing}"));
        }
        if self.set.turned {
            remarks.notes.push("on curved surfaces the collapse load is only approached, so the last displacements and ductilities are not demands".into());
        }
        if hinges.iter().any(|hinge| hinge.hardening != Some(0.0)) {
            remarks.figures.retain(|figure| figure.key != "surface_drift");
            remarks.notes.push("the hinges were taken as perfectly plastic, because with hardening there is no collapse load".into());
        }
        remarks.warnings.extend(spans::warning(system, false));
        system.meter.solves += self.flexibility.probe.meter.solves;
        system.body.loading.assign(&system.loading);
        Ok(())
    }
}
