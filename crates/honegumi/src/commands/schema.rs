//! `honegumi schema`

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<(), Failure> {
    print!("{}", honegumi_input::schema());
    Ok(())
}
