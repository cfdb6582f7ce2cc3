//! `honegumi motion`: a seeded synthetic ground motion that fits a spectrum.

use std::path::PathBuf;

use clap::ValueEnum;
use honegumi_records::{GRAVITY, GroundType, Motion, Synthesis, Target, Unit, log_periods};
use honegumi_report::Plot;
use honegumi_text::check_output_file;

use super::record::timed;
use crate::failure::Failure;
use crate::files::{require_ending, save};

/// A fit outside these ratios to the target draws a warning.
const GOOD_FIT: [f64; 2] = [0.85, 1.2];

/// A peak above this many g draws a warning.
const STRONGEST: f64 = 5.0;

/// Generate a synthetic ground motion that fits a target spectrum
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("spectrum").required(true).args(["target", "sds", "ag", "japan"]))]
pub struct Args {
    /// The PEER AT2 file to write; several names give independent components
    #[arg(short, long, required = true, num_args = 1.., value_name = "FILE.AT2")]
    output: Vec<PathBuf>,
    /// Chooses the motion: the same seed gives the same one
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The length in seconds
    #[arg(long, default_value_t = 30.0)]
    duration: f64,
    /// The time step in seconds
    #[arg(long, default_value_t = 0.01)]
    dt: f64,
    /// The periods to fit [default: 0.05 to 5 s, or what the table, step and duration allow]
    #[arg(long, num_args = 2, value_names = ["SHORTEST", "LONGEST"], action = clap::ArgAction::Set)]
    periods: Option<Vec<f64>>,
    /// Also draw the motion, and its spectrum against the target, in this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Replace records that exist
    #[arg(long)]
    force: bool,

    /// A table with the columns `period` and `sa`
    #[arg(long, value_name = "FILE.csv", help_heading = "Target spectrum")]
    target: Option<PathBuf>,
    /// The table's unit, if its title states none
    #[arg(long, conflicts_with_all = CODES, help_heading = "Target spectrum")]
    units: Option<Unit>,
    /// The table's damping ratio
    #[arg(long, default_value_t = 0.05, conflicts_with_all = CODES, help_heading = "Target spectrum")]
    damping: f64,
    /// ASCE 7: the plateau S_DS, in g
    #[arg(long, requires = "sd1", value_parser = spectral_g, help_heading = "Target spectrum")]
    sds: Option<f64>,
    /// ASCE 7: the value S_D1 at 1 s, in g
    #[arg(long, conflicts_with_all = ["target", "ag", "japan"], value_parser = spectral_g, help_heading = "Target spectrum")]
    sd1: Option<f64>,
    /// ASCE 7: the long-period transition T_L, in seconds
    #[arg(long, default_value_t = 8.0, conflicts_with_all = ["target", "ag", "japan"], value_parser = positive, help_heading = "Target spectrum")]
    tl: f64,
    /// Eurocode 8, type 1: the design acceleration a_g, in g
    #[arg(long, requires = "ground", value_parser = ground_g, help_heading = "Target spectrum")]
    ag: Option<f64>,
    /// Eurocode 8: the ground type
    #[arg(long, ignore_case = true, conflicts_with_all = ["target", "sds", "japan"], help_heading = "Target spectrum")]
    ground: Option<Ground>,
    /// Japan's Notification 1461 at bedrock, times this factor: 1 for very rare earthquakes, 0.2 for rare
    #[arg(long, value_name = "FACTOR", value_parser = factor, help_heading = "Target spectrum")]
    japan: Option<f64>,
}

const CODES: [&str; 3] = ["sds", "ag", "japan"];

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
enum Ground {
    A,
    B,
    C,
    D,
    E,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("give a positive number")
}

/// The limits are far above any code's values, and catch gal or per cent given in their place.
fn ground_g(text: &str) -> Result<f64, &'static str> {
    positive(text)
        .ok()
        .filter(|&g| g <= 2.0)
        .ok_or("give it in g, above 0 and up to 2; 300 gal or 3 m/s² is 0.306")
}

fn spectral_g(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&g| g <= 5.0).ok_or("give it in g, above 0 and up to 5; 981 gal is 1")
}

fn factor(text: &str) -> Result<f64, &'static str> {
    positive(text)
        .ok()
        .filter(|&factor| factor <= 10.0)
        .ok_or("give a factor above 0 and up to 10, such as 1")
}

