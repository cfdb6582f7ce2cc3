//! The lognormal fragility curve of greatest likelihood.
//!
//! Each observation says that a capacity lies between two intensities, so its likelihood is
//! Φ(b ln high − a) − Φ(b ln low − a), with the dispersion 1/b and the median exp(a/b). A run at one
//! intensity has 0 or ∞ for one bound, which gives the binomial likelihood of a stripe analysis. The
//! log-likelihood is concave in (a, b), so Newton's method with halved steps finds its one maximum.

use std::f64::consts::{SQRT_2, TAU};

/// A capacity lies above the first intensity, which may be 0, and at or below the second, which may be ∞.
pub(super) type Bounds = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fragility {
    pub median: f64,
    /// The standard deviation of the capacity's logarithm.
    pub dispersion: f64,
    /// The standard error of the median's logarithm, if the observations are independent.
    pub error: f64,
}

/// Why observations do not settle a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unfit {
    NeverReached,
    AlwaysReached,
    /// One capacity between these intensities would explain them all, so the dispersion is unknown.
    NoOverlap(Bounds),
    NoTrend,
}

impl Fragility {
    pub fn fit(observations: &[Bounds]) -> Result<Self, Unfit> {
        let survived = observations.iter().map(|bounds| bounds[0]).fold(0.0, f64::max);
        let reached = observations.iter().map(|bounds| bounds[1]).fold(f64::INFINITY, f64::min);
        if reached.is_infinite() {
            return Err(Unfit::NeverReached);
        } else if survived == 0.0 {
            return Err(Unfit::AlwaysReached);
        } else if survived <= reached * (1.0 + 1e-9) {
            return Err(Unfit::NoOverlap([survived, reached]));
        }
        // Logarithms are mapped to ±1, where the start (0, 1) gives every observation some likelihood.
        let logs = || observations.iter().flatten().map(|bound| bound.ln()).filter(|log| log.is_finite());
        let (low, high) = (logs().fold(f64::MAX, f64::min), logs().fold(f64::MIN, f64::max));
        let (centre, spread) = (low.midpoint(high), (high - low) / 2.0);
        let scaled: Vec<_> =
            observations.iter().map(|bounds| bounds.map(|x| (x.ln() - centre) / spread)).collect();
        let (mut a, mut b) = (0.0, 1.0);
        for _ in 0..200 {
            let (here, [ga, gb], [aa, ab, bb]) = likelihood(&scaled, a, b);
            let determinant = aa * bb - ab * ab;
            let (da, db) = ((ab * gb - bb * ga) / determinant, (ab * ga - aa * gb) / determinant);
            if da.abs().max(db.abs()) < 1e-7 * b {
                let mean = a / b;
                let variance = -(bb + 2.0 * mean * ab + mean * mean * aa) / (determinant * b * b);
                let (median, error) = ((centre + spread * mean).exp(), spread * variance.sqrt());
                return Ok(Self { median, dispersion: spread / b, error });
            }
            let better =
                |t: &f64| b + t * db > 1e-3 && likelihood(&scaled, a + t * da, b + t * db).0 >= here - 1e-10;
            let t = (0..40).map(|halvings| 0.5f64.powi(halvings)).find(better).ok_or(Unfit::NoTrend)?;
            (a, b) = (a + t * da, b + t * db);
        }
        Err(Unfit::NoTrend)
    }

    pub fn probability(&self, intensity: f64) -> f64 {
        normal((intensity / self.median).ln() / self.dispersion)
    }
}

fn normal(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// The log-likelihood, its gradient, and the entries aa, ab and bb of its second derivative.
fn likelihood(observations: &[Bounds], a: f64, b: f64) -> (f64, [f64; 2], [f64; 3]) {
    let (mut sum, mut gradient, mut second) = (0.0, [0.0; 2], [0.0; 3]);
    for &bounds in observations {
        let [low, high] = bounds.map(|x| b * x - a);
        let chance = if low > 0.0 { normal(-low) - normal(-high) } else { normal(high) - normal(low) };
        let (mut da, mut db) = (0.0, 0.0);
        for (x, z, sign) in [(bounds[0], low, -1.0), (bounds[1], high, 1.0)] {
            if x.is_finite() {
                let density = sign * (-z * z / 2.0).exp() / TAU.sqrt() / chance;
                (da, db) = (da - density, db + density * x);
                second
                    .iter_mut()
                    .zip([1.0, -x, x * x])
                    .for_each(|(entry, part)| *entry -= z * density * part);
            }
        }
        second.iter_mut().zip([da * da, da * db, db * db]).for_each(|(entry, part)| *entry -= part);
        (sum, gradient) = (sum + chance.ln(), [gradient[0] + da, gradient[1] + db]);
    }
    (sum, gradient, second)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stripe(intensity: f64, reached: usize, runs: usize) -> impl Iterator<Item = Bounds> {
        (0..runs).map(move |run| if run < reached { [0.0, intensity] } else { [intensity, f64::INFINITY] })
    }

    #[test]
    fn narrow_brackets_give_the_mean_and_deviation_of_the_logarithms() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..200 {
            let (n, scale) = (random.usize(3..40), 20.0 * random.f64() - 10.0);
            let logs: Vec<_> = (0..n).map(|_| scale + 2.0 * random.f64()).collect();
            let brackets: Vec<_> = logs.iter().map(|log| [(log - 1e-4).exp(), (log + 1e-4).exp()]).collect();
            let mean = logs.iter().sum::<f64>() / n as f64;
            let deviation = (logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / n as f64).sqrt();
            let fit = Fragility::fit(&brackets).unwrap();
            assert!((fit.median.ln() - mean).abs() < 1e-6 && (fit.dispersion - deviation).abs() < 1e-6);
            assert!((fit.error - deviation / (n as f64).sqrt()).abs() < 1e-6);
        }
    }

    #[test]
    fn the_curve_of_two_stripes_passes_through_both_fractions() {
        let fit = Fragility::fit(&stripe(0.4, 1, 10).chain(stripe(0.9, 14, 20)).collect::<Vec<_>>()).unwrap();
        assert!((fit.probability(0.4) - 0.1).abs() < 1e-6 && (fit.probability(0.9) - 0.7).abs() < 1e-6);
    }

    #[test]
    fn observations_that_settle_no_curve_say_why() {
        let fit =
            |low, high| Fragility::fit(&stripe(1.0, low, 4).chain(stripe(2.0, high, 4)).collect::<Vec<_>>());
        assert_eq!(fit(0, 0), Err(Unfit::NeverReached));
        assert_eq!(fit(4, 4), Err(Unfit::AlwaysReached));
        assert_eq!(fit(0, 4), Err(Unfit::NoOverlap([1.0, 2.0])));
        assert_eq!(fit(0, 2), Err(Unfit::NoOverlap([2.0, 2.0])));
        assert_eq!([fit(3, 1), fit(2, 2), fit(4, 0)], [Err(Unfit::NoTrend); 3]);
    }
}
