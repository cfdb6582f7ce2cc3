//! Many runs of one dynamic stage, which share each pass over its fixed factor.
//!
//! Each run goes on by itself until it needs a solve; then one pass serves all that do. They need not be at
//! the same step, so a slow step or a run on its own tangent holds no other back.

use std::time::Instant;

use honegumi_model::results::{Sink, SinkError, StageSummary};
use honegumi_model::{Ground, Output};
use honegumi_sparse::Scratch;
use rayon::prelude::*;

use crate::stages::dynamic::{Dynamics, Plan};
use crate::stages::{Ending, Pause, Stepper, refuse};
use crate::system::System;
use crate::{Analysis, CheckpointError, State, checkpoint};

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

struct Running<'a> {
    id: usize,
    sink: Box<dyn Sink>,
    stepper: Dynamics<'a>,
    pause: Result<Pause, SinkError>,
}

impl Running<'_> {
    /// Goes on until the run needs the fixed factor, ends, or has taken a step without it.
    fn advance(&mut self) {
        for _ in 0..2 {
            self.pause = self.stepper.advance(&mut checkpoint::write_version, &mut *self.sink);
            if !matches!(self.pause, Ok(Pause::Step)) {
                break;
            }
        }
    }
}

impl Analysis {
    /// Runs the dynamic stage that follows `before` once for each job of `queue`, up to `width` at a time.
    pub fn run_together(&self, before: &State, output: &Output, width: usize, queue: &mut dyn Queue) {
        self.release_factor();
        let Some(stage) = self.model().stages.get(before.stage) else {
            while let Some(job) = queue.next() {
                queue.finish(job.id, Err("no stage is left to run".into()));
            }
            return;
        };
        let plan = match Plan::new(stage, &mut System::new(&self.structure, before.body.clone())) {
            Ok(plan) => plan,
            Err(Ending(status, message)) => {
                while let Some(Job { id, mut sink, .. }) = queue.next() {
                    let result = refuse(stage, Ending(status, message.clone()), &mut *sink);
                    drop(sink);
                    queue.finish(id, result);
                }
                return;
            }
        };
        let (mut runs, mut scratch, mut ask) = (Vec::<Running>::new(), Scratch::default(), true);
        loop {
            while ask && runs.len() < width.max(1) {
                let Some(Job { id, ground, mut sink, checkpoint }) = queue.next() else { break };
                let mut stepper =
                    Dynamics::new(&plan, System::new(&self.structure, before.body.clone()), ground, output);
                stepper.in_company = true;
                let rest: Result<_, CheckpointError> =
                    checkpoint.as_deref().map(checkpoint::read_version).transpose();
                match rest.map_err(SinkError::from).and_then(|rest| stepper.begin(rest, &mut *sink)) {
                    Ok(()) => runs.push(Running { id, sink, stepper, pause: Ok(Pause::Step) }),
                    Err(error) => {
                        drop(sink);
                        queue.finish(id, Err(error));
                    }
                }
            }
            if runs.is_empty() {
                return;
            }
            runs.par_iter_mut().with_max_len(1).for_each(Running::advance);
            ask = false;
            for Running { id, sink, pause, .. } in
                runs.extract_if(.., |run| matches!(run.pause, Ok(Pause::Ended(_)) | Err(_)))
            {
                drop(sink);
                ask = true;
                match pause {
                    Ok(Pause::Ended(summary)) => queue.finish(id, Ok(*summary)),
                    Err(error) => queue.finish(id, Err(error)),
                    Ok(Pause::Solve | Pause::Step) => {}
                }
            }
            solve(&plan, &mut runs, &mut scratch);
        }
    }
}

fn solve(plan: &Plan, runs: &mut [Running], scratch: &mut Scratch) {
    /// The most runs that share one pass.
    const BLOCK: usize = 64;
    for block in runs.chunks_mut(BLOCK) {
        let start = Instant::now();
        let waits = |run: &&mut Running| matches!(run.pause, Ok(Pause::Solve));
        let (mut columns, mut count): ([&mut [f64]; BLOCK], _) =
            (std::array::from_fn(|_| Default::default()), 0);
        for run in block.iter_mut().filter(waits) {
            columns[count] = &mut run.stepper.solver.direction;
            count += 1;
        }
        plan.fixed.factor.solve_many(&mut columns[..count], scratch);
        for run in block.iter_mut().filter(waits) {
            run.stepper.run().system.meter.solved(&plan.fixed.factor, plan.fixed.entries, start);
        }
    }
}
