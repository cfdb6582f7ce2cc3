//! Pieces of model text.

use std::f64::consts::TAU;

pub const E: f64 = 2e8;
pub const EA: f64 = E * 0.01;
pub const EI: f64 = E * 2e-4;
pub const GJ: f64 = 8e7 * 1e-4;
pub const SECTION: &str = "sections.s = { E = 2e8, G = 8e7, A = 0.01, Iy = 2e-4, Iz = 2e-4, J = 1e-4 }";

pub fn list(rows: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", rows.into_iter().collect::<Vec<_>>().join(",\n"))
}

/// Nodes 1, 2, … at `points`.
pub fn nodes(points: impl IntoIterator<Item = [f64; 3]>) -> String {
    format!(
        "nodes = {}",
        list(
            points
                .into_iter()
                .zip(1..)
                .map(|([x, y, z], id)| format!("{{ id = {id}, x = {x:?}, y = {y:?}, z = {z:?} }}"))
        )
    )
}

/// Members of section `s` between the given nodes, each with the keys `extra`.
pub fn members(ends: impl IntoIterator<Item = [usize; 2]>, extra: &str) -> String {
    let row = |([i, j], id): ([usize; 2], usize)| {
        format!(r#"{{ id = {id}, i = {i}, j = {j}, section = "s"{extra} }}"#)
    };
    format!("members = {}\n{SECTION}", list(ends.into_iter().zip(1..).map(row)))
}

/// `count` members in a line from the origin to `end`.
pub fn line(end: [f64; 3], count: usize, extra: &str) -> String {
    let points = (0..=count).map(|k| end.map(|value| value * k as f64 / count as f64));
    format!("{}\n{}", nodes(points), members((1..=count).map(|k| [k, k + 1]), extra))
}

/// A plane portal, 6 wide and 4 high, with fixed feet 1 and 5 and node 3 at mid-span.
pub fn portal(hinges: &str) -> String {
    format!(
        "plane = \"xz\"\n{}\n{}\nsupports = [{{ node = [1, 5], fix = \"all\" }}]\nhinges.h = {{ {hinges} }}",
        nodes([[0.0, 0.0, 0.0], [0.0, 0.0, 4.0], [3.0, 0.0, 4.0], [6.0, 0.0, 4.0], [6.0, 0.0, 0.0]]),
        members([[1, 2], [2, 3], [3, 4], [5, 4]], r#", hinges = "h""#)
    )
}

pub fn stage(name: &str, kind: &str, keys: &str) -> String {
    format!("[[stages]]\nname = \"{name}\"\nkind = \"{kind}\"\n{keys}\n")
}

/// Four seconds of a few sines that swell and fade, with a peak near 1 g, as record `name`.
pub fn record(name: &str, phase: f64) -> String {
    let sample = |k: i32| {
        let time = 0.02 * f64::from(k);
        let waves: f64 =
            [0.9, 1.7, 2.9, 5.3].iter().map(|hertz| (TAU * hertz * time + phase * hertz).sin()).sum();
        format!("{:?}", 0.3 * waves * (TAU * time / 8.0).sin())
    };
    format!(
        "records.{name} = {{ units = \"g\", dt = 0.02, values = [{}] }}",
        (0..=200).map(sample).collect::<Vec<_>>().join(", ")
    )
}

/// A small building with rigid floors, rigid zones, span loads, a damper and an eccentric mass, in any units,
/// numbering and order of rows.
pub struct Building {
    pub storeys: usize,
    pub bays: usize,
    pub geometry: &'static str,
    /// The force and length units, and how many of each make a kN and a metre.
    pub units: (&'static str, &'static str, f64, f64),
    /// Shuffles ids and rows.
    pub seed: Option<u64>,
    pub beam: &'static str,
    pub damping: &'static str,
}

impl Default for Building {
    fn default() -> Self {
        let damping = "{ ratio = 0.03, modes = [1, 4] }";
        Self {
            storeys: 3,
            bays: 1,
            geometry: "p-delta",
            units: ("kN", "m", 1.0, 1.0),
            seed: None,
            beam: "law = \"bilinear\"",
            damping,
        }
    }
}

impl Building {
    /// The id of the roof's master, and the model.
    pub fn text(&self) -> (i64, String) {
        let (side, (force, length, f, l)) = (self.bays + 1, self.units);
        let (floor, count) = (side * side + 1, (side * side + 1) * (self.storeys + 1));
        let mut ids: Vec<i64> = (1..=count as i64).collect();
        let mut random = self.seed.map(fastrand::Rng::with_seed);
        random.iter_mut().for_each(|random| random.shuffle(&mut ids));
        let mut rows: [Vec<String>; 6] = Default::default();
        let [nodes, members, supports, masses, floors, loads] = &mut rows;
        for (index, id) in ids.iter().enumerate().filter(|(index, _)| *index != floor - 1) {
            let (level, place) = (index / floor, index % floor);
            let (x, y) = if place + 1 == floor {
                (0.6 * self.bays as f64, 0.45 * self.bays as f64)
            } else {
                ((place % side) as f64, (place / side) as f64)
            };
            nodes.push(format!(
                "{{ id = {id}, x = {:?}, y = {:?}, z = {:?} }}",
                6.0 * l * x,
                5.0 * l * y,
                3.5 * l * level as f64
            ));
            if level == 0 {
                supports.push(format!("{{ node = {id}, fix = \"all\" }}"));
            } else if place + 1 == floor {
                let mass = 6.0 * (side * side) as f64 * f / l;
                supports.push(format!("{{ node = {id}, fix = \"uz rx ry\" }}"));
                masses.push(format!(
                    "{{ node = {id}, m = {mass:?}, iz = {:?} }}",
                    5.0 * mass * (l * self.bays as f64).powi(2)
                ));
                floors.push(format!("{{ master = {id}, nodes = {:?} }}", &ids[index + 1 - floor..index]));
            } else {
                let mut member = |from: usize, kind: &str, extra: String| {
                    members.push(format!(
                        "{{ id = {}, i = {}, j = {id}, section = \"s\", hinges = \"{kind}\"{extra} }}",
                        members.len() + 1,
                        ids[from]
                    ));
                    members.len()
                };
                member(index - floor, "column", String::new());
                for from in [(place % side > 0).then(|| index - 1), (place >= side).then(|| index - side)]
                    .into_iter()
                    .flatten()
                {
                    let beam = member(from, "beam", format!(", rigid_i = {0:?}, rigid_j = {0:?}", 0.2 * l));
                    loads.push(format!("{{ member = {beam}, wz = {:?} }}", -10.0 * f / l));
                }
            }
        }
        random.iter_mut().for_each(|random| rows.iter_mut().for_each(|rows| random.shuffle(rows)));
        let [nodes, members, supports, masses, floors, loads] = rows.map(list);
        let (stress, inertia, moment) = (f / (l * l), l.powi(4), f * l);
        let text = format!(
            r#"units = {{ force = "{force}", length = "{length}" }}
            geometry = "{}"
            nodes = {nodes}
            members = {members}
            supports = {supports}
            masses = {masses}
            diaphragms = {floors}
            links = [{{ id = 1, i = {}, j = {}, device = "d" }}]
            devices.d.ux = {{ law = "viscous", damping = {:?}, exponent = 0.5, stiffness = {:?} }}
            loads.weight.member = {loads}
            sections.s = {{ E = {:?}, G = {:?}, A = {:?}, Iy = {:?}, Iz = {:?}, J = {:?} }}
            hinges.column.surface = {{ n = {:?}, my = {:?}, mz = {:?}, ratio = 0.03 }}
            hinges.beam.my = {{ {}, yield = {:?}, ratio = 0.03 }}
            {}
            {}
            {}{}{}"#,
            self.geometry,
            ids[0],
            ids[floor + 1],
            80.0 * f / l.sqrt(),
            4e4 * f / l,
            2e8 * stress,
            8e7 * stress,
            0.01 * l * l,
            2e-4 * inertia,
            1.5e-4 * inertia,
            1e-4 * inertia,
            3000.0 * f,
            220.0 * moment,
            200.0 * moment,
            self.beam,
            120.0 * moment,
            record("a", 0.0),
            record("b", 1.0),
            stage("gravity", "static", "loads = { weight = 1 }\nsteps = 2"),
            stage("modes", "modal", "modes = 4"),
            stage(
                "quake",
                "dynamic",
                &format!(
                    "dt = 0.02\ndamping = {}\nground = [{{ record = \"a\", direction = \"x\" }}, {{ record = \"b\", direction = \"y\", scale = 0.6 }}]",
                    self.damping
                )
            ),
        );
        (ids[count - 1], text)
    }
}
