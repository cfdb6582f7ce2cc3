//! The rise and decay of a motion, and its baseline.

/// The moments of acceleration that are removed. The first two bring the ground to rest where it started;
/// the others keep it from wandering in between.
const MOMENTS: usize = 4;

/// A quadratic rise, a strong part and an exponential decay (the form of Jennings, Housner and Tsai).
pub struct Envelope {
    /// Its height at each sample: 0 at both ends.
    pub heights: Vec<f64>,
    /// Polynomials of time, orthonormal with the heights as weights.
    polynomials: Vec<Vec<f64>>,
}

impl Envelope {
    pub fn new(samples: usize) -> Self {
        let times: Vec<f64> = (0..samples).map(|index| index as f64 / (samples - 1) as f64).collect();
        let height = |time: f64| {
            let rise = (time / 0.1).min(1.0).powi(2);
            let decay = 0.08_f64.powf(((time - 0.45) / 0.55).max(0.0));
            rise * decay * ((1.0 - time) / 0.03).min(1.0)
        };
        let heights: Vec<f64> = times.iter().map(|&time| height(time)).collect();
        let product = |a: &[f64], b: &[f64]| {
            heights.iter().zip(a).zip(b).map(|((height, a), b)| height * a * b).sum::<f64>()
        };

        let mut polynomials: Vec<Vec<f64>> = Vec::new();
        for power in 0..MOMENTS {
            let mut next: Vec<f64> = times.iter().map(|time| (time - 0.35).powi(power as i32)).collect();
            for earlier in &polynomials {
                let shared = product(&next, earlier);
                add(&mut next, -shared, earlier);
            }
            let size = product(&next, &next).sqrt();
            polynomials.push(next.iter().map(|value| value / size).collect());
        }
        Self { heights, polynomials }
    }

    /// Removes the lowest moments by the smallest change that is shaped like the envelope.
    pub fn correct_baseline(&self, samples: &mut [f64]) {
        for polynomial in &self.polynomials {
            let moment = dot(samples, polynomial);
            for ((sample, height), value) in samples.iter_mut().zip(&self.heights).zip(polynomial) {
                *sample -= moment * height * value;
            }
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}
