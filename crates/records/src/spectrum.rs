//! Response spectra, exact for acceleration that is linear between samples.
//!
//! With ü + 2ζωu̇ + ω²u = −a and the pole λ = ω(−ζ + i√(1 − ζ²)), the complex z = u̇ − λ̄u obeys ż = λz − a.
//! Over a step h, with x = λh, that integrates to z₁ = eˣz₀ − h((φ₁ − φ₂)a₀ + φ₂a₁), where φ₁ = (eˣ − 1)/x and
//! φ₂ = (φ₁ − 1)/x. Then u = Im z / Im λ and u̇ = Re z + u Re λ.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use crate::channel::signed_peak;

/// The response is looked at this often in a period, which finds a peak to 0.05 %.
const LOOKS_PER_PERIOD: f64 = 100.0;

/// A step is cut no finer. Oscillators that would need more are so stiff that they follow the ground.
const MOST_PARTS: f64 = 500.0;

/// The largest sizes that an oscillator's response reaches during a record, in the record's unit and seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Response {
    /// Relative displacement, Sd.
    pub displacement: f64,
    /// Relative velocity, Sv.
    pub velocity: f64,
    /// Absolute acceleration.
    pub acceleration: f64,
    /// ω·Sd.
    pub pseudo_velocity: f64,
    /// ω²·Sd: what design codes call Sa.
    pub pseudo_acceleration: f64,
}

/// `count` periods from `shortest` to `longest`, evenly spaced on a logarithmic axis.
pub fn log_periods(shortest: f64, longest: f64, count: usize) -> Vec<f64> {
    let intervals = count.saturating_sub(1).max(1) as f64;
    (0..count).map(|index| shortest * (longest / shortest).powf(index as f64 / intervals)).collect()
}

/// A linear oscillator stepped by a fixed time.
pub(crate) struct Oscillator {
    pole: Complex64,
    decay: Complex64,
    from_start: Complex64,
    from_end: Complex64,
}

impl Oscillator {
    pub fn new(period: f64, damping: f64, step: f64) -> Self {
        let pole = Complex64::new(-damping, (1.0 - damping * damping).sqrt()) * (TAU / period);
        let x = pole * step;
        let one = Complex64::ONE;
        // The closed form cancels badly for small x, where the series Σ xᵏ/(k + 2)! is quick.
        let phi2 = if x.norm() < 0.5 {
            (3..=18).rev().fold(one, |sum, k| one + sum * x / f64::from(k)) / 2.0
        } else {
            ((x.exp() - one) / x - one) / x
        };
        let phi1 = one + x * phi2;
        Self { pole, decay: x.exp(), from_start: (phi2 - phi1) * step, from_end: -phi2 * step }
    }

    pub fn step(&self, state: Complex64, start: f64, end: f64) -> Complex64 {
        self.decay * state + (self.from_start * start + self.from_end * end)
    }

    pub fn displacement(&self, state: Complex64) -> f64 {
        state.im / self.pole.im
    }
}

pub(crate) fn response(samples: &[f64], dt: f64, period: f64, damping: f64) -> Response {
    if period < 1e-6 * dt {
        let peak = signed_peak(samples).abs();
        return Response { acceleration: peak, pseudo_acceleration: peak, ..Response::default() };
    }
    let omega = TAU / period;
    let parts = (LOOKS_PER_PERIOD * dt / period).ceil().clamp(1.0, MOST_PARTS) as u32;
    let oscillator = Oscillator::new(period, damping, dt / f64::from(parts));
    let mut state = Complex64::ZERO;
    let mut peak = Response::default();
    for pair in samples.windows(2) {
        let rise = (pair[1] - pair[0]) / f64::from(parts);
        for part in 0..parts {
            let start = pair[0] + rise * f64::from(part);
            state = oscillator.step(state, start, start + rise);
            let displacement = oscillator.displacement(state);
            let velocity = state.re - damping * omega * displacement;
            peak.displacement = peak.displacement.max(displacement.abs());
            peak.velocity = peak.velocity.max(velocity.abs());
            peak.acceleration =
                peak.acceleration.max((omega * (2.0 * damping * velocity + omega * displacement)).abs());
        }
    }
    let pseudo_velocity = omega * peak.displacement;
    Response { pseudo_velocity, pseudo_acceleration: omega * pseudo_velocity, ..peak }
}
