//! A curved deck on bearings and concrete piers.

use std::ops::Range;

use honegumi_model::DVec3;

use super::sheet::{Sheet, Short, node};
use super::{Deck, GenerateError, Quake, RecordFile, fits, within};

/// From the girders' axes down to the bearing seats, in metres.
const SEAT: f64 = 1.2;
/// From the girders' ends to the abutments' back walls.
const BACK_WALL: f64 = 0.5;
/// The modes that the spectrum and the damping use.
const MODES: usize = 6;
/// The earthquake reaches the first abutment first.
const WAVE: &str = ", wave_speed = 500.0, wave_direction = \"x\"";

const COMBINATIONS: [(&str, &str); 3] = [
    ("traffic", "weight = 1.35, lorry = 1.35, warming = 0.9"),
    ("heat", "weight = 1.35, lorry = 1.0, warming = 1.5"),
    ("cold", "weight = 1.0, warming = -1.5"),
];

const PROPERTIES: &str = r#"
[sections.girder]
E = 2.05e8
G = 7.9e7
A = 0.12
Iy = 0.09
Iz = 0.4
J = 0.08
mass = 4.5
expansion = 1.2e-5

[sections.cross_beam]
E = 2.05e8
G = 7.9e7
A = 0.04
Iy = 0.02
Iz = 0.2
J = 0.005
expansion = 1.2e-5

[materials.concrete]
stress = { law = "kent-scott-park", strength = 30e3, residual_strain = 0.006 }
poisson = 0.2

[materials.rebar]
stress = { law = "menegotto-pinto", stiffness = 2e8, yield = 420e3, ratio = RATIO }

[sections.pier]
material = "concrete"
shape = "rectangle"
depth = 1.6
width = 1.6
mass = 6.4
bars = { material = "rebar", diameter = 0.032, count = [11, 11], cover = 0.05 }
hoops = { diameter = 0.016, spacing = 0.1, legs = [6, 6] }

# A bearing is upright, so ux is its vertical stiffness.
[devices.abutment_bearing]
ux = 3e6
uy = 4e3
uz = 4e3

[devices.pier_bearing]
ux = 6e6
uy = 2e4
uz = 2e4

[devices.joint]
ux = { law = "gap", stiffness = 1e5, compression = 0.05 }

[vehicles.lorry]
axles = [{ behind = 0.0, fz = -60.0 }, { behind = 4.0, fz = -170.0 }, { behind = 8.5, fz = -170.0 }]
uniform = [{ wz = -9.0 }]

[loads.weight]
self_weight = true

[loads.warming]
temperature = [{ member = "deck", change = 25.0, gradient_z = 5.0 }]"#;

/// Steel girders and cross beams in kN and m. They rest on elastic bearings, over abutments with gaps and single
/// piers of fibres, and have a lane between each two.
#[derive(Clone, Debug)]
pub struct Bridge {
    /// Its girders.
    pub deck: Deck,
    /// From the foot of a pier to its bearings.
    pub pier_height: f64,
    /// The reinforcement's stiffness after yield over that before it.
    pub ratio: f64,
    /// The earthquake.
    pub quake: Quake,
}

impl Default for Bridge {
    fn default() -> Self {
        Self {
            deck: Deck { girders: 3, panels: 6, ..Deck::default() },
            pier_height: 9.0,
            ratio: 0.02,
            quake: Quake::default(),
        }
    }
}

/// The insides of the rows of a model's tables.
#[derive(Default)]
struct Tables {
    nodes: Vec<String>,
    members: Vec<String>,
    links: Vec<String>,
    supports: Vec<String>,
    rigid_links: Vec<String>,
}

impl Tables {
    /// Adds a node, and gives its id.
    fn node(&mut self, position: DVec3) -> usize {
        let id = self.nodes.len() + 1;
        self.nodes.push(node(id, position.into()));
        id
    }

    fn fixed_node(&mut self, position: DVec3) -> usize {
        let id = self.node(position);
        self.supports.push(format!("node = {id}, fix = \"all\""));
        id
    }

