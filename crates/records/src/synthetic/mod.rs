//! Seeded synthetic motions that fit a target spectrum.

mod envelope;
mod fit;
mod target;

use std::fmt;

use self::envelope::Envelope;
use self::fit::Fit;
use crate::{Channel, Unit, log_periods};

pub use target::{GroundType, Target};

/// The most samples in a synthetic motion.
const MAX_SAMPLES: usize = 100_000;

/// The spectrum is fitted at this many periods in each factor of ten.
const PERIODS_PER_DECADE: f64 = 60.0;

/// What to synthesise.
#[derive(Clone, Debug, PartialEq)]
pub struct Synthesis {
    /// The spectrum to fit.
    pub target: Target,
    /// The damping ratio of that spectrum.
    pub damping: f64,
    /// The shortest and longest periods fitted, in seconds.
    pub periods: [f64; 2],
    /// The length of the motion, in seconds.
    pub duration: f64,
    /// The time between samples, in seconds.
    pub dt: f64,
    /// Chooses the phases.
    pub seed: u64,
}

/// A synthetic motion and how well it fits.
#[derive(Clone, Debug, PartialEq)]
pub struct Motion {
    /// The accelerations. They start and end at zero, and leave the ground at rest where it began.
    pub channel: Channel,
    /// The least and greatest ratio of its spectrum to the target, at the fitted periods and midway between them.
    pub fit: [f64; 2],
}

/// Why a [`Synthesis`] cannot be carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SynthesisError(String);

impl fmt::Display for SynthesisError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SynthesisError {}

impl Synthesis {
    /// Makes one component, counted from 0. Components of one seed have independent phases.
    pub fn motion(&self, component: usize) -> Result<Motion, SynthesisError> {
        self.validate().map_err(SynthesisError)?;
        let [shortest, longest] = self.periods;
        let intervals = (PERIODS_PER_DECADE * (longest / shortest).log10()).ceil() as usize;
        let fit_at = |count: usize| {
            let periods = log_periods(shortest, longest, count);
            let wanted = periods.iter().map(|&period| self.target.at(period)).collect();
            let envelope = Envelope::new((self.duration / self.dt).round() as usize + 1);
            Fit { request: self, envelope, periods, wanted }
        };
        let fit = fit_at(intervals + 1);
        if !fit.wanted.iter().all(|value| (1e-9..1e6).contains(value)) {
            return Err(SynthesisError(
                "the target spectrum must lie between 1e-9 and 1e6 m/s² at every period".into(),
            ));
        }

        let stream = (component as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut random = fastrand::Rng::with_seed(self.seed.wrapping_add(stream));
        let samples = fit.refine(fit.random_waves(&mut random));
        let ratios = fit_at(2 * intervals + 1).ratios(&samples);
        Ok(Motion {
            channel: Channel { name: (component + 1).to_string(), dt: self.dt, unit: Unit::Metres, samples },
            fit: ratios
                .iter()
                .fold([f64::INFINITY, 0.0], |[least, most], &ratio| [least.min(ratio), most.max(ratio)]),
        })
    }

    fn validate(&self) -> Result<(), String> {
        let Self { damping, periods: [shortest, longest], duration, dt, .. } = *self;
        let [first, last] = self.target.range();
        let require = |holds: bool, message: String| if holds { Ok(()) } else { Err(message) };
        require((1e-4..=1.0).contains(&dt), format!("dt is {dt}; give from 0.0001 to 1 s"))?;
        require(
            (0.005..=0.5).contains(&damping),
            format!("the damping is {damping}; give a ratio from 0.005 to 0.5"),
        )?;
        require(
            shortest < longest,
            format!("the periods run from {shortest} to {longest} s; give the shorter first"),
        )?;
        require(
            shortest >= 4.0 * dt * (1.0 - 1e-9),
            format!(
                "a period of {shortest} s cannot be fitted with dt = {dt} s; keep the periods above four steps"
            ),
        )?;
        require(
            duration >= 3.0 * longest,
            format!(
                "a period of {longest} s cannot be fitted in {duration} s; the duration must be three times as long"
            ),
        )?;
        require(
            duration / dt <= MAX_SAMPLES as f64,
            format!(
                "{duration} s at dt = {dt} s is more than {MAX_SAMPLES} samples; shorten it or lengthen the step"
            ),
        )?;
        require(
            first <= shortest && longest <= last,
            format!("the target runs from {first} to {last} s; keep the fitted periods inside it"),
        )
    }
}
