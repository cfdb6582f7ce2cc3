//! The `honegumi` command.

#[macro_use]
mod console;
mod commands;
mod failure;
mod files;
mod progress;
mod running;
mod signals;
mod summary;

use std::process::ExitCode;

use clap::Parser;

use crate::failure::Failure;

/// Inelastic, large-deflection, static and dynamic analysis of frames and curved grillages
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXIT_CODES: &str =
    "Exit codes: 0 done, 2 bad input or usage, 3 the analysis could not go on, 1 anything else.";

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| command.run()))
        .unwrap_or_else(|_| {
            Err(Failure::other("this is a fault in honegumi; please report it with your input"))
        })
        .and_then(|()| console::finish());
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
