//! A structure in a state, which can be stepped, questioned, edited and saved.

mod construct;
mod edit;
mod eigen;
mod queries;
mod refine;
mod saving;
mod shared;
mod steering;

use std::fmt;
use std::sync::Arc;
use std::task::Poll;

pub use eigen::{BucklingShape, VibrationMode};
use honegumi_model::{Control, Geometry, Ground, Model, Stage, StageKind};
use honegumi_sparse::Precision;
use honegumi_text::Diagnostic;
pub(crate) use saving::Resumed;
use saving::Start;

use crate::checks::{Prepared, check_stage};
use crate::construction::{Construction, prepare_first};
use crate::equations::StepEquations;
use crate::outcome::{Ending, StepOutcome};
use crate::solver::{ElasticFactor, singular_at};
use crate::state::CommittedState;
use crate::steppers::collapse::Collapse;
use crate::steppers::dynamic::{Dynamics, Plan};
use crate::steppers::statics::Statics;
use crate::steppers::traverse::Traversal;
use crate::steppers::{StageRun, Stepper};
use crate::structure::{AddedElements, Structure};

/// Why a simulation did not do what it was asked. Its state is as it was.
#[derive(Clone, Debug)]
pub enum SimulationError {
    /// The stage or the model cannot be meant.
    Input(Diagnostic),
    /// The structure cannot do it in its present state.
    Analysis(String),
    /// The call makes no sense now, or its argument none at all.
    Usage(String),
}

