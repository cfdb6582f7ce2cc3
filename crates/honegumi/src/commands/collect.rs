//! `honegumi collect`

use std::path::PathBuf;

use crate::failure::Failure;
use crate::summary;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that the shards wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let study = honegumi_study::collect(&args.folder)?;
    summary::print_study(&study, &args.folder);
    summary::print_missing(&study);
    if study.missing.is_empty() {
        return Ok(());
    }
    Err(Failure::analysis("the study is not complete\n  remedy: repeat `honegumi batch` with `--resume`"))
}
