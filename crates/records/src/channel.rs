//! One component of ground acceleration.

use std::fmt::Write;

use crate::spectrum::{self, Response};
use crate::{GRAVITY, Unit};

/// Evenly spaced accelerations, the first at time 0, taken as linear between samples.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// The component's name in the file, such as `NS`, or else its number.
    pub name: String,
    /// The time between samples, in seconds.
    pub dt: f64,
    /// The unit of the samples.
    pub unit: Unit,
    /// The accelerations.
    pub samples: Vec<f64>,
}

impl Channel {
    /// The time of the last sample.
    pub fn duration(&self) -> f64 {
        self.dt * self.samples.len().saturating_sub(1) as f64
    }

    /// The acceleration of largest size, with its sign, in the channel's unit.
    pub fn peak(&self) -> f64 {
        signed_peak(&self.samples)
    }

    /// The velocity at each sample, from rest, in the channel's unit times seconds.
    pub fn velocity(&self) -> Vec<f64> {
        let mut velocity = 0.0;
        let later = self.samples.windows(2).map(|pair| {
            velocity += 0.5 * self.dt * (pair[0] + pair[1]);
            velocity
        });
        std::iter::once(0.0).chain(later).take(self.samples.len()).collect()
    }

    /// The displacement at each sample, from rest, in the channel's unit times seconds squared.
    pub fn displacement(&self) -> Vec<f64> {
        let mut displacement = 0.0;
        let later = self.samples.windows(2).zip(self.velocity()).map(|(pair, velocity)| {
            displacement += self.dt * (velocity + self.dt * (2.0 * pair[0] + pair[1]) / 6.0);
            displacement
        });
        std::iter::once(0.0).chain(later).take(self.samples.len()).collect()
    }

    /// The [`velocity`](Self::velocity) of largest size, with its sign. No baseline is removed.
    pub fn peak_velocity(&self) -> f64 {
        signed_peak(&self.velocity())
    }

    /// The peak response of a linear oscillator that starts at rest: one point of the response spectra.
    ///
    /// `period` is not negative, and `damping` is a ratio from 0 up to but not including 1.
    pub fn response(&self, period: f64, damping: f64) -> Response {
        spectrum::response(&self.samples, self.dt, period, damping)
    }

    /// The channel as a PEER AT2 file, in g, under two lines of description.
    pub fn to_at2(&self, description: [&str; 2]) -> String {
        let [source, title] = description.map(|line| line.replace(char::is_control, " "));
        let mut text = format!("{source}\n{title}\nACCELERATION TIME SERIES IN UNITS OF G\n");
        let _ = writeln!(text, "NPTS= {}, DT= {} SEC", self.samples.len(), self.dt);
        for line in self.samples.chunks(5) {
            for sample in line {
                let number = format!("{:.6E}", sample * (self.unit.metres() / GRAVITY));
                let (digits, exponent) = number.split_once('E').unwrap_or((&number, "0"));
                let _ = write!(text, " {digits:>10}E{:+03}", exponent.parse::<i32>().unwrap_or(0));
            }
            text.push('\n');
        }
        text
    }
}

pub(crate) fn signed_peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, &value| if value.abs() > peak.abs() { value } else { peak })
}
