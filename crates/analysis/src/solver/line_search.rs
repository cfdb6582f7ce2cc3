//! A search along a line for the point where the unbalanced force does little work.
//!
//! It needs no energy, only that work: on a convex problem it falls steadily along the line.

const MOST_TRIALS: usize = 40;
/// The whole step stands if the work left lies within these shares of the work at the start.
const WHOLE_STEP: std::ops::RangeInclusive<f64> = -0.5..=0.9;
/// Any other step must leave less than this share.
const FOUND: f64 = 0.25;
/// The longest step, in whole steps.
const LONGEST: f64 = 1024.0;

/// Gives a step and the share of the work left there. `left` gives that share at any step, or NaN where there
/// is no answer, and its last call is at the step returned.
pub(super) fn search(mut left: impl FnMut(f64) -> f64) -> (f64, f64) {
    let mut at = (1.0, left(1.0));
    if WHOLE_STEP.contains(&at.1) {
        return at;
    }
    let (mut short, mut long) = ((0.0, 1.0), None);
    for trial in 0..MOST_TRIALS {
        if at.1 > 0.0 {
            short = at
        } else {
            long = Some(at)
        }
        let step = match long {
            None if at.0 >= LONGEST => break,
            None => 4.0 * at.0,
            Some((far, _)) if short.0 == 0.0 && trial >= 2 => far / 10.0,
            Some((far, _)) if short.0 > 0.0 && far > 4.0 * short.0 => (short.0 * far).sqrt(),
            Some((far, share)) => {
                let secant = short.1 / (short.1 - share);
                let between = if secant.is_nan() || trial % 3 == 2 { 0.5 } else { secant.clamp(0.02, 0.9) };
                short.0 + between * (far - short.0)
            }
        };
        at = (step, left(step));
        if at.1.abs() <= FOUND {
            break;
        }
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_kink_at_any_scale() {
        for scale in [1e-9, 1e-4, 0.3, 50.0] {
            let (step, left) = search(|step| (2.0 - step / scale).clamp(-1.0, 1.0));
            assert!(left.abs() <= FOUND && (step / scale - 2.0).abs() <= FOUND, "{scale}: {step}");
        }
    }

    #[test]
    fn backs_away_from_steps_without_an_answer() {
        let (step, _) = search(|step| if step > 0.3 { f64::NAN } else { 1.0 - 5.0 * step });
        assert!((step - 0.2).abs() <= 0.05);
    }
}
