//! The state of an analysis, and its bytes.
//!
//! A checkpoint is a version, the number of the next stage, the body before that stage and, if the stage is
//! under way, what it has changed. Resuming sets the stage up from that body again, so that everything
//! derived from it has the same bits.

use std::fmt;

use crate::archive::Archive;
use crate::body::Body;
use crate::structure::Structure;

/// The layout of a checkpoint's bytes.
const VERSION: u32 = 1;

/// Why bytes are not a checkpoint of this analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckpointError {
    /// They have a layout that this release does not know.
    Version(u32),
    /// They are cut short, or belong to another model.
    Foreign,
}

impl fmt::Display for CheckpointError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Version(version) => write!(
                f,
                "the checkpoint's state has format {version}, and this release reads format {VERSION}"
            ),
            Self::Foreign => f.write_str("the checkpoint does not fit this model"),
        }
    }
}

impl std::error::Error for CheckpointError {}

/// An analysis between two stages, or restored to the middle of one.
#[derive(Clone)]
pub struct State {
    pub(crate) stage: usize,
    pub(crate) body: Body,
    /// What the stage under way had changed at the checkpoint.
    pub(crate) under_way: Option<Vec<u8>>,
}

pub(crate) fn write_version(bytes: &mut Vec<u8>) {
    bytes.extend(VERSION.to_le_bytes());
}

pub(crate) fn read_version(bytes: &[u8]) -> Result<&[u8], CheckpointError> {
    match bytes.split_first_chunk().map(|(version, rest)| (u32::from_le_bytes(*version), rest)) {
        Some((VERSION, rest)) => Ok(rest),
        Some((version, _)) => Err(CheckpointError::Version(version)),
        None => Err(CheckpointError::Foreign),
    }
}

impl State {
    /// The number of the stage that runs next, counted from 0.
    pub fn stage(&self) -> usize {
        self.stage
    }

    fn archive(&mut self, archive: &mut Archive) {
        archive.value(&mut self.stage);
        self.body.archive(archive);
    }

    /// Writes a checkpoint before the next stage.
    pub(crate) fn write(&mut self, bytes: &mut Vec<u8>) {
        write_version(bytes);
        self.archive(&mut Archive::Writing(bytes));
    }

    pub(crate) fn read(structure: &Structure, bytes: &[u8]) -> Result<Self, CheckpointError> {
        let mut state = Self { stage: 0, body: Body::new(structure), under_way: None };
        let mut archive = Archive::Reading(Some(read_version(bytes)?));
        state.archive(&mut archive);
        let rest = archive
            .rest()
            .filter(|_| state.stage <= structure.model.stages.len())
            .ok_or(CheckpointError::Foreign)?;
        state.under_way = (!rest.is_empty()).then(|| rest.to_vec());
        Ok(state)
    }
}
