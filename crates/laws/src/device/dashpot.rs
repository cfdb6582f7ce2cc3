//! Force as an odd, rising function of velocity.

/// Linear up to the velocity `knee`, and something else beyond it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dashpot {
    /// Force over velocity below the knee.
    pub initial: f64,
    pub knee: f64,
    pub beyond: Beyond,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Beyond {
    /// A second slope.
    Slope(f64),
    /// The force grows as the velocity to this power.
    Power(f64),
}

impl Dashpot {
    pub fn linear(damping: f64) -> Self {
        Self { initial: damping, knee: f64::INFINITY, beyond: Beyond::Slope(damping) }
    }

    /// The force and its derivative at `velocity`.
    pub fn force(&self, velocity: f64) -> (f64, f64) {
        let speed = velocity.abs();
        if speed <= self.knee {
            return (self.initial * velocity, self.initial);
        }
        let (size, slope) = match self.beyond {
            Beyond::Slope(slope) => (self.initial * self.knee + slope * (speed - self.knee), slope),
            Beyond::Power(exponent) => {
                let size = self.initial * self.knee * (speed / self.knee).powf(exponent);
                (size, exponent * size / speed)
            }
        };
        (size.copysign(velocity), slope)
    }

    /// Solves force(v) + `weight`·v = `total`, and gives the force and its derivative by `total`.
    pub fn share(&self, weight: f64, total: f64) -> (f64, f64) {
        let (size, at_knee) = (total.abs(), (self.initial + weight) * self.knee);
        let speed = match self.beyond {
            _ if size <= at_knee => size / (self.initial + weight),
            Beyond::Slope(slope) => self.knee + (size - at_knee) / (slope + weight),
            Beyond::Power(exponent) => {
                let (power, linear) = (self.initial * self.knee / size, weight * self.knee / size);
                self.knee * power_root(power, exponent, linear)
            }
        };
        let (force, slope) = self.force(speed.copysign(total));
        (force, slope / (slope + weight))
    }
}

/// The root of `power`·xⁿ + `linear`·x = 1.
///
/// The left side is convex and rising in ln x. Newton's method starts where the larger term alone is 1,
/// which is above the root, so it falls to the root without ever passing it.
fn power_root(power: f64, n: f64, linear: f64) -> f64 {
    let mut log = (-power.ln() / n).min(-linear.ln());
    for _ in 0..50 {
        let (a, b) = (power * (n * log).exp(), linear * log.exp());
        let step = (a + b - 1.0) / (n * a + b);
        log -= step;
        if step < 1e-8 {
            break;
        }
    }
    log.exp()
}
