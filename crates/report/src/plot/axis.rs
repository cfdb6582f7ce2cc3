//! The range and the ticks of one axis.

/// Values beyond this size are drawn at it, so that no range overflows.
const HUGE: f64 = 1e300;

/// An axis that starts and ends on round numbers, or at its data.
pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    log: bool,
    /// Each tick's value and label; minor ticks have an empty label.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// A linear axis over `values` with about `count` ticks, none closer together than `finest`.
    pub fn linear(values: impl Iterator<Item = f64>, count: f64, finest: f64) -> Self {
        let (mut low, mut high) = extent(values).unwrap_or((0.0, 1.0));
        if high - low <= 1e-9 * high.abs().max(low.abs()) + 1.0 / HUGE {
            (low, high) = if high.abs() < 1.0 / HUGE { (-1.0, 1.0) } else { (low.min(0.0), high.max(0.0)) };
        } else if low > 0.0 && low < 0.3 * high {
            low = 0.0;
        } else if high < 0.0 && high > 0.3 * low {
            high = 0.0;
        }
        let step = round_step(((high - low) / count).max(finest));
        // Data a little beyond a tick do not cost a whole division.
        let (first, last) = ((low / step + 0.15).floor(), (high / step - 0.15).ceil());
        let last = last.max(first + 1.0);
        let largest = first.abs().max(last.abs()) * step;
        let ticks = (first as i64..=last as i64).map(|k| k as f64 * step);
        let ticks = ticks.map(|value| (value, label(value, step, largest))).collect();
        Self { low: low.min(first * step), high: high.max(last * step), log: false, ticks }
    }

    /// A logarithmic axis over `values`, which are positive.
    pub fn log(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.map(|value| value.max(1.0 / HUGE))).unwrap_or((1.0, 10.0));
        let (low, high) = if high < 1.001 * low { (low / 3.0, high * 3.0) } else { (low, high) };
        let decades = high.log10() - low.log10();
        if decades < 0.7 {
            let mut axis = Self::linear([low, high].into_iter(), 6.0, 0.0);
            axis.ticks.retain(|tick| tick.0 > 0.0);
            let low = axis.ticks[0].0.min(low);
            return Self { low, log: true, ..axis };
        }
        let every = (decades / 8.0).ceil() as i32;
        let mut ticks = Vec::new();
        for power in (low.log10().floor() as i32..=high.log10().ceil() as i32).filter(|p| p % every == 0) {
            for digit in 1..if every == 1 { 10 } else { 2 } {
                let step = 10f64.powi(power);
                let value = f64::from(digit) * step;
                let named = digit == 1 || (decades < 3.1 && matches!(digit, 2 | 5));
                if value > low * 0.9999 && value < high * 1.0001 {
                    ticks.push((value, if named { label(value, step, value) } else { String::new() }));
                }
            }
        }
        Self { low, high, log: true, ticks }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        let map = |value: f64| if self.log { value.max(1.0 / HUGE).ln() } else { value };
        (map(value.clamp(-HUGE, HUGE)) - map(self.low)) / (map(self.high) - map(self.low))
    }
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| value.clamp(-HUGE, HUGE)).map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The nearest of 1, 2 and 5 times a power of ten.
fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    let digit = [(1.5, 1.0), (3.2, 2.0), (7.1, 5.0)].into_iter().find(|choice| rough < choice.0 * power);
    power * digit.map_or(10.0, |choice| choice.1)
}

/// A tick's text, with just the digits that tell it from its neighbours.
fn label(value: f64, step: f64, largest: f64) -> String {
    let power = |value: f64| (value.abs().log10() + 1e-9).floor();
    let text = if value == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e6).contains(&largest) {
        format!("{value:.*}", (-power(step)).max(0.0) as usize)
    } else {
        format!("{value:.*e}", (power(value) - power(step)).max(0.0) as usize).replace(".0e", "e")
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|tick| tick.1.as_str()).filter(|text| !text.is_empty()).collect()
    }

    #[test]
    fn ticks_are_round_numbers() {
        let axis = Axis::linear([-0.13, 0.27].into_iter(), 5.0, 0.0);
        assert_eq!(labels(&axis), ["−0.2", "−0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(&Axis::linear([0.0, 1.4e7].into_iter(), 3.0, 0.0)), ["0", "5e6", "1e7", "1.5e7"]);
        assert_eq!(labels(&Axis::linear([1.0, 2.0].into_iter(), 6.0, 1.0)), ["1", "2"]);
        assert_eq!(labels(&Axis::log([0.05, 2.0].into_iter())), ["0.05", "0.1", "0.2", "0.5", "1", "2"]);
    }

    #[test]
    fn any_range_lies_on_its_axis() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let mut draw = || (random.f64() - 0.5) * 10f64.powi(random.i32(-320..308));
            let first = draw();
            for values in [[first, draw()], [first, first], [first, first * (1.0 + 1e-8)]] {
                let sizes = values.map(f64::abs);
                let linear = Axis::linear(values.into_iter(), 6.0, 0.0);
                for (axis, values) in [(linear, values), (Axis::log(sizes.into_iter()), sizes)] {
                    assert!(axis.ticks.len() < 100, "{values:?}");
                    let inside = |value: &f64| (-0.01..1.01).contains(&axis.fraction(*value));
                    assert!(values.iter().all(inside), "{values:?}");
                }
            }
        }
    }
}
