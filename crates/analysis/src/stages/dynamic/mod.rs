//! Time histories.

mod excitation;
mod newmark;
mod pace;
mod plan;

use excitation::{drive, force_size};
use honegumi_elements::Flow;
use honegumi_model::results::Status;
use honegumi_model::{Dynamic, Ground, Integrator, Output};
use honegumi_sparse::Precision;
use pace::{Pace, TICKS};
pub(crate) use plan::{Plan, singular_at};

use super::statics::flow_rule;
use super::{Ending, Run, Stepper, Turn};
use crate::archive::Archive;
use crate::record::layout::{Writer, Written, rounded};
use crate::record::{History, spans, storeys};
use crate::solver::{Goal, Progress, Solver};
use crate::system::System;
use crate::vectors::{Nodal, combine, largest};

/// The residual allowed, over the greatest inertia and driving forces so far. Models of up to [`SMALL`]
/// equations, where it costs nothing, get the tighter one.
const TOLERANCES: [f64; 2] = [1e-6, 1e-10];
const SMALL: usize = 300;
/// With large geometry, a step in which a node turns by more than this angle must keep the energy balance:
/// it is cut if it adds more than the first share of the energy in play to an imbalance beyond the second.
const SWING: f64 = 0.005;
const IMBALANCE: [f64; 2] = [1e-6, 2e-4];
/// The fewest steps between two looks at the springs' damage.
const LEAST_INTERVAL: usize = 16;
/// Steps are cut for energy down to this size.
const FINEST_FOR_ENERGY: u64 = TICKS / 64;

pub(crate) struct Dynamics<'a> {
    plan: &'a Plan<'a>,
    run: Run<'a>,
    pub solver: Solver,
    ground: Vec<Ground>,
    steps: usize,
    pace: Pace,
    /// The increments of the last two parts.
    earlier: [Vec<f64>; 2],
    /// With HHT, the accelerations that the last step's other forces balanced.
    shifted: Vec<Nodal>,
    /// The greatest size of the inertia and driving forces so far.
    forces: f64,
    /// What turns squared nodal forces into such a size.
    weights: Vec<Nodal>,
    /// Whether the solver's direction has gone out to be solved for.
    waiting: bool,
    snapshot: Vec<u8>,
    /// Whether other runs share the fixed factor, which makes it worth more than a better one.
    pub in_company: bool,
}

impl<'a> Dynamics<'a> {
    pub fn new(plan: &'a Plan<'a>, mut system: System<'a>, ground: Vec<Ground>, output: &Output) -> Self {
        let (structure, stage) = (system.structure, plan.dynamic);
        let mut solver = Solver::new(&system, plan.fixed.clone(), Precision::Reduced);
        system.step.rule = flow_rule(stage.method);
        system.inertia = Some(plan.inertia(structure));
        drive(plan, &ground, &mut system, 0.0);
        plan.newmark.begin(&mut system, stage.dt, &[]);
        system.observe();
        // With no movement, these velocities and forces leave in the residual just what accelerates the masses.
        if let Some(inertia) = &mut system.inertia {
            inertia.velocities.copy_from_slice(&system.body.velocities);
            let ground = |k: usize| inertia.ground.get(k).copied().unwrap_or(0.0);
            let resisting = |(mass, velocity): (&Nodal, &Nodal)| {
                std::array::from_fn(|k| -mass[k] * (ground(k) + inertia.mass_damping * velocity[k]))
            };
            inertia.forces = structure.mass.iter().zip(&inertia.velocities).map(resisting).collect();
        }
        system.begin_time_step(&mut solver.direction);
        system.residual(&solver.increment, &mut solver.residual);
        let accelerations = excitation::accelerations(&system, solver.residual.clone());
        let shifted =
            if matches!(stage.integrator, Integrator::Hht(_)) { accelerations.clone() } else { Vec::new() };
        system.inertia.iter_mut().for_each(|inertia| inertia.accelerations.copy_from_slice(&accelerations));

        let steps = Dynamic { ground: ground.clone(), ..stage.clone() }.steps();
        let run = Run::new(plan.stage, output, system, &[History::Time, History::Ground], Some(steps));
        let earlier = [solver.increment.clone(), solver.increment.clone()];
        Self {
            plan,
            run,
            solver,
            ground,
            steps,
            pace: Pace::START,
            earlier,
            shifted,
            forces: 0.0,
            weights: excitation::weights(plan),
            waiting: false,
            snapshot: Vec::new(),
            in_company: false,
        }
    }

