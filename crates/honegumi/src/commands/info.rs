//! `honegumi info`

use std::path::PathBuf;

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    /// The result file
    result: PathBuf,
    /// Also list every dataset with its shape and units
    #[arg(long)]
    datasets: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    print!("{}", honegumi_report::info(&args.result, args.datasets)?);
    Ok(())
}
