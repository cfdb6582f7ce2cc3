//! Stages, whole or step by step.

use honegumi_analysis::{Ending, Recording, StepOutcome};
use honegumi_model::Stage;
use honegumi_text::excerpt;
use serde::Serialize;

use super::Simulation;
use super::lookup::{Detail, Resolved};
use crate::api::builder::value_of;
use crate::{Control, Error, Event, StageSummary, Status};

/// The stage that has begun and not yet ended.
pub struct UnderWay {
    recording: Recording,
    /// How the stage ends if no more steps are taken.
    ending: Ending,
    /// Whether the stage's own steps are used up.
    exhausted: bool,
    /// The steps taken, and how many of them make a row of results.
    steps: usize,
    interval: usize,
    /// Whether the last step has no row yet.
    owes_row: bool,
}

impl Simulation {
    /// Ends any stage, and begins a static, pushover, collapse, traverse or dynamic one from the present state.
    ///
    /// `stage` is the name of one of the model's stages, or the keys of any other, in which `name` is optional.
    pub fn begin(&mut self, stage: impl Serialize) -> Result<(), Error> {
        let resolved = self.resolve(stage)?;
        let Stage { kind, output, .. } = &resolved.stage;
        if !kind.has_steps() {
            return Err(Error::Usage(format!("a {} stage has no steps, so run it whole", kind.name())));
        }
        self.end()?;
        self.live.begin(resolved.stage.clone())?;
        let recording = self.open(&resolved).and_then(|()| {
            Recording::begin(&mut self.live, true, &mut self.output.sink()?).map_err(Error::System)
        });
        self.under_way = Some(UnderWay {
            recording: recording.inspect_err(|_| self.live.end())?,
            ending: Ending::COMPLETE,
            exhausted: false,
            steps: 0,
            interval: output.interval,
            owes_row: false,
        });
        Ok(())
    }

    /// Takes the next of the stage's own steps; `false` if none is left, or the structure has collapsed.
    ///
    /// If it fails, the state is the last one in equilibrium and the stage is still under way.
    pub fn step(&mut self) -> Result<bool, Error> {
        if self.under_way.as_ref().is_some_and(|stage| stage.exhausted) {
            return Ok(false);
        }
        self.output.check_process()?;
        let outcome = self.live.step()?;
        self.after_step(outcome)
    }

    /// Takes a step of this `increment` in what drives the stage: time, load factor, controlled displacement, or
    /// at most that arc length. Such steps may go on past the stage's own end, but not past a collapse.
    pub fn step_by(&mut self, increment: f64) -> Result<(), Error> {
        self.take_step(|live| live.step_by(increment))
    }

    pub(super) fn take_step(
        &mut self,
        step: impl FnOnce(
            &mut honegumi_analysis::Simulation,
        ) -> Result<StepOutcome, honegumi_analysis::SimulationError>,
    ) -> Result<(), Error> {
        if let Some(stage) = self.under_way.as_ref().filter(|stage| stage.ending.status == Status::Collapsed)
        {
            return Err(Error::Analysis(stage.ending.message.clone()));
        }
        self.output.check_process()?;
        let outcome = step(&mut self.live)?;
        match self.after_step(outcome)? {
            true => Ok(()),
            false => Err(Error::Analysis("the stage has no further step".into())),
        }
    }

    /// How the stage under way would end now: `Collapsed` once it has passed its drift limit, `Failed` if its
    /// last step did. `None` between stages.
    pub fn status(&self) -> Option<Status> {
        self.under_way.as_ref().map(|stage| stage.ending.status)
    }

    /// Ends the stage under way, if there is one, at its last step. A static stage leaves its loads in place.
    pub fn end(&mut self) -> Result<Option<StageSummary>, Error> {
        let mut sink = self.output.sink()?;
        let Some(mut stage) = self.under_way.take() else { return Ok(None) };
        let last_row = match stage.owes_row {
            true => stage.recording.record(&mut self.live, &StepOutcome::Landmark, &mut sink),
            false => Ok(()),
        };
        let summary = last_row.and_then(|()| stage.recording.close(&mut self.live, stage.ending, &mut sink));
        self.live.end();
        Ok(Some(self.noted(summary.map_err(Error::System)?)))
    }

    /// Ends any stage, and runs a whole `stage` of any kind, given as for [`begin`](Self::begin). Look at the
    /// summary's `status`: the analysis may have failed on the way.
    pub fn run(&mut self, stage: impl Serialize) -> Result<StageSummary, Error> {
        self.run_observed(stage, &Control::default(), |_| {})
    }

    /// Like [`run`](Self::run), calling `observe` as things happen. A stop from `control` ends the stage early.
    pub fn run_observed(
        &mut self,
        stage: impl Serialize,
        control: &Control,
        mut observe: impl FnMut(Event<'_>) + Send,
    ) -> Result<StageSummary, Error> {
        let resolved = self.resolve(stage)?;
        self.end()?;
        self.open(&resolved)?;
        let mut sink = self.output.sink()?.watched(control, &mut observe);
        let summary = self.live.run_stage(resolved.stage, &mut sink).map_err(Error::System)?;
        Ok(self.noted(summary))
    }

    fn resolve(&mut self, stage: impl Serialize) -> Result<Resolved, Error> {
        // A result file holds the whole input.
        let detail = if self.output.is_writing() { Detail::Whole } else { Detail::Outline };
        let resolved = self.lookup.stage(value_of(stage), self.stages_begun + 1, detail)?;
        if self.output.has_stage(&resolved.stage.name) {
            let cause = format!("the result already has a stage {}", excerpt(&resolved.stage.name));
            return Err(resolved.stage.origin.error(cause, "give each stage its own name").into());
        }
        Ok(resolved)
    }

    fn open(&mut self, resolved: &Resolved) -> Result<(), Error> {
        // The stage was checked as its model's only one, so it is not the first stage that such warnings mean.
        let is_first = self.stages_begun == 0;
        self.note_warnings(
            resolved.input.warnings.iter().filter(|text| is_first || !text.contains("first stage")),
        );
        self.stages_begun += 1;
        self.output.open_stage(resolved)
    }

    /// Records a step, and says whether one was taken.
    fn after_step(&mut self, outcome: StepOutcome) -> Result<bool, Error> {
        let stage = self.under_way.as_mut().expect("a step needs a stage");
        if self.output.is_writing() {
            stage
                .recording
                .record(&mut self.live, &outcome, &mut self.output.sink()?)
                .map_err(Error::System)?;
        }
        let taken = !matches!(outcome, StepOutcome::End(_));
        if taken {
            stage.steps += usize::from(outcome != StepOutcome::Landmark);
            stage.owes_row = outcome == StepOutcome::Step && !stage.steps.is_multiple_of(stage.interval);
        }
        match outcome {
            StepOutcome::Step | StepOutcome::Landmark => stage.ending = Ending::COMPLETE,
            StepOutcome::Last(ending) | StepOutcome::End(ending) => {
                stage.ending = ending;
                if stage.ending.status == Status::Failed {
                    return Err(Error::Analysis(stage.ending.message.clone()));
                }
                stage.exhausted = true;
            }
        }
        Ok(taken)
    }

    fn noted(&mut self, summary: StageSummary) -> StageSummary {
        let name = excerpt(&summary.name);
        self.warnings.extend(summary.warnings.iter().map(|warning| format!("stage {name}: {warning}")));
        summary
    }
}
