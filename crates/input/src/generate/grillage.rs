//! Straight, curved and skew decks on several spans.

use super::sheet::{Sheet, Short, node};
use super::{GenerateError, Quake, RecordFile, fits, within};

/// Tonnes at each joint that is not supported.
const JOINT_MASS: f64 = 10.0;

/// Parallel girders and cross beams in kN and m, with bending-torsion hinges, fixed ends and a pier between
/// spans. It takes its weight, and is then shaken.
#[derive(Clone, Debug)]
pub struct Grillage {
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
            girders: 4,
            spacing: 3.0,
            spans: 3,
            span: 36.0,
            panels: 10,
            angle: 45.0,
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
        within("the number of girders", self.girders as f64, 1.0, 1e3)?;
        within("the number of spans", self.spans as f64, 1.0, 1e5)?;
        within("the number of panels", self.panels as f64, 2.0, 1e3)?;
        fits((self.girders * (self.last() + 1)) as f64)?;
        within("the spacing", self.spacing, 0.01, 1e3)?;
        within("the span", self.span, 0.1, 1e4)?;
        within("the skew", self.skew, -70.0, 70.0)?;
        within("the ratio", self.ratio, 0.0, 0.9)?;
        within("the weight", self.weight, 0.0, 1e3)?;
        // On a flatter arc, ten digits of a coordinate no longer tell a member from a straight one.
        let flattest = (0.01 * self.last() as f64).min(300.0);
        if self.angle == 0.0 { Ok(()) } else { within("a curved deck's angle", self.angle, flattest, 359.0) }
    }

    /// The number of the last line of cross beams, counted from 0.
    fn last(&self) -> usize {
        self.spans * self.panels
    }

    /// Each joint's id, girder and line.
    fn joints(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..self.girders * (self.last() + 1))
            .map(|place| (place + 1, place % self.girders, place / self.girders))
    }

    fn position(&self, girder: usize, line: f64) -> [f64; 3] {
        let offset = self.spacing * girder as f64;
        let lead = offset * self.skew.to_radians().tan();
        if self.angle == 0.0 {
            return [self.span * line / self.panels as f64 + lead, offset, 0.0];
        }
        let radius = Short(self.span * self.spans as f64 / self.angle.to_radians()).value() + offset;
        let turn = self.angle.to_radians() * line / self.last() as f64 + lead / radius;
        [radius * turn.cos(), radius * turn.sin(), 0.0]
    }

    pub(super) fn to_toml(&self, records: &[RecordFile]) -> Result<String, GenerateError> {
        self.check()?;
        let shape = if self.angle == 0.0 { "straight" } else { "curved" };
        let skew = if self.skew == 0.0 { "" } else { " skew" };
        let mut sheet =
            Sheet::new(&format!("{}-span, {}-girder {shape}{skew} grillage", self.spans, self.girders));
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
            format!("node = {id}, fix = \"{}\"", if line % self.last() == 0 { "all" } else { pier })
        };
        sheet.rows("supports", self.joints().filter(|joint| joint.2 % self.panels == 0).map(support));
        let free = || self.joints().filter(|joint| joint.2 % self.panels != 0).map(|joint| joint.0);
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
            let via = if self.angle == 0.0 { String::new() } else { format!(", via = [{x}, {y}, {z}]") };
            members.push(format!("i = {}, j = {j}, {properties}{via}", j - self.girders));
            if girder > 0 && line < self.last() {
                members.push(format!("i = {}, j = {j}, {properties}", j - 1));
            }
        }
        members
    }
}
