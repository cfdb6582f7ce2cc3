//! Fitting a motion to a spectrum: first its Fourier amplitudes, then its shape in time.

use std::f64::consts::TAU;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::envelope::{Envelope, add, dot};
use super::{Synthesis, Target};
use crate::spectrum::{Oscillator, response};

const FOURIER_ROUNDS: usize = 8;
const WAVELET_ROUNDS: usize = 30;

/// The spectrum to meet, at the periods where it is checked.
pub struct Fit<'a> {
    pub request: &'a Synthesis,
    pub envelope: Envelope,
    pub periods: Vec<f64>,
    pub wanted: Vec<f64>,
}

impl Fit<'_> {
    /// The motion's spectrum over the target at each period.
    pub fn ratios(&self, samples: &[f64]) -> Vec<f64> {
        let reached =
            |period| response(samples, self.request.dt, period, self.request.damping).pseudo_acceleration;
        self.periods.iter().zip(&self.wanted).map(|(&period, wanted)| reached(period) / wanted).collect()
    }

    /// Waves of random phase under the envelope, each scaled again and again by the misfit at its period.
    pub fn random_waves(&self, random: &mut fastrand::Rng) -> Vec<f64> {
        let Synthesis { dt, periods: [shortest, longest], .. } = *self.request;
        let size = (2 * self.envelope.heights.len()).next_power_of_two();
        let period = |bin: usize| size as f64 * dt / bin as f64;
        let mut waves = vec![Complex64::ZERO; size];
        for bin in 1..size / 2 {
            let inside = period(bin).clamp(shortest, longest);
            let fade = (period(bin) / inside).min(inside / period(bin)).powi(4);
            let amplitude = self.request.target.at(inside) * inside.sqrt() * fade;
            waves[bin] = Complex64::from_polar(amplitude, TAU * random.f64());
        }

        let transform = FftPlanner::new().plan_fft_inverse(size);
        let motion = |waves: &[Complex64]| {
            let mut sum = waves.to_vec();
            transform.process(&mut sum);
            let mut samples: Vec<f64> =
                sum.iter().zip(&self.envelope.heights).map(|(sum, height)| sum.re * height).collect();
            self.envelope.correct_baseline(&mut samples);
            samples
        };
        for _ in 0..FOURIER_ROUNDS {
            let ratios =
                self.periods.iter().zip(self.ratios(&motion(&waves))).map(|(&period, ratio)| [period, ratio]);
            let ratios = Target::Table(ratios.collect());
            (1..size / 2).for_each(|bin| waves[bin] /= ratios.at(period(bin)));
        }
        motion(&waves)
    }

    /// Adds wavelets round after round, and gives the best motion met.
    pub fn refine(&self, mut samples: Vec<f64>) -> Vec<f64> {
        let mut best = (f64::INFINITY, samples.clone());
        for _ in 0..WAVELET_ROUNDS {
            let ratios = self.ratios(&samples);
            let misfit: f64 = ratios.iter().map(|ratio| (ratio - 1.0).powi(4)).sum();
            if misfit < best.0 {
                best = (misfit, samples.clone());
            }
            self.add_wavelets(&mut samples, &ratios);
        }
        best.1
    }

    /// An oscillator's displacement at the time of its peak is linear in the samples, with its reversed impulse
    /// response as the weights. The smallest change that corrects every peak is a sum of those same shapes.
    fn add_wavelets(&self, samples: &mut [f64], ratios: &[f64]) {
        let weights: Vec<Vec<f64>> =
            (0..self.periods.len()).map(|index| self.peak_weights(samples, index)).collect();
        let wavelet = |weights: &Vec<f64>| {
            let mut wavelet = vec![0.0; samples.len()];
            for ((value, weight), height) in wavelet.iter_mut().zip(weights).zip(&self.envelope.heights) {
                *value = weight * height;
            }
            self.envelope.correct_baseline(&mut wavelet);
            wavelet
        };
        let wavelets: Vec<Vec<f64>> = weights.iter().map(wavelet).collect();
        let effects: Vec<Vec<f64>> =
            weights.iter().map(|row| wavelets.iter().map(|wavelet| dot(row, wavelet)).collect()).collect();

        // Gauss-Seidel, with the diagonal raised because neighbouring periods have nearly the same wavelet.
        const RESTRAINT: f64 = 0.05;
        let mut amounts = vec![0.0; ratios.len()];
        for _ in 0..200 {
            for (index, row) in effects.iter().enumerate().filter(|(index, row)| row[*index] > 0.0) {
                let left = 1.0 - ratios[index] - dot(row, &amounts) - RESTRAINT * row[index] * amounts[index];
                amounts[index] += left / ((1.0 + RESTRAINT) * row[index]);
            }
        }
        for (amount, wavelet) in amounts.iter().zip(&wavelets) {
            add(samples, 0.8 * amount, wavelet);
        }
    }

    /// How each sample up to an oscillator's peak changes that peak, as a share of the target.
    fn peak_weights(&self, samples: &[f64], index: usize) -> Vec<f64> {
        let period = self.periods[index];
        let oscillator = Oscillator::new(period, self.request.damping, self.request.dt);
        let (mut state, mut peak, mut when) = (Complex64::ZERO, 0.0_f64, 0);
        for (step, pair) in samples.windows(2).enumerate() {
            state = oscillator.step(state, pair[0], pair[1]);
            if oscillator.displacement(state).abs() > peak.abs() {
                (peak, when) = (oscillator.displacement(state), step + 1);
            }
        }
        let scale = peak.signum() * (TAU / period).powi(2) / self.wanted[index];
        let mut weights = vec![0.0; when + 1];
        let mut state = oscillator.step(Complex64::ZERO, 0.0, 1.0);
        // Stops where the response has died away, before it underflows into slow arithmetic.
        let floor = 1e-16 * state.norm_sqr();
        for (lag, weight) in weights.iter_mut().rev().enumerate() {
            *weight = scale * oscillator.displacement(state);
            state = oscillator.step(state, if lag == 0 { 1.0 } else { 0.0 }, 0.0);
            if state.norm_sqr() < floor {
                break;
            }
        }
        weights
    }
}
