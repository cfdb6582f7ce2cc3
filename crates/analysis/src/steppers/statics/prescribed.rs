//! Load and displacement control: requested steps, cut where they fail or may have left the path.

use honegumi_elements::{Archive, Flow};
use honegumi_model::{Control, Geometry, Method, Static};

use super::continuity::Prediction;
use super::dead_end;
use super::path::Path;
use super::relaxation::{Bounds, Rest};
use super::scouting::Scout;
use super::trial::Aim;
use crate::outcome::{Ending, StepOutcome};
use crate::solver::Progress;
use crate::steppers::collapse::Mechanism;
use crate::vectors::dot;

/// The shortest step in the load factor and in a displacement, over the value reached.
const SHORTEST_BY_LOAD: f64 = 1e-5;
const SHORTEST_BY_DISPLACEMENT: f64 = 2e-4;
/// How far the prescribed value is moved on before the structure relaxes, over the value reached.
const PUSH: f64 = 2e-4;
/// A change of stability is located to this share of a requested step.
const LOCATED: f64 = 1.0 / 32.0;
/// A step is long when it adds this share to the value reached.
const LONG: f64 = 0.05;
/// A loss of this share of the peak load factor shows that the structure softens.
const SOFTENING: f64 = 1e-6;

/// How an attempt at a step has ended.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Accepted,
    /// It stays on the path, but is too long to locate a change of stability within it.
    PassesChange,
    Failed,
}

pub(super) struct Prescribed {
    stage: Static,
    /// The last accepted change of the prescribed value.
    last_change: f64,
    pub mechanism: Option<Mechanism>,
    pub scout: Scout,
}

impl Prescribed {
    pub fn new(stage: &Static) -> Self {
        Self { stage: stage.clone(), last_change: 0.0, mechanism: None, scout: Scout::default() }
    }

    pub fn steps(&self) -> usize {
        self.stage.path.len() * self.stage.steps
    }

    fn by_load(&self) -> bool {
        matches!(self.stage.control, Control::Load)
    }

    /// The prescribed value in the committed state.
    fn reached(&self, path: &Path) -> f64 {
        if self.by_load() { path.factor() } else { path.run.control }
    }

    /// What turns a prescribed value into a step's aim.
    fn aim(&self) -> fn(f64) -> Aim {
        if self.by_load() { Aim::Factor } else { Aim::Displacement }
    }

    /// Takes the stage's next step, or one of this `increment` in the prescribed value.
    pub fn advance(&mut self, path: &mut Path, increment: Option<f64>) -> StepOutcome {
        if let Some(increment) = increment {
            self.scout.forget(path);
            return self.step_to(path, self.reached(path) + increment, increment);
        }
        if path.run.steps >= self.steps() {
            return StepOutcome::End(Ending::COMPLETE);
        }
        let steps = self.stage.steps;
        let leg = path.run.steps / steps;
        let done = path.run.steps % steps;
        let from = leg.checked_sub(1).map_or(0.0, |leg| self.stage.path[leg]);
        let to = self.stage.path[leg];
        let after =
            |done: usize| if done == steps { to } else { from + (to - from) * done as f64 / steps as f64 };
        let planned = (to - from) / steps as f64;
        let missed = after(done) - self.reached(path);
        // After steps of the caller's own size, the steps that are left share the rest of the way.
        let has_strayed = missed.abs() > 1e-6 * planned.abs().max(to.abs());
        let (target, whole) = if has_strayed && done + 1 < steps {
            let share = (to - self.reached(path)) / (steps - done) as f64;
            (self.reached(path) + share, share)
        } else {
            (after(done + 1), if has_strayed { planned + missed } else { planned })
        };
        let repeats_last = !has_strayed && (self.last_change / planned - 1.0).abs() < 1e-6;
        let aim = self.aim();
        let aims = (done + 1..=steps).map(|done| aim(after(done)));
        let outcome = if repeats_last && Scout::suits(path) && self.scout.step(path, aims) {
            StepOutcome::Step
        } else {
            self.scout.forget(path);
            self.step_to(path, target, whole)
        };
        match outcome {
            StepOutcome::Step if path.run.steps + 1 == self.steps() => StepOutcome::Last(Ending::COMPLETE),
            outcome => outcome,
        }
    }

    /// Takes the prescribed value to `target`, which is `whole` away.
    fn step_to(&mut self, path: &mut Path, target: f64, whole: f64) -> StepOutcome {
        let mut unsteady = self.by_load() && is_slack_and_unstable(path);
        if whole * self.last_change < 0.0 {
            path.return_to_start(Flow::None);
        }
        let mut stride = whole;
        let mut push = PUSH;
        let mut successes = 0;
        let mut done = whole == 0.0;
        while !done {
            let reached = self.reached(path);
            if unsteady {
                stride = (push * reached.abs().max(whole.abs())).copysign(whole);
            }
            let finishes = (target - reached) / stride < 1.001;
            let value = if finishes { target } else { reached + stride };
            if std::mem::take(&mut unsteady) {
                match self.relax(path, value, target) {
                    // Corners that crowd together are crossed in ever longer pushes.
                    Ok(Rest::Near) => push *= 2.0,
                    Ok(Rest::Jumped) => push = PUSH,
                    Err(ending) => return StepOutcome::End(ending),
                }
                stride = (4.0 * stride.abs()).max(whole.abs() / 4.0).copysign(whole);
                self.last_change = value - reached;
            } else if let Some(taken) = self.try_or_locate(path, value, whole) {
                if taken != value {
                    continue;
                }
                successes += 1;
                stride *= if successes > 1 { 2.0 } else { 1.0 };
            } else {
                path.return_to_start(Flow::Accepted);
                path.run.equations.meter().cuts += 1;
                let failed = value - self.reached(path);
                unsteady = failed.abs() < self.shortest(path, whole) * push / PUSH;
                stride = failed / 2.0;
                successes = 0;
                continue;
            }
            done = finishes;
        }
        self.mechanism = None;
        StepOutcome::Step
    }