impl Args {
    /// The target, and words for it.
    fn target(&self) -> Result<(Target, String), Failure> {
        if let Some(path) = &self.target {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            Ok((Target::read(path, self.units)?, name))
        } else if let Some((sds, sd1)) = self.sds.zip(self.sd1) {
            Ok((
                Target::Asce7 { sds, sd1, tl: self.tl },
                format!("ASCE 7, SDS {sds}, SD1 {sd1}, TL {}", self.tl),
            ))
        } else if let Some((ag, ground)) = self.ag.zip(self.ground) {
            let ground =
                [GroundType::A, GroundType::B, GroundType::C, GroundType::D, GroundType::E][ground as usize];
            Ok((Target::Eurocode8 { ag, ground }, format!("Eurocode 8 type 1, ag {ag}, ground {ground:?}")))
        } else {
            let factor = self.japan.ok_or_else(|| Failure::usage("give --target, --sds, --ag or --japan"))?;
            Ok((Target::Japan { factor }, format!("Notification 1461 times {factor}")))
        }
    }
}

pub fn run(args: Args) -> Result<(), Failure> {
    for (index, path) in args.output.iter().enumerate() {
        check_output_file(path)?;
        if args.output[..index].contains(path) {
            return Err(Failure::usage(format!(
                "{} is named twice; give each component its own file",
                path.display()
            )));
        }
        if path.exists() && !args.force {
            return Err(Failure::usage(format!(
                "{} exists; choose another name, or give --force",
                path.display()
            )));
        }
    }
    args.plot.as_deref().map(|path| require_ending(path, "svg")).transpose()?;

    let (target, name) = args.target()?;
    let [first, last] = target.range();
    let periods = match args.periods.as_deref() {
        Some(&[shortest, longest]) => [shortest, longest],
        _ => [first.max(0.05).max(4.0 * args.dt), last.min(5.0).min(args.duration / 4.0)],
    };
    let Args { damping, duration, dt, seed, .. } = args;
    let request = Synthesis { target, damping, periods, duration, dt, seed };
    let motions = (0..args.output.len()).map(|component| request.motion(component));
    let motions = motions.collect::<Result<Vec<_>, _>>().map_err(Failure::usage)?;

    for (Motion { channel, fit }, path) in motions.iter().zip(&args.output) {
        let title = format!("Fitted to {name}; seed {seed}, component {}", channel.name);
        save(path, &channel.to_at2(["SYNTHETIC GROUND MOTION MADE BY HONEGUMI", &title]))?;
        println!(
            "{}: peaks {:.3} g and {:.1} cm/s; spectrum {:.2} to {:.2} times the target from {} to {} s",
            path.display(),
            channel.peak().abs() / GRAVITY,
            channel.peak_velocity().abs() * 100.0,
            fit[0],
            fit[1],
            periods[0],
            periods[1],
        );
        if channel.peak().abs() > STRONGEST * GRAVITY {
            eprintln!("warning: that is beyond any earthquake; check the unit of the target");
        }
        if fit[0] < GOOD_FIT[0] || fit[1] > GOOD_FIT[1] {
            eprintln!(
                "warning: the fit is loose; try another --seed, a longer --duration or narrower --periods"
            );
        }
    }
    args.plot.map_or(Ok(()), |path| save(&path, &Plot::stack(&plots(&request, &name, &motions))))
}

fn plots(request: &Synthesis, name: &str, motions: &[Motion]) -> [Plot; 4] {
    let periods = log_periods(request.periods[0], request.periods[1], 300);
    let mut acceleration = Plot::new("Ground acceleration", "Time (s)", "Acceleration (g)");
    let mut velocity = Plot::new("Ground velocity", "Time (s)", "Velocity (cm/s)");
    let mut displacement = Plot::new("Ground displacement", "Time (s)", "Displacement (cm)");
    let mut spectrum = Plot::new(format!("Spectrum against {name}"), "Period (s)", "Sa (g)").log_x();
    for Motion { channel, .. } in motions {
        let name = format!("Component {}", channel.name);
        acceleration = acceleration.line(&name, timed(channel, channel.samples.clone(), 1.0 / GRAVITY));
        velocity = velocity.line(&name, timed(channel, channel.velocity(), 100.0));
        displacement = displacement.line(&name, timed(channel, channel.displacement(), 100.0));
        let reached =
            |&period: &f64| [period, channel.response(period, request.damping).pseudo_acceleration / GRAVITY];
        spectrum = spectrum.line(&name, periods.iter().map(reached));
    }
    let target = periods.iter().map(|&period| [period, request.target.at(period) / GRAVITY]);
    [acceleration, velocity, displacement, spectrum.dashed("Target", target)]
}
