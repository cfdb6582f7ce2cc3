//! The subcommands, one to a file.

mod batch;
mod check;
mod collect;
mod example;
mod export;
mod generate;
mod hysteresis;
mod info;
mod motion;
mod record;
mod report;
mod run;
mod schema;
mod section;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run a model's stages and write an HDF5 result
    Run(run::Args),
    /// Validate a model or a study without running it
    Check(check::Args),
    /// Run one model under many ground motions, here or through Slurm
    Batch(batch::Args),
    /// Merge a study's shards into its summary, and list what is missing
    Collect(collect::Args),
    /// Write a model of a building, a grillage or a bridge, ready to run
    Generate(Box<generate::Args>),
    /// Print the JSON Schema of model files, for editors
    Schema(schema::Args),
    /// Write one HTML page on a result or a study, or for checking a model
    Report(report::Args),
    /// Write a stage of a result for ParaView, or as CSV
    Export(export::Args),
    /// Summarise a result and list its fields, or summarise a study
    Info(info::Args),
    Example(example::Args),
    Hysteresis(hysteresis::Args),
    Section(section::Args),
    Motion(motion::Args),
    Record(record::Args),
}

impl Command {
    /// `program` is the file that starts this command, for jobs that run elsewhere.
    pub fn run(self, program: &std::path::Path) -> Result<(), Failure> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Check(args) => check::run(args),
            Self::Batch(args) => batch::run(args, program),
            Self::Collect(args) => collect::run(args),
            Self::Generate(args) => generate::run(*args),
            Self::Schema(args) => schema::run(args),
            Self::Report(args) => report::run(args),
            Self::Export(args) => export::run(args),
            Self::Info(args) => info::run(args),
            Self::Example(args) => example::run(args),
            Self::Hysteresis(args) => hysteresis::run(args),
            Self::Section(args) => section::run(args),
            Self::Motion(args) => motion::run(args),
            Self::Record(args) => record::run(args),
        }
    }
}