    /// Solves for the direction with the factor in use.
    pub fn solve_alone(&mut self) {
        self.solver.factors.solve(&mut self.solver.direction, &mut self.run.system.meter);
    }

    fn dt(&self) -> f64 {
        self.plan.dynamic.dt * self.pace.size as f64 / TICKS as f64
    }

    /// The time at the end of the next part.
    fn time(&self) -> f64 {
        (self.run.steps as f64 + (self.pace.tick + self.pace.size) as f64 / TICKS as f64)
            * self.plan.dynamic.dt
    }

    /// Starts the next part from the increment that the last two suggest.
    fn begin_part(&mut self) -> Progress {
        let (dt, time) = (self.dt(), self.time());
        let (system, structure) = (&mut self.run.system, self.plan.structure);
        drive(self.plan, &self.ground, system, time);
        self.plan.newmark.begin(system, dt, &self.shifted);
        system.begin_time_step(&mut self.solver.direction);
        let [last, second] = match self.pace.earlier.map(|size| size as f64 / self.pace.size as f64) {
            [0.0, _] => [0.0, 0.0],
            [1.0, 1.0] => [2.0, -1.0],
            [ratio, _] => [1.0 / ratio, 0.0],
        };
        combine(&mut self.solver.increment, &self.earlier[0], &self.earlier[1], move |_, a, b| {
            last * a + second * b
        });
        self.forces = self.forces.max(force_size(system, &self.weights, !self.plan.forces.is_empty()));
        let (strategy, renew) =
            self.pace.strategy(system.trial.is_large(), structure.pattern.factor_cost_in_solves());
        let tolerance = TOLERANCES[usize::from(structure.freedoms.count() <= SMALL)];
        let progress = self.solver.begin(
            system,
            Goal { strategy, tolerance, forces: self.forces, runaway: f64::INFINITY },
            false,
        );
        if renew && progress == Progress::Solve {
            self.solver.refactor(system, Flow::Trial);
        } else if progress == Progress::Solve && !self.in_company && !system.trial.is_large() {
            // A factorisation saves about half a solve a step, so it needs steps enough to repay it.
            let interval = structure.pattern.factor_cost_in_solves() as usize + LEAST_INTERVAL;
            if self.run.steps.is_multiple_of(interval)
                && self.run.steps + 3 * interval <= self.steps
                && self.pace.size == TICKS
            {
                self.solver.follow_damage(system);
            }
        }
        progress
    }

    /// Accepts a converged part, unless it upsets the energy balance and must be shorter.
    fn accept_part(&mut self) -> bool {
        let system = &self.run.system;
        let swings = || system.movement.iter().any(|moved| moved[3..].iter().any(|turn| turn.abs() > SWING));
        let guarded = system.trial.is_large() && self.pace.size > FINEST_FOR_ENERGY && swings();
        let mut snapshot = std::mem::take(&mut self.snapshot);
        if guarded {
            snapshot.clear();
            self.archive(&mut Archive::Writing(&mut snapshot));
        }
        let (dt, time, before) = (self.dt(), self.time(), self.run.recorder.energy.totals[5]);
        let Run { system, recorder, .. } = &mut self.run;
        let modal = system.modal_work(&self.solver.increment, &mut self.solver.direction);
        let mut work = system.accept(time);
        work.damping += modal;
        self.plan.newmark.finish(system, dt, &mut self.shifted);
        recorder.weigh(system, work);
        // The HHT rule loses energy by design, so there only a gain counts.
        let excess = |imbalance: f64| if self.plan.newmark.conserves() { imbalance.abs() } else { -imbalance } / recorder.energy.scale();
        let now = excess(recorder.energy.totals[5]);
        let upset = guarded && now > IMBALANCE[1] && now - excess(before) > IMBALANCE[0];
        if upset {
            self.archive(&mut Archive::Reading(Some(&snapshot)));
        } else {
            recorder.clock = time;
            recorder.watch(system);
            self.earlier.swap(0, 1);
            std::mem::swap(&mut self.earlier[0], &mut self.solver.increment);
        }
        self.snapshot = snapshot;
        !upset
    }

