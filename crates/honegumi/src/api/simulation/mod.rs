//! A structure in a state, by ids and model keys.

mod lookup;
mod outline;
mod output;
mod queries;
mod sinks;
mod stages;
mod steering;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use honegumi_analysis as analysis;

use self::lookup::Lookup;
use self::output::Output;
use self::stages::UnderWay;
use super::{Error, Model, ModelBuilder};
use crate::Origin;

/// A structure in a state. Any stage can [`begin`](Self::begin) from that state and be taken step by step;
/// between steps the state can be questioned, and the structure [edited](Self::edit).
///
/// It works on the rayon pool that it is called in, such as that of [`with_threads`](crate::with_threads).
///
/// ```
/// use honegumi::{ModelBuilder, Section, Simulation, json};
///
/// let mut model = ModelBuilder::new("kN", "m");
/// model.node(1, [0.0, 0.0, 0.0]);
/// model.node(2, [3.0, 0.0, 0.0]);
/// model.member(1, 1, 2, "beam");
/// model.support(1, "all");
/// model.section("beam", Section { e: 2e8, g: 8e7, area: 0.01, iy: 4.5e-5, iz: 4.5e-5, j: 1e-4 });
/// model.nodal_load("tip", 2, [0.0, 0.0, -1.0, 0.0, 0.0, 0.0]);
///
/// let mut simulation = Simulation::new(&model.build()?)?;
/// simulation.begin(json!({ "kind": "static", "loads": { "tip": 1 } }))?;
/// simulation.step_by(10.0)?;
/// assert!((simulation.displacement(2)?[2] + 0.01).abs() < 1e-12); // PL³/3EI
/// # Ok::<(), honegumi::Error>(())
/// ```
pub struct Simulation {
    live: analysis::Simulation,
    model: Model,
    lookup: Lookup,
    under_way: Option<UnderWay>,
    stages_begun: usize,
    output: Output,
    /// Those that have not been taken yet.
    warnings: Vec<String>,
}

impl Simulation {
    /// The model before any load. Its own stages run only when they are asked for by name.
    pub fn new(model: &Model) -> Result<Self, Error> {
        Ok(Self {
            live: analysis::Simulation::new(Arc::new(model.input.model.clone()))?,
            model: model.clone(),
            lookup: Lookup::new(model),
            under_way: None,
            stages_begun: 0,
            output: Output::default(),
            warnings: model.warnings().to_vec(),
        })
    }

    /// The same, writing every stage to the usual result file, which appears at [`finish`](Self::finish).
    ///
    /// A file describes one structure. After an edit that adds or removes nodes, supports or elements, later
    /// stages go to `NAME-2.h5`, and so on.
    pub fn with_output(model: &Model, path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut simulation = Self::new(model)?;
        simulation.output = Output::to_file(path.as_ref(), model, &simulation.live)?;
        Ok(simulation)
    }

    /// The model, as last edited.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The warnings on the model, its edits and its stages since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Changes the model's keys, and goes on as [`set_model`](Self::set_model) does.
    pub fn edit(&mut self, change: impl FnOnce(&mut ModelBuilder)) -> Result<(), Error> {
        let mut builder = self.model.builder().clone();
        change(&mut builder);
        self.set_model(&builder.build()?)
    }

    /// Ends any stage, and goes on from the present state with a changed model. Nodes and elements are matched by
    /// id, and load cases by name. If the model is refused, the old one stays.
    ///
    /// - A new element is born free of stress, and a new support holds its node where it is.
    /// - A load case that is in place keeps its factor, whatever it now holds.
    /// - The forces of what is removed are left unbalanced. A static stage first comes to rest without them, and a
    ///   dynamic stage starts with their sudden loss.
    pub fn set_model(&mut self, model: &Model) -> Result<(), Error> {
        self.end()?;
        self.live.edit(Arc::new(model.input.model.clone()))?;
        self.note_warnings(model.warnings());
        self.model = model.clone();
        self.lookup = Lookup::new(model);
        self.output.follow_edit(model, &self.live)
    }

    /// Ends any stage, and gives the state as bytes for [`restore`](Self::restore).
    pub fn snapshot(&mut self) -> Result<Vec<u8>, Error> {
        self.end()?;
        Ok(self.live.checkpoint()?)
    }

    /// Ends any stage, and takes the state of a snapshot of the same structure.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), Error> {
        self.end()?;
        self.live.restore(snapshot).map_err(|error| {
            Origin::file("the snapshot").error(error.to_string(), "give a snapshot of the same model").into()
        })
    }

    /// Ends any stage and closes the result file, as dropping does. Gives the files written. Later stages are
    /// not written.
    pub fn finish(&mut self) -> Result<Vec<PathBuf>, Error> {
        self.end()?;
        std::mem::take(&mut self.output).finish()
    }

    /// Keeps those that the present model does not have too.
    fn note_warnings<'a>(&mut self, warnings: impl IntoIterator<Item = &'a String>) {
        // One model may be a file and the other keys, which name the same place differently.
        let gist = |warning: &'_ String| warning.split_once(": ").unwrap_or_default().1.to_owned();
        let known: std::collections::HashSet<_> = self.model.warnings().iter().map(gist).collect();
        self.warnings.extend(warnings.into_iter().filter(|warning| !known.contains(&gist(warning))).cloned());
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        if self.output.is_ours_to_close() && !std::thread::panicking() {
            let _ = self.finish();
        }
    }
}

impl From<analysis::SimulationError> for Error {
    fn from(error: analysis::SimulationError) -> Self {
        match error {
            analysis::SimulationError::Input(diagnostic) => Self::Input(diagnostic),
            analysis::SimulationError::Analysis(cause) => Self::Analysis(cause),
            analysis::SimulationError::Usage(cause) => Self::Usage(cause),
        }
    }
}