impl fmt::Display for SimulationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(diagnostic) => diagnostic.fmt(f),
            Self::Analysis(cause) | Self::Usage(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for SimulationError {}

impl From<Diagnostic> for SimulationError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl From<Ending> for SimulationError {
    fn from(ending: Ending) -> Self {
        Self::Analysis(ending.message)
    }
}

enum Phase {
    /// Between stages.
    Resting(Box<StepEquations>),
    /// In a stage. `start` is the state before it, which a checkpoint needs; a study keeps one for all its runs.
    Running { stepper: Box<dyn Stepper>, start: Option<Start> },
    /// Only while one phase turns into the other.
    Changing,
}

/// A structure in a state. Any stage can [`begin`](Self::begin) from that state and be taken step by step;
/// between steps the state can be questioned, and between stages the structure can be [edited](Self::edit).
///
/// Work runs on the current rayon pool, and gives the same bits on any number of threads.
pub struct Simulation {
    phase: Phase,
    /// Whether nothing has had the chance to change the state that it was made with.
    is_unloaded: bool,
    /// The number of the model's own stages that have been run to their end.
    pub(crate) stages_done: usize,
    /// What the next of those had changed at the checkpoint that this simulation was restored from.
    pub(crate) resumed: Option<Resumed>,
    /// With linear geometry, the factor of the initial stiffness, while static stages follow one another.
    elastic: Option<Arc<ElasticFactor>>,
    /// Absent unless stages add or remove parts.
    pub(crate) construction: Option<Construction>,
    /// The members of the whole model whose histories the stage under way writes, unless it writes all.
    pub(crate) chosen_members: Option<Vec<usize>>,
}

impl Simulation {
    /// The model before any load. Refuses a mechanism, and stages that the structure cannot run.
    pub fn new(model: Arc<Model>) -> Result<Self, Diagnostic> {
        let (prepared, construction) = prepare_first(model, None)?;
        Ok(Self::unloaded(prepared, construction))
    }

    /// The same, with element sets of the caller's own beside the model's.
    pub fn with_elements(model: Arc<Model>, added: AddedElements) -> Result<Self, Diagnostic> {
        let (prepared, construction) = prepare_first(model, Some(added))?;
        Ok(Self::unloaded(prepared, construction))
    }

    pub(crate) fn unloaded(
        Prepared { structure, elastic }: Prepared,
        construction: Option<Construction>,
    ) -> Self {
        let phase = Phase::Resting(Box::new(StepEquations::unloaded(&structure)));
        Self {
            phase,
            is_unloaded: true,
            stages_done: 0,
            resumed: None,
            elastic,
            construction,
            chosen_members: None,
        }
    }

    /// The model as last edited, with any parts that do not stand at present.
    pub fn model(&self) -> &Arc<Model> {
        &self.whole().model
    }

    pub(crate) fn whole(&self) -> &Arc<Structure> {
        self.construction.as_ref().map_or(self.structure(), |construction| &construction.whole)
    }

    /// The stage that has begun and not yet ended.
    pub fn stage(&self) -> Option<&Stage> {
        self.stage_run().map(|run| &*run.stage)
    }

    /// The number of the model's own stages that have been run to their end.
    pub fn stages_done(&self) -> usize {
        self.stages_done
    }

    /// Ends any stage under way, and begins a static, collapse, traverse or dynamic `stage` from the present state. Its
    /// indices refer to the present model, but it need not be one of that model's stages.
    pub fn begin(&mut self, stage: Stage) -> Result<(), SimulationError> {
        if !stage.kind.has_steps() {
            return Err(SimulationError::Usage(format!("a {} stage has no steps", stage.kind.name())));
        }
        self.construct(&stage)?;
        Ok(self.begin_checked(Arc::new(stage))?)
    }

    pub(crate) fn check(&self, stage: &Stage) -> Result<(), Diagnostic> {
        check_stage(self.structure(), stage, None)
    }

    pub(crate) fn begin_checked(&mut self, stage: Arc<Stage>) -> Result<(), Ending> {
        self.end();
        self.chosen_members.clone_from(&stage.output.members);
        let stage = Arc::new(self.standing(&stage));
        let Phase::Resting(mut equations) = std::mem::replace(&mut self.phase, Phase::Changing) else {
            unreachable!("a simulation rests after `end`");
        };
        equations.restart_meter();
        let structure = equations.structure().clone();
        if let StageKind::Dynamic(dynamic) = &stage.kind {
            return self.begin_dynamic(stage.clone(), dynamic.ground.clone(), *equations);
        }
        let start = self.keep_start(&equations);
        match self.stepper_for(stage, *equations) {
            Ok(stepper) => self.phase = Phase::Running { stepper, start: Some(start) },
            Err(ending) => {
                let state = start.into_state(&structure);
                self.rest_in(structure, state);
                return Err(ending);
            }
        }
        Ok(())
    }

    fn keep_start(&mut self, equations: &StepEquations) -> Start {
        let is_unloaded = std::mem::take(&mut self.is_unloaded);
        Start((!is_unloaded).then(|| Box::new(equations.state().clone())))
    }

    /// Planning leaves the state as it is, and takes the most memory, so the state is copied after it.
    fn begin_dynamic(
        &mut self,
        stage: Arc<Stage>,
        ground: Vec<Ground>,
        mut equations: StepEquations,
    ) -> Result<(), Ending> {
        self.elastic = None;
        match Plan::new(stage, &mut equations) {
            Ok(plan) => {
                let start = Some(self.keep_start(&equations));
                self.phase = Phase::Running {
                    stepper: Box::new(Dynamics::new(Arc::new(plan), equations, ground)),
                    start,
                };
                Ok(())
            }
            Err(ending) => {
                self.rest_in(equations.structure().clone(), equations.into_state());
                Err(ending)
            }
        }
    }

    fn stepper_for(
        &mut self,
        stage: Arc<Stage>,
        mut equations: StepEquations,
    ) -> Result<Box<dyn Stepper>, Ending> {
        Ok(match &stage.clone().kind {
            StageKind::Static(statics) => {
                let factor = self.static_factor(&mut equations)?;
                Box::new(Statics::new(stage, statics, equations, factor)?)
            }
            StageKind::Collapse { loads } => {
                let factor = self.static_factor(&mut equations)?;
                Box::new(Collapse::new(stage, loads, equations, factor)?)
            }
            StageKind::Dynamic(_) => unreachable!("a dynamic stage is planned first"),
            StageKind::Traverse(traverse) => {
                let factor = self.static_factor(&mut equations)?;
                Box::new(Traversal::new(stage, *traverse, equations, factor)?)
            }
            StageKind::Modal { .. }
            | StageKind::Buckling { .. }
            | StageKind::Spectrum(_)
            | StageKind::Combination(_) => {
                return Err(Ending::failed(format!("stage `{}` has no steps", stage.name)));
            }
        })
    }

    /// The elastic factor for a static stage. With linear geometry it never changes, so it is kept.
    pub(crate) fn static_factor(
        &mut self,
        equations: &mut StepEquations,
    ) -> Result<Arc<ElasticFactor>, Ending> {
        let linear = equations.structure().model.geometry == Geometry::Linear;
        let factor = match self.elastic.take().filter(|_| linear) {
            Some(kept) => kept,
            None => ElasticFactor::at(equations, Precision::Double)
                .map(Arc::new)
                .map_err(|singular| singular_at(equations.structure(), singular.equation))?,
        };
        self.elastic = linear.then(|| factor.clone());
        Ok(factor)
    }

    /// Takes the next of the stage's own steps.
    pub fn step(&mut self) -> Result<StepOutcome, SimulationError> {
        self.stage().ok_or_else(no_stage)?;
        Ok(self.take_step(None))
    }

    /// Takes a step of this `increment` in what drives the stage: time, load factor, controlled displacement,
    /// or at most that arc length. Such steps may go on past the stage's own end.
    pub fn step_by(&mut self, increment: f64) -> Result<StepOutcome, SimulationError> {
        let refuse = |cause: &str| Err(SimulationError::Usage(cause.into()));
        let only_forwards = match &self.stage().ok_or_else(no_stage)?.kind {
            StageKind::Collapse { .. } => return refuse("a collapse stage picks its own steps"),
            StageKind::Static(statics) => {
                matches!(statics.control, Control::ArcLength { .. } | Control::FixedArc { .. })
            }
            _ => true,
        };
        if !increment.is_finite() {
            return refuse("a step must be a finite number");
        }
        if only_forwards && increment <= 0.0 {
            return refuse("a time step, an arc length or a vehicle's advance must be positive");
        }
        Ok(self.take_step(Some(increment)))
    }

    pub(crate) fn take_step(&mut self, increment: Option<f64>) -> StepOutcome {
        loop {
            match self.advance(increment) {
                Poll::Ready(outcome) => return outcome,
                Poll::Pending => self.stepper().solve_alone(),
            }
        }
    }

    /// Goes on until a step is done or needs a solve with the elastic factor.
    pub(crate) fn advance(&mut self, increment: Option<f64>) -> Poll<StepOutcome> {
        let stepper = self.stepper();
        let outcome = std::task::ready!(stepper.advance(increment));
        let run = stepper.run_mut();
        match &outcome {
            StepOutcome::Step | StepOutcome::Last(_) => run.steps += 1,
            StepOutcome::End(ending) if *ending != Ending::COMPLETE => {
                run.equations.revert_to_committed();
            }
            StepOutcome::End(_) | StepOutcome::Landmark => {}
        }
        Poll::Ready(outcome)
    }

    /// Ends the stage under way, if there is one, at its last step. A static stage leaves its loads in place.
    pub fn end(&mut self) {
        match std::mem::replace(&mut self.phase, Phase::Changing) {
            Phase::Running { stepper, start } => {
                drop(start);
                let equations = stepper.finish();
                self.rest_in(equations.structure().clone(), equations.into_state());
            }
            resting => self.phase = resting,
        }
    }

    fn rest_in(&mut self, structure: Arc<Structure>, state: CommittedState) {
        self.is_unloaded = false;
        self.phase = Phase::Resting(Box::new(StepEquations::new(structure, state)));
    }

    /// Ends any stage and gives the equations, to be changed.
    fn come_to_rest(&mut self) -> &mut StepEquations {
        self.end();
        self.is_unloaded = false;
        match &mut self.phase {
            Phase::Resting(equations) => equations,
            _ => unreachable!("a simulation rests after `end`"),
        }
    }

    pub(crate) fn structure(&self) -> &Arc<Structure> {
        self.equations().structure()
    }

    pub(crate) fn equations(&self) -> &StepEquations {
        match &self.phase {
            Phase::Resting(equations) => equations,
            Phase::Running { stepper, .. } => &stepper.run().equations,
            Phase::Changing => unreachable!("no call is made while the phase changes"),
        }
    }

    pub(crate) fn stage_run(&self) -> Option<&StageRun> {
        match &self.phase {
            Phase::Running { stepper, .. } => Some(stepper.run()),
            _ => None,
        }
    }

    /// # Panics
    /// If no stage is under way.
    pub(crate) fn stepper(&mut self) -> &mut dyn Stepper {
        match &mut self.phase {
            Phase::Running { stepper, .. } => &mut **stepper,
            _ => unreachable!("a stage is under way"),
        }
    }
}

pub(crate) fn no_stage() -> SimulationError {
    SimulationError::Usage("no stage is under way; begin one first".into())
}
