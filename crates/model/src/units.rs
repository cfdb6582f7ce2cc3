//! The units of a model.

/// A force unit and a length unit. Time is in seconds and mass in force·s²/length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    /// The name of the force unit, such as `kN`.
    pub force: &'static str,
    /// The name of the length unit, such as `m`.
    pub length: &'static str,
    /// The length unit in metres.
    pub metres: f64,
}

impl Units {
    /// Standard gravity in the model's units.
    pub fn gravity(&self) -> f64 {
        9.80665 / self.metres
    }
}