    /// Where the structure has passed its drift limit, if it has.
    fn collapse(&self) -> Option<String> {
        let (limit, structure) = (self.plan.dynamic.collapse_drift?, self.plan.structure);
        let (storeys, moved) = (&self.run.recorder.storeys, &self.run.system.body.place.displacements);
        if storeys.count() > 0 {
            let (at, drift) = storeys.worst_drift();
            let whole = storeys.now[0].as_flattened()[at].abs() > limit;
            return (drift > limit)
                .then(|| format!("{}{}", if whole { "" } else { "a column of " }, storeys::place(at)));
        }
        let (node, sway) = largest(moved.iter().map(|moved| moved[0] * moved[0] + moved[1] * moved[1]));
        (self.plan.height > 0.0 && sway.sqrt() > limit * self.plan.height).then(|| structure.name_node(node))
    }
}

impl<'a> Stepper<'a> for Dynamics<'a> {
    fn run(&mut self) -> &mut Run<'a> {
        &mut self.run
    }

    fn turn(&mut self) -> Turn {
        if self.steps == 0 {
            return Turn::End(Ending::COMPLETE);
        }
        let mut progress = if std::mem::take(&mut self.waiting) {
            self.solver.advance(&mut self.run.system, None)
        } else {
            self.begin_part()
        };
        loop {
            match progress {
                Progress::Solve if self.solver.factors.is_fixed() => {
                    self.waiting = true;
                    return Turn::Solve;
                }
                Progress::Solve => {
                    self.solve_alone();
                    progress = self.solver.advance(&mut self.run.system, None);
                    continue;
                }
                Progress::Converged if self.accept_part() => {
                    let ended = self.pace.advance(&mut self.solver);
                    if let Some(place) = self.collapse() {
                        let (time, limit) =
                            (self.run.recorder.clock, self.plan.dynamic.collapse_drift.unwrap_or_default());
                        let message = format!(
                            "collapsed at {} s: the drift at {place} passed the limit of {limit}",
                            rounded(time, 5)
                        );
                        self.run.remarks.figure("collapse_time", time, "s".into(), place);
                        return Turn::Last(Ending(Status::Collapsed, message));
                    }
                    if ended {
                        return if self.run.steps + 1 == self.steps {
                            Turn::Last(Ending::COMPLETE)
                        } else {
                            Turn::Step
                        };
                    }
                }
                Progress::Converged => {
                    self.pace.halve();
                    self.run.system.meter.cuts += 1;
                }
                Progress::Failed | Progress::Runaway => {
                    let size = self.pace.size;
                    if !self.pace.retreat(self.run.system.trial.is_large()) {
                        let time = rounded(self.run.recorder.clock, 6);
                        return Turn::End(Ending::failed(format!(
                            "no equilibrium was found after {time} s, even with steps {TICKS} times shorter; a part without mass may have become a mechanism, or the structure has collapsed"
                        )));
                    }
                    self.run.system.meter.cuts += u64::from(self.pace.size < size);
                }
            }
            progress = self.begin_part();
        }
    }

    fn fraction(&self) -> f64 {
        self.run.steps as f64 / self.steps as f64
    }

    fn archive_own(&mut self, archive: &mut Archive) {
        self.solver.archive(archive, &self.run.system);
        archive.value(&mut self.pace);
        archive.value(&mut self.forces);
        archive.slice(&mut self.shifted);
        self.earlier.iter_mut().for_each(|increment| archive.slice(increment));
    }

    fn conclude(&mut self, status: Status, writer: &mut Writer) -> Written {
        let (remarks, dt) = (&mut self.run.remarks, self.plan.dynamic.dt);
        remarks.warnings.extend(self.ground.iter().filter_map(|motion| motion.sampling_warning(dt)));
        if status == Status::Complete {
            let steady =
                !self.plan.forces.iter().any(|(loading, _)| loading.has_span_loads(self.plan.structure));
            remarks.warnings.extend(spans::warning(&self.run.system, steady));
        }
        self.plan.write_damping(writer, remarks)
    }
}
