//! The rules that combine the peaks of modes, and of directions.

use honegumi_model::{DirectionRule, ModeRule, Spectrum};

use crate::state::Mode;
use crate::vectors::combine;

/// The share of the other directions in the percentage rule.
const COMPANION: f64 = 0.3;

/// The correlation of two modes with the damping ratio ζ, whose frequencies have the ratio r (Der Kiureghian):
///
/// ```text
/// ρ = 8·ζ²·(1 + r)·r^1.5 / ((1 − r²)² + 4·ζ²·r·(1 + r)²)
/// ```
fn correlation(damping: f64, ratio: f64) -> f64 {
    let square = damping * damping;
    8.0 * square * (1.0 + ratio) * ratio.powf(1.5)
        / ((1.0 - ratio * ratio).powi(2) + 4.0 * square * ratio * (1.0 + ratio).powi(2))
}

/// The size of each response under shaking in one direction: `√(Σ Σ ρₘₙ·qₘ·Rₘ·qₙ·Rₙ)`, for the modes' peak
/// `amplitudes` q and their `responses` R at unit amplitude.
pub(super) fn combine_modes(
    spectrum: &Spectrum,
    modes: &[Mode],
    amplitudes: &[f64],
    responses: &[Vec<f64>],
) -> Vec<f64> {
    let mut squares = vec![0.0; responses.first().map_or(0, Vec::len)];
    for (m, first) in responses.iter().enumerate() {
        let partners = if spectrum.mode_rule == ModeRule::Cqc { 0..=m } else { m..=m };
        for n in partners {
            let ratio = modes[n].frequency / modes[m].frequency;
            let both_ways = if m == n { 1.0 } else { 2.0 * correlation(spectrum.damping, ratio) };
            let weight = both_ways * amplitudes[m] * amplitudes[n];
            combine(&mut squares, first, &responses[n], move |sum, a, b| sum + weight * a * b);
        }
    }
    squares.into_iter().map(|square| square.max(0.0).sqrt()).collect()
}

/// The size of each response under all directions together, from its size under each.
pub(super) fn combine_directions(rule: DirectionRule, directions: &[Vec<f64>]) -> Vec<f64> {
    let combined = |entry: usize| {
        let sizes = directions.iter().map(|sizes| sizes[entry]);
        match rule {
            DirectionRule::Srss => sizes.fold(0.0, f64::hypot),
            DirectionRule::Thirty => {
                COMPANION * sizes.clone().sum::<f64>() + (1.0 - COMPANION) * sizes.fold(0.0, f64::max)
            }
        }
    };
    (0..directions.first().map_or(0, Vec::len)).map(combined).collect()
}
