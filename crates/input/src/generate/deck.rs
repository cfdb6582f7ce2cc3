//! The plan that grillages and bridges share.

use super::{GenerateError, within};

/// Parallel girders on equal spans, straight or curved in plan.
#[derive(Clone, Copy, Debug)]
pub struct Deck {
    /// The number of girders.
    pub girders: usize,
    /// The distance between them.
    pub spacing: f64,
    /// The number of spans.
    pub spans: usize,
    /// The length of a span along the innermost girder.
    pub span: f64,
    /// The members of a girder in each span.
    pub panels: usize,
    /// The degrees that the whole deck turns through; 0 is straight.
    pub angle: f64,
}

impl Default for Deck {
    fn default() -> Self {
        Self { girders: 4, spacing: 3.0, spans: 3, span: 36.0, panels: 10, angle: 45.0 }
    }
}

impl Deck {
    /// The number of the last line of cross beams, counted from 0.
    pub(super) fn last(&self) -> usize {
        self.spans * self.panels
    }

    pub(super) fn check_angle(&self, greatest: f64) -> Result<(), GenerateError> {
        // On a flatter arc, ten digits of a coordinate no longer tell a member from a straight one.
        let flattest = (0.01 * self.last() as f64).min(300.0);
        if self.angle == 0.0 {
            Ok(())
        } else {
            within("a curved deck's angle", self.angle, flattest, greatest)
        }
    }
}