    fn link(&mut self, i: usize, j: usize, device: &str) {
        self.links.push(format!("id = {}, i = {i}, j = {j}, device = \"{device}\"", self.links.len() + 1));
    }
}

impl Bridge {
    pub(super) const DIRECTIONS: &'static [&'static str] = &["x", "y", "z"];

    fn check(&self) -> Result<(), GenerateError> {
        within("the number of girders", self.deck.girders as f64, 2.0, 100.0)?;
        within("the number of spans", self.deck.spans as f64, 1.0, 1e4)?;
        within("the number of panels", self.deck.panels as f64, 2.0, 1e3)?;
        fits((2 * self.deck.girders * (self.deck.last() + 2)) as f64)?;
        within("the spacing", self.deck.spacing, 0.1, 100.0)?;
        within("the span", self.deck.span, 1.0, 1e3)?;
        within("the pier height", self.pier_height, 1.0, 200.0)?;
        within("the ratio", self.ratio, 0.0, 0.9)?;
        self.deck.check_angle(350.0)
    }

    /// The id of a girder's node on a line of cross beams.
    fn joint(&self, girder: usize, line: usize) -> usize {
        line * self.deck.girders + girder + 1
    }

    /// The ids of a girder's members.
    fn girder(&self, girder: usize) -> Range<usize> {
        girder * self.deck.last() + 1..(girder + 1) * self.deck.last() + 1
    }

    /// The deck starts at the origin, heads along x and turns to the left. Girder 0 is the innermost.
    fn position(&self, girder: f64, line: f64) -> DVec3 {
        let to_right = self.deck.spacing * girder;
        let length = self.deck.span * self.deck.spans as f64;
        if self.deck.angle == 0.0 {
            return DVec3::new(length * line / self.deck.last() as f64, 0.0 - to_right, 0.0);
        }
        let radius = length / self.deck.angle.to_radians();
        let (sin, cos) = self.heading(line).sin_cos();
        DVec3::new((radius + to_right) * sin, radius - (radius + to_right) * cos, 0.0)
    }

    /// The angle of the deck from x.
    fn heading(&self, line: f64) -> f64 {
        self.deck.angle.to_radians() * line / self.deck.last() as f64
    }

    fn tangent(&self, line: usize) -> DVec3 {
        let (sin, cos) = self.heading(line as f64).sin_cos();
        DVec3::new(cos, sin, 0.0)
    }

    fn add_deck(&self, tables: &mut Tables) {
        for line in 0..=self.deck.last() {
            for girder in 0..self.deck.girders {
                tables.node(self.position(girder as f64, line as f64));
            }
        }
        for girder in 0..self.deck.girders {
            for line in 0..self.deck.last() {
                let [x, y, z] = self.position(girder as f64, line as f64 + 0.5).to_array().map(Short);
                let via =
                    if self.deck.angle == 0.0 { String::new() } else { format!(", via = [{x}, {y}, {z}]") };
                let [i, j] = [line, line + 1].map(|line| self.joint(girder, line));
                tables.members.push(format!("i = {i}, j = {j}, section = \"girder\"{via}"));
            }
        }
        for line in 0..=self.deck.last() {
            for j in (1..self.deck.girders).map(|girder| self.joint(girder, line)) {
                tables.members.push(format!("i = {}, j = {j}, section = \"cross_beam\"", j - 1));
            }
        }
    }

    /// `outwards` points from the deck's end to the back wall.
    fn add_abutment(&self, tables: &mut Tables, line: usize, outwards: DVec3) {
        for girder in 0..self.deck.girders {
            let end = self.position(girder as f64, line as f64);
            let seat = tables.fixed_node(end - DVec3::Z * SEAT);
            tables.link(seat, self.joint(girder, line), "abutment_bearing");
            let wall = tables.fixed_node(end + outwards * BACK_WALL);
            tables.link(wall, self.joint(girder, line), "joint");
        }
    }

    /// A column under the middle of the deck, whose rigid cap carries the bearings.
    fn add_pier(&self, tables: &mut Tables, line: usize) {
        let below = |girder: f64| self.position(girder, line as f64) - DVec3::Z * SEAT;
        let middle = (self.deck.girders - 1) as f64 / 2.0;
        let foot = tables.fixed_node(below(middle) - DVec3::Z * self.pier_height);
        let head = tables.node(below(middle));
        let [x, y, _] = self.tangent(line).to_array().map(Short);
        tables
            .members
            .push(format!("i = {foot}, j = {head}, section = \"pier\", orientation = [{x}, {y}, 0.0]"));
        let mut cap = Vec::new();
        for girder in 0..self.deck.girders {
            let seat = if girder as f64 == middle { head } else { tables.node(below(girder as f64)) };
            cap.extend((seat != head).then_some(seat));
            tables.link(seat, self.joint(girder, line), "pier_bearing");
        }
        tables.rigid_links.push(format!("master = {head}, nodes = {cap:?}"));
    }

    pub(super) fn to_toml(&self, records: &[RecordFile]) -> Result<String, GenerateError> {
        self.check()?;
        let mut tables = Tables::default();
        self.add_deck(&mut tables);
        let deck: Vec<_> = (1..=tables.members.len()).collect();
        self.add_abutment(&mut tables, 0, -self.tangent(0));
        (1..self.deck.spans).for_each(|pier| self.add_pier(&mut tables, pier * self.deck.panels));
        self.add_abutment(&mut tables, self.deck.last(), self.tangent(self.deck.last()));

        let shape = if self.deck.angle == 0.0 { "straight" } else { "curved" };
        let mut sheet =
            Sheet::new(&format!("{}-span, {}-girder {shape} bridge", self.deck.spans, self.deck.girders));
        sheet.line("geometry = \"p-delta\"\nlevels = []");
        sheet.rows("nodes", tables.nodes);
        sheet.members(tables.members);
        sheet.rows("links", tables.links);
        sheet.rows("supports", tables.supports);
        sheet.rows("rigid_links", tables.rigid_links);
        sheet.line(format_args!("\n[sets.deck]\nmembers = {deck:?}"));
        for lane in 1..self.deck.girders {
            let [left, right] = [lane - 1, lane].map(|girder| Vec::from_iter(self.girder(girder)));
            let offset = Short(-self.deck.spacing / 2.0);
            sheet.line(format_args!(
                "\n[lanes.lane_{lane}]\nmembers = {left:?}\nbeside = {right:?}\noffset = {offset}"
            ));
        }
        sheet.line(PROPERTIES.replace("RATIO", &Short(self.ratio).to_string()));
        self.write_stages(&mut sheet);
        self.quake.write_with(&mut sheet, Self::DIRECTIONS, records, MODES, WAVE)?;
        Ok(sheet.0)
    }

    /// Writes the stages that come before the earthquake.
    fn write_stages(&self, sheet: &mut Sheet) {
        let lane = format!("lane = \"lane_{}\"", self.deck.girders - 1);
        sheet.line("\n[loads.lorry]");
        sheet.rows(
            "traffic",
            [format!("vehicle = \"lorry\", {lane}, position = {}", Short(self.deck.span / 2.0 + 4.0))],
        );
        sheet.stage("design", "combination");
        sheet.rows(
            "combinations",
            COMBINATIONS.map(|(name, loads)| format!("name = \"{name}\", loads = {{ {loads} }}")),
        );
        sheet.gravity_stage(1.0);
        sheet.stage("temperature", "static");
        sheet.line("loads = { warming = 1.0 }\npath = [1.0, 0.0]\nsteps = 2");
        sheet.stage("traffic", "traverse");
        sheet.line(format_args!("vehicle = \"lorry\"\n{lane}\nsteps = {}", 4 * self.deck.last()));
        sheet.stage("spectrum", "spectrum");
        sheet.line(format_args!(
            "modes = {MODES}\ncode = {{ ag = 0.22, ground = \"B\" }}\ndirections = {{ x = 1.0, y = 0.6 }}"
        ));
    }
}
