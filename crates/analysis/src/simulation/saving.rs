//! A simulation as a snapshot, and back.

use std::sync::Arc;

use honegumi_elements::{Archive, Mesh, Snapshot};
use honegumi_model::Presence;

use super::{Phase, Simulation, SimulationError};
use crate::checkpoint::{self, Checkpoint, CheckpointError, archive_mesh};
use crate::checks::prepare;
use crate::construction::{Construction, archive_presence};
use crate::state::CommittedState;
use crate::structure::{Keys, Structure};

/// A checkpoint's snapshot, waiting for its stage to be set up again.
pub(crate) struct Resumed(pub Snapshot);

/// The state before a stage: a copy, or `None` for the unloaded one, which takes no memory until it is needed.
pub(super) struct Start(pub Option<Box<CommittedState>>);

impl Start {
    pub fn into_state(self, structure: &Structure) -> CommittedState {
        self.0.map_or_else(|| CommittedState::new(structure), |state| *state)
    }

    fn save(&mut self, structure: &Structure, archive: &mut Archive, keys: &Keys) {
        match &mut self.0 {
            Some(state) => state.archive(structure, archive, keys),
            None => CommittedState::new(structure).archive(structure, archive, keys),
        }
    }
}

impl Simulation {
    /// The bytes from which [`restore`](Self::restore) goes on. No stage may be under way; checkpoints inside
    /// the model's own stages go to the sink of [`run`](Self::run).
    pub fn checkpoint(&mut self) -> Result<Vec<u8>, SimulationError> {
        match self.stage() {
            None => Ok(self.save(0)),
            Some(stage) => {
                Err(SimulationError::Usage(format!("end stage `{}` before taking a checkpoint", stage.name)))
            }
        }
    }

    /// A checkpoint, after so many `rows` of any stage under way have been written.
    pub(crate) fn save(&mut self, mut rows: usize) -> Vec<u8> {
        let structure = self.structure().clone();
        let mut snapshot = Snapshot::new();
        let archive = &mut Archive::saving(&mut snapshot);
        archive.count("stage", &mut self.stages_done);
        if let Some(construction) = &mut self.construction {
            archive_presence(&mut construction.presence, archive);
        }
        archive_mesh(&structure.model, &mut structure.mesh.segment_counts(), archive);
        let keys = structure.keys(archive);
        match &mut self.phase {
            Phase::Resting(equations) => {
                archive.group("start", |archive| equations.archive_state(archive, &keys))
            }
            Phase::Running { start, .. } => {
                if let Some(start) = start {
                    archive.group("start", |archive| start.save(&structure, archive, &keys));
                }
                self.archive_stage(&mut rows, archive, &keys);
            }
            Phase::Changing => {}
        }
        checkpoint::write(snapshot)
    }

    fn archive_stage(&mut self, rows: &mut usize, archive: &mut Archive, keys: &Keys) {
        archive.group("under_way", |archive| {
            archive.count("rows", rows);
            self.stepper().run_mut().archive(archive, keys);
            self.stepper().archive(archive, keys);
        });
    }

    /// Takes the state of a checkpoint of the same model, in any format. If that was taken inside a stage,
    /// [`run`](Self::run) goes on from there.
    pub fn restore(&mut self, checkpoint: &[u8]) -> Result<(), CheckpointError> {
        let checkpoint = Checkpoint::read(checkpoint)?;
        let (structure, construction) = match &checkpoint {
            Checkpoint::Format2(snapshot)
                if self.construction.is_some() || Archive::restoring(snapshot).offers("absent/members") =>
            {
                let (structure, construction) = self.standing_at(&checkpoint, snapshot)?;
                (structure, Some(construction))
            }
            _ => (self.cut_into(&checkpoint.segment_counts(self.model())?)?, None),
        };
        let snapshot = checkpoint.into_snapshot(&structure, None)?;
        let mut archive = Archive::restoring(&snapshot);
        let mut stages_done = usize::MAX;
        archive.count("stage", &mut stages_done);
        let under_way = archive.offers("under_way/rows");
        if stages_done >= self.model().stages.len() + usize::from(!under_way)
            || !archive.offers("start/displacement")
        {
            archive.refuse("stage", "is not one of this model's");
        }
        let keys = structure.keys(&mut archive);
        let mut state = CommittedState::new(&structure);
        archive.group("start", |archive| state.archive(&structure, archive, &keys));
        archive.finish().map_err(CheckpointError::Foreign)?;

        if !Arc::ptr_eq(&structure, self.structure()) {
            self.elastic = None;
        }
        self.rest_in(structure, state);
        self.stages_done = stages_done;
        self.construction = construction;
        self.resumed = under_way.then_some(Resumed(snapshot));
        Ok(())
    }

    /// The structure that stood at a `checkpoint` of a model that is built in stages.
    fn standing_at(
        &self,
        checkpoint: &Checkpoint,
        snapshot: &Snapshot,
    ) -> Result<(Arc<Structure>, Construction), CheckpointError> {
        let whole = self.whole().clone();
        let mut presence = Presence::whole(&whole.model);
        let mut archive = Archive::restoring(snapshot);
        archive_presence(&mut presence, &mut archive);
        let mut stage = 0;
        archive.count("stage", &mut stage);
        let last_begun = if archive.offers("under_way/rows") { stage } else { stage.saturating_sub(1) };
        archive.finish().map_err(CheckpointError::Foreign)?;

        let added = whole.added_elements.clone();
        let construction = Construction { whole, presence };
        let model = construction.model_in(last_begun);
        let mesh = Mesh::with_counts(&model, &checkpoint.segment_counts(&model)?);
        let prepared =
            prepare(model, mesh, added).map_err(|error| CheckpointError::Foreign(error.to_string()))?;
        Ok((prepared.structure, construction))
    }

    /// The structure with so many segments in each member.
    fn cut_into(&self, counts: &[usize]) -> Result<Arc<Structure>, CheckpointError> {
        let own = self.structure();
        if counts == own.mesh.segment_counts() {
            return Ok(own.clone());
        }
        let prepared =
            prepare(own.model.clone(), Mesh::with_counts(&own.model, counts), own.added_elements.clone());
        prepared
            .map(|prepared| prepared.structure)
            .map_err(|error| CheckpointError::Foreign(error.to_string()))
    }

    /// Takes a stage that has just begun to where a checkpoint left it. Gives the rows written by then.
    pub(crate) fn resume_stage(&mut self, Resumed(snapshot): Resumed) -> Result<usize, CheckpointError> {
        let mut archive = Archive::restoring(&snapshot);
        if !archive.offers("under_way/rows") {
            archive.refuse("under_way", "is missing");
        }
        let keys = self.structure().keys(&mut archive);
        let mut rows = 0;
        self.archive_stage(&mut rows, &mut archive, &keys);
        archive.finish().map(|()| rows).map_err(CheckpointError::Foreign)
    }
}

/// The `state` of one structure as a state of another, with the keys that tell which nodes both have.
pub(super) fn transfer(
    from: &Structure,
    mut state: CommittedState,
    to: &Structure,
) -> Result<(CommittedState, Keys), String> {
    let mut snapshot = Snapshot::new();
    let mut archive = Archive::saving(&mut snapshot);
    let keys = from.keys(&mut archive);
    state.archive(from, &mut archive, &keys);

    let mut archive = Archive::restoring(&snapshot);
    let keys = to.keys(&mut archive);
    state = CommittedState::new(to);
    state.archive(to, &mut archive, &keys);
    archive.finish_edit().map(|()| (state, keys))
}
