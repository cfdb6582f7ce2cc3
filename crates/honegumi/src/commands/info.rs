//! `honegumi info`

use std::path::PathBuf;

use honegumi_store::StudySummary;
use honegumi_text::Origin;

use crate::failure::Failure;
use crate::summary;

#[derive(clap::Args)]
pub struct Args {
    /// A result file, or the folder of a study
    result: PathBuf,
    /// Also list every dataset with its shape and units
    #[arg(long)]
    datasets: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    if let Some(folder) = StudySummary::folder_of(&args.result) {
        let study = StudySummary::read(folder)?;
        if args.datasets {
            let cause = "`--datasets` lists one result, and this is a study";
            return Err(Origin::file(&args.result).error(cause, "name a file in its `runs` folder").into());
        }
        summary::print_study(&study, folder);
        summary::print_missing(&study);
        return Ok(());
    }
    print!("{}", honegumi_report::info(&args.result, args.datasets)?);
    Ok(())
}
