//! Many runs of one dynamic stage, which share each pass over its elastic factor.
//!
//! Each run goes on by itself until it needs a solve; then one pass serves all that do. They need not be at
//! the same step, so a slow step or a run on its own tangent holds no other back.
//!
//! A small factor stays in the cache, which the states of many runs do not. Then each run solves alone, and keeps
//! its thread for many steps.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use honegumi_model::results::{Sink, SinkError, StageSummary};
use honegumi_model::{Ground, Output, Stage};
use honegumi_sparse::Scratch;
use honegumi_team as team;

use super::{Summary, after_step, open};
use crate::checkpoint::Checkpoint;
use crate::outcome::Ending;
use crate::recording::{Recording, refuse};
use crate::simulation::{Resumed, Simulation};
use crate::steppers::dynamic::Plan;

/// The most runs that share one pass.
const BLOCK: usize = 64;
/// The steps that a run which solves alone takes before the others have their turn.
const STEPS_ALONE: usize = 64;

/// One run of a dynamic stage.
pub struct Job {
    /// The queue's name for it.
    pub id: usize,
    /// The ground motion that replaces the stage's own.
    pub ground: Vec<Ground>,
    /// Where its results go.
    pub sink: Box<dyn Sink>,
    /// The last checkpoint that its sink was given, to go on from.
    pub checkpoint: Option<Vec<u8>>,
}

/// Hands out runs and hears how they ended.
pub trait Queue {
    /// The next run, if one is ready. It is asked again after every [`Queue::finish`].
    fn next(&mut self) -> Option<Job>;
    /// Hears the end of a run, whose sink has been dropped.
    fn finish(&mut self, id: usize, result: Result<StageSummary, SinkError>);
}

struct Running {
    id: usize,
    sink: Box<dyn Sink>,
    simulation: Simulation,
    /// `None` once it is closed.
    recording: Option<Recording>,
    needs_solve: bool,
    ended: Option<Summary>,
}

impl Running {
    /// Goes on until the run needs the elastic factor, ends, or has taken a step without it.
    fn advance(&mut self) {
        for _ in 0..2 {
            self.ended = self.step().transpose();
            if self.needs_solve || self.ended.is_some() {
                break;
            }
        }
    }

    /// Takes some steps, with solves of its own.
    fn advance_alone(&mut self) {
        let mut steps = 0;
        while steps < STEPS_ALONE && self.ended.is_none() {
            self.ended = self.step().transpose();
            if std::mem::take(&mut self.needs_solve) {
                self.simulation.stepper().solve_alone();
            } else {
                steps += 1;
            }
        }
    }

    fn step(&mut self) -> Result<Option<StageSummary>, SinkError> {
        let progress = self.simulation.advance(None);
        self.needs_solve = progress.is_pending();
        let (Poll::Ready(outcome), Some(recording)) = (progress, &mut self.recording) else {
            return Ok(None);
        };
        let ending = after_step(&mut self.simulation, outcome, recording, &mut *self.sink)?;
        let close = |ending: Ending| {
            Some(self.recording.take()?.close(&mut self.simulation, ending, &mut *self.sink))
        };
        ending.and_then(close).transpose()
    }
}

impl Simulation {
    /// Runs the model's next stage, which is dynamic, once for each job of `queue`, up to `width` at a time.
    /// Each run starts from the present state, which changes only by the parts that the stage adds and removes.
    pub fn run_together(&mut self, output: &Output, width: usize, queue: &mut dyn Queue) {
        let Some(stage) = self.model().stages.get(self.stages_done) else {
            while let Some(job) = queue.next() {
                queue.finish(job.id, Err("no stage is left to run".into()));
            }
            return;
        };
        let stage = Arc::new(Stage { output: output.clone(), ..stage.clone() });
        match self.plan(stage.clone()) {
            Ok(plan) => self.run_planned(&plan, width.max(1), queue),
            Err(ending) => {
                while let Some(Job { id, mut sink, .. }) = queue.next() {
                    let summary = refuse(&stage, ending.clone(), &mut *sink);
                    drop(sink);
                    queue.finish(id, summary);
                }
            }
        }
    }

    fn run_planned(&self, plan: &Arc<Plan>, width: usize, queue: &mut dyn Queue) {
        let mut runs = Vec::new();
        let mut scratch = Scratch::default();
        let advance = if plan.shares_solves() { Running::advance } else { Running::advance_alone };
        let mut queue_may_have_more = true;
        loop {
            while queue_may_have_more && runs.len() < width {
                let Some(job) = queue.next() else { break };
                let id = job.id;
                match self.start_job(plan, job) {
                    Ok(run) => runs.push(run),
                    Err(error) => queue.finish(id, Err(error)),
                }
            }
            if runs.is_empty() {
                return;
            }
            team::for_each_long(&mut runs, advance);
            queue_may_have_more = false;
            for Running { id, sink, ended, .. } in runs.extract_if(.., |run| run.ended.is_some()) {
                drop(sink);
                queue.finish(id, ended.expect("only runs that have ended are taken out"));
                queue_may_have_more = true;
            }
            runs.chunks_mut(BLOCK).for_each(|block| solve(plan, block, &mut scratch));
        }
    }

    fn start_job(
        &self,
        plan: &Arc<Plan>,
        Job { id, ground, mut sink, checkpoint }: Job,
    ) -> Result<Running, SinkError> {
        let read =
            |bytes: Vec<u8>| Checkpoint::read(&bytes)?.into_snapshot(self.structure(), Some(&plan.stage));
        let resumed = checkpoint.map(read).transpose()?.map(Resumed);
        let mut simulation = self.fork(plan, ground);
        let recording = Some(open(&mut simulation, resumed, &mut *sink)?);
        Ok(Running { id, sink, simulation, recording, needs_solve: false, ended: None })
    }
}

/// Serves, in one pass over the factor, those of at most [`BLOCK`] runs that need a solve.
fn solve(plan: &Plan, runs: &mut [Running], scratch: &mut Scratch) {
    let start = Instant::now();
    let mut columns: [&mut [f64]; BLOCK] = std::array::from_fn(|_| Default::default());
    let mut count = 0;
    for run in runs.iter_mut().filter(|run| run.needs_solve) {
        columns[count] = run.simulation.stepper().right_hand_side();
        count += 1;
    }
    plan.fixed.factor.solve_many(&mut columns[..count], scratch);
    for run in runs.iter_mut().filter(|run| run.needs_solve) {
        run.simulation.stepper().run_mut().equations.meter().solved(&plan.fixed.factor, start);
    }
}