    /// The length below which a step is not cut again.
    fn shortest(&self, path: &Path, whole: f64) -> f64 {
        // A cable's bending stiffness gives way to tension at a minute share of its load.
        let slightest = if path.run.equations.trial().is_large() { 1e-12 } else { 1e-3 };
        let share = if self.by_load() { SHORTEST_BY_LOAD } else { SHORTEST_BY_DISPLACEMENT };
        share * self.reached(path).abs().max(slightest * whole.abs())
    }

    /// Accepts a step to `value`, or steps towards it, and gives the value reached. In a structure that suits a
    /// [`Scout`], a change of stability is located by bisection, each trial on the last one's factor.
    fn try_or_locate(&mut self, path: &mut Path, value: f64, whole: f64) -> Option<f64> {
        let mut verdict = self.try_step(path, value, whole);
        if verdict != Verdict::PassesChange || !Scout::suits(path) {
            return (verdict == Verdict::Accepted).then_some(value);
        }
        let pivots = path.start.pivots;
        let mut tried = value;
        let mut beyond = value;
        loop {
            match verdict {
                Verdict::Failed => return None,
                Verdict::Accepted if tried == beyond || path.start.pivots != pivots => return Some(tried),
                Verdict::Accepted => {}
                Verdict::PassesChange => {
                    beyond = tried;
                    path.withdraw_trial();
                    path.run.equations.meter().cuts += 1;
                }
            }
            let reached = self.reached(path);
            let is_located = (beyond - reached).abs() <= self.located(path, whole);
            tried = if is_located { beyond } else { reached.midpoint(beyond) };
            verdict = self.try_step(path, tried, whole);
        }
    }

    /// The length to which a change of stability is located.
    fn located(&self, path: &Path, whole: f64) -> f64 {
        (1.001 * LOCATED * whole.abs()).max(self.shortest(path, whole))
    }

    /// Accepts a step to `value`, if it converges on the same path.
    fn try_step(&mut self, path: &mut Path, value: f64, whole: f64) -> Verdict {
        let change = value - self.reached(path);
        let repeat = (change / self.last_change).clamp(0.0, f64::MAX);
        let progress = path.attempt(self.aim()(value), if repeat <= 4.0 { repeat } else { 0.0 });
        if progress == Progress::Runaway {
            self.mechanism = Some(Mechanism::of_trial(&path.run.equations));
        }
        if progress != Progress::Converged {
            return Verdict::Failed;
        }
        // With linear geometry only softening can make a snap, so the tangents are not needed until it shows.
        if !path.tracked && !self.by_load() && path.loss_of_load(change) > SOFTENING * path.peak_factor {
            path.tracked = true;
            path.return_to_start(Flow::Accepted);
            return self.try_step(path, value, whole);
        }
        let verdict = self.judge(path, change, whole);
        if verdict == Verdict::Accepted {
            path.accept();
            self.last_change = change;
        }
        verdict
    }

    /// Whether a converged trial belongs to the same path, and is short enough to locate a change of stability.
    fn judge(&self, path: &mut Path, change: f64, whole: f64) -> Verdict {
        if !path.tracked || self.stage.method == Method::Modified {
            return Verdict::Accepted;
        }
        let predicted = if self.by_load() {
            Prediction::under_load_control(change)
        } else {
            Prediction::under_displacement_control(path, change)
        };
        if path.snapped(predicted) || !self.by_load() && path.dropped(predicted, change) {
            return Verdict::Failed;
        }
        // In a long step the two tangents can hide a snap between them, unless both predict it well.
        let long = change.abs() > LONG * self.reached(path).abs().max(LONG * whole.abs());
        if long && path.run.equations.trial().is_large() && path.tangents_mislead(predicted) {
            return Verdict::Failed;
        }
        let hides_change = path.end.pivots != path.start.pivots && change.abs() > self.located(path, whole);
        if hides_change { Verdict::PassesChange } else { Verdict::Accepted }
    }

    /// Finds a stable state at `value`, on the way to `target`.
    fn relax(&mut self, path: &mut Path, value: f64, target: f64) -> Result<Rest, Ending> {
        if path.run.equations.structure().model.geometry != Geometry::Linear {
            self.mechanism = None;
        }
        if let Some(mechanism) = &self.mechanism {
            return Err(dead_end::mechanism(path, mechanism, target));
        }
        let bounds = if self.by_load() { Bounds::UNDER_LOAD } else { Bounds::UNDER_DISPLACEMENT };
        path.relax(self.aim()(value), bounds).map_err(|unrest| dead_end::unrest(path, unrest, self.by_load()))
    }

    pub fn archive(&mut self, archive: &mut Archive) {
        archive.real("last_change", &mut self.last_change);
    }
}

/// Whether the loads would move the structure against themselves, though it would be stable if it were elastic. A
/// frame that leans on slack braces is so, and load control must not follow that branch.
fn is_slack_and_unstable(path: &mut Path) -> bool {
    let iterated = path.method != Method::Modified;
    if !iterated || path.start.pivots == 0 || dot(&path.unit_loads, &path.start.response) >= 0.0 {
        return false;
    }
    path.return_to_start(Flow::None);
    let stable_if_elastic = path.start.pivots == 0;
    path.return_to_start(Flow::Accepted);
    stable_if_elastic
}
