//! Straight, curved and skew decks on several spans.

use super::sheet::{Sheet, Short, node};
use super::{Deck, GenerateError, Quake, RecordFile, fits, within};

/// Tonnes at each joint that is not supported.
const JOINT_MASS: f64 = 10.0;

/// Parallel girders and cross beams in kN and m, with bending-torsion hinges, fixed ends and a pier between
/// spans. It takes its weight, and is then shaken.
#[derive(Clone, Debug)]
pub struct Grillage {
    /// Its girders.
    pub deck: Deck,
    /// The degrees by which piers and cross beams are off square.
    pub skew: f64,
    /// Whether nodes have six freedoms, with pinned piers and sideways shaking too.
    pub spatial: bool,
    /// Stiffness after yield over stiffness before it.
    pub ratio: f64,
    /// The share of the weight that is applied.
    pub weight: f64,
    /// The earthquake.
    pub quake: Quake,
}

impl Default for Grillage {
    fn default() -> Self {
        Self {
            deck: Deck::default(),
            skew: 0.0,
            spatial: false,
            ratio: 0.02,
            weight: 1.0,
            quake: Quake::default(),
        }
    }
}

impl Grillage {
    pub(super) fn directions(&self) -> &'static [&'static str] {
        if self.spatial { &["z", "y", "x"] } else { &["z"] }
    }

    fn check(&self) -> Result<(), GenerateError> {
        within("the number of girders", self.deck.girders as f64, 1.0, 1e3)?;
        within("the number of spans", self.deck.spans as f64, 1.0, 1e5)?;
        within("the number of panels", self.deck.panels as f64, 2.0, 1e3)?;
        fits((self.deck.girders * (self.deck.last() + 1)) as f64)?;
        within("the spacing", self.deck.spacing, 0.01, 1e3)?;
        within("the span", self.deck.span, 0.1, 1e4)?;
        within("the skew", self.skew, -70.0, 70.0)?;
        within("the ratio", self.ratio, 0.0, 0.9)?;
        within("the weight", self.weight, 0.0, 1e3)?;
        self.deck.check_angle(359.0)
    }

    /// Each joint's id, girder and line.
    fn joints(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..self.deck.girders * (self.deck.last() + 1))
            .map(|place| (place + 1, place % self.deck.girders, place / self.deck.girders))
    }

    fn position(&self, girder: usize, line: f64) -> [f64; 3] {
        let offset = self.deck.spacing * girder as f64;
        let lead = offset * self.skew.to_radians().tan();
        if self.deck.angle == 0.0 {
            return [self.deck.span * line / self.deck.panels as f64 + lead, offset, 0.0];
        }
        let radius =
            Short(self.deck.span * self.deck.spans as f64 / self.deck.angle.to_radians()).value() + offset;
        let turn = self.deck.angle.to_radians() * line / self.deck.last() as f64 + lead / radius;
        [radius * turn.cos(), radius * turn.sin(), 0.0]
    }

    pub(super) fn to_toml(&self, records: &[RecordFile]) -> Result<String, GenerateError> {
        self.check()?;
        let shape = if self.deck.angle == 0.0 { "straight" } else { "curved" };
        let skew = if self.skew == 0.0 { "" } else { " skew" };
        let mut sheet = Sheet::new(&format!(
            "{}-span, {}-girder {shape}{skew} grillage",
            self.deck.spans, self.deck.girders
        ));
        if !self.spatial {
            sheet.line("plane = \"grid\"");
        }
        sheet.rows(
            "nodes",
            self.joints().map(|(id, girder, line)| node(id, self.position(girder, line as f64))),
        );
        sheet.members(self.members());
        let support = |(id, _, line)| {
            let pier = if self.spatial { "ux uy uz" } else { "uz" };
            format!("node = {id}, fix = \"{}\"", if line % self.deck.last() == 0 { "all" } else { pier })
        };
        sheet.rows("supports", self.joints().filter(|joint| joint.2 % self.deck.panels == 0).map(support));
        let free = || self.joints().filter(|joint| joint.2 % self.deck.panels != 0).map(|joint| joint.0);
        sheet.rows("masses", free().map(|id| format!("node = {id}, m = {JOINT_MASS:?}")));
        sheet.section("bar", [0.06, 0.02, 0.004, 0.008]);
        sheet.line(format_args!(
            "\n[hinges.bar]\nsurface = {{ my = 4000.0, t = 1500.0, ratio = {} }}",
            Short(self.ratio)
        ));
        sheet.weight(free(), JOINT_MASS);
        sheet.gravity_stage(self.weight);
        self.quake.write(&mut sheet, self.directions(), records, free().take(6).count())?;
        Ok(sheet.0)
    }

    fn members(&self) -> Vec<String> {
        let (mut members, properties) = (Vec::new(), "section = \"bar\", hinges = \"bar\"");
        for (j, girder, line) in self.joints().filter(|joint| joint.2 > 0) {
            let [x, y, z] = self.position(girder, line as f64 - 0.5).map(Short);
            let via = if self.deck.angle == 0.0 { String::new() } else { format!(", via = [{x}, {y}, {z}]") };
            members.push(format!("i = {}, j = {j}, {properties}{via}", j - self.deck.girders));
            if girder > 0 && line < self.deck.last() {
                members.push(format!("i = {}, j = {j}, {properties}", j - 1));
            }
        }
        members
    }
}
