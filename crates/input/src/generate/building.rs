//! Moment frames on a regular grid.

use honegumi_model::Geometry;

use super::sheet::{Sheet, Short, node};
use super::{GenerateError, Quake, RecordFile, fits, within};

/// Tonnes at each joint above the ground.
const JOINT_MASS: f64 = 30.0;

/// The hysteresis of a generated building's hinges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// Bilinear, with kinematic hardening.
    Bilinear,
    /// Takeda's, cracking at a third of the yield moment and reaching it at half the initial stiffness.
    Takeda,
}

/// A moment frame in kN and m, with a hinge at both ends of every member. Above ten storeys, sections and
/// strengths grow with the height.
#[derive(Clone, Debug)]
pub struct Building {
    /// The number of storeys.
    pub storeys: usize,
    /// The bays along x and y; none along y makes a plane frame.
    pub bays: [usize; 2],
    /// The width of a bay.
    pub bay_width: f64,
    /// The height of a storey.
    pub storey_height: f64,
    /// Whether floors are rigid, with their mass on a master node.
    pub floors: bool,
    /// How far the masters lie off centre, as a share of the length along x.
    pub eccentricity: f64,
    /// The rigid zone at each end of a beam.
    pub rigid: f64,
    /// Whether a stage applies the weight first.
    pub gravity: bool,
    /// How far the change of shape enters equilibrium.
    pub geometry: Geometry,
    /// The hinges' law.
    pub law: Law,
    /// A factor on the yield moments.
    pub strength: f64,
    /// Stiffness after yield over stiffness before it.
    pub ratio: f64,
    /// The earthquake.
    pub quake: Quake,
}

impl Default for Building {
    fn default() -> Self {
        Self {
            storeys: 5,
            bays: [3, 2],
            bay_width: 7.0,
            storey_height: 4.0,
            floors: false,
            eccentricity: 0.0,
            rigid: 0.0,
            gravity: false,
            geometry: Geometry::Linear,
            law: Law::Bilinear,
            strength: 1.0,
            ratio: 0.02,
            quake: Quake::default(),
        }
    }
}

impl Building {
    fn is_plane(&self) -> bool {
        self.bays[1] == 0
    }

    pub(super) fn directions(&self) -> &'static [&'static str] {
        if self.is_plane() { &["x", "z"] } else { &["x", "y", "z"] }
    }

    fn check(&self) -> Result<(), GenerateError> {
        within("the number of storeys", self.storeys as f64, 1.0, 1e3)?;
        within("the number of bays along x", self.bays[0] as f64, 1.0, 1e3)?;
        fits([self.storeys, self.bays[0], self.bays[1]].map(|count| count as f64 + 1.0).iter().product())?;
        within("the bay width", self.bay_width, 0.1, 1e3)?;
        within("the storey height", self.storey_height, 0.1, 1e3)?;
        within("the rigid zone", self.rigid, 0.0, 0.45 * self.bay_width)?;
        within("the strength", self.strength, 1e-3, 1e3)?;
        within("the ratio", self.ratio, 0.0, if self.law == Law::Takeda { 0.3 } else { 0.9 })?;
        within("the eccentricity", self.eccentricity, -0.5, 0.5)?;
        if self.eccentricity != 0.0 && !self.floors {
            return Err(GenerateError::Option("an eccentricity needs rigid floors; add --floors".into()));
        }
        Ok(())
    }

    /// The joints of a level, each as its id and its place in plan.
    fn joints(&self, level: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
        let [across, deep] = self.bays.map(|bays| bays + 1);
        (0..across * deep)
            .map(move |place| (1 + place + across * deep * level, [place % across, place / across]))
    }

    fn joints_above_ground(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        (1..=self.storeys).flat_map(|level| self.joints(level))
    }

    fn joints_per_level(&self) -> usize {
        (self.bays[0] + 1) * (self.bays[1] + 1)
    }

    /// Each rigid floor's level and master, numbered from a round number above the joints.
    fn masters(&self) -> impl Iterator<Item = (usize, usize)> {
        let first = (self.joints_per_level() * (self.storeys + 1)).next_multiple_of(100_000);
        (1..=if self.floors { self.storeys } else { 0 }).map(move |level| (level, first + level))
    }

    pub(super) fn to_toml(&self, records: &[RecordFile]) -> Result<String, GenerateError> {
        self.check()?;
        let [x, y] = self.bays;
        let bays = if self.is_plane() { x.to_string() } else { format!("{x} × {y}") };
        let mut sheet = Sheet::new(&format!("{}-storey, {bays}-bay moment frame", self.storeys));
        if self.is_plane() {
            sheet.line("plane = \"xz\"");
        }
        match self.geometry {
            Geometry::Linear => {}
            Geometry::PDelta => sheet.line("geometry = \"p-delta\""),
            Geometry::Large => sheet.line("geometry = \"large\""),
        }
        self.write_frame(&mut sheet);
        self.write_supports_and_masses(&mut sheet);
        self.write_properties(&mut sheet);
        if self.gravity {
            sheet.weight(self.joints_above_ground().map(|joint| joint.0), JOINT_MASS);
            sheet.gravity_stage(1.0);
        }
        let modes = if self.is_plane() { self.storeys.min(3) } else { 3 * self.storeys.min(2) };
        self.quake.write(&mut sheet, self.directions(), records, modes)?;
        Ok(sheet.0)
    }

    fn write_frame(&self, sheet: &mut Sheet) {
        let at = |id, [x, y]: [f64; 2], level: usize| {
            node(id, [self.bay_width * x, self.bay_width * y, self.storey_height * level as f64])
        };
        let joints = (0..=self.storeys).flat_map(|level| {
            self.joints(level).map(move |(id, place)| at(id, place.map(|n| n as f64), level))
        });
        let centre = [self.bays[0] as f64 * (0.5 + self.eccentricity), self.bays[1] as f64 / 2.0];
        sheet.rows("nodes", joints.chain(self.masters().map(|(level, id)| at(id, centre, level))));
        let zones = if self.rigid > 0.0 {
            format!(", rigid_i = {0}, rigid_j = {0}", Short(self.rigid))
        } else {
            String::new()
        };
        let mut members = Vec::new();
        for (j, place) in self.joints_above_ground() {
            members.push(format!(
                "i = {}, j = {j}, section = \"column\", hinges = \"column\"",
                j - self.joints_per_level()
            ));
            for (_, stride) in place.into_iter().zip([1, self.bays[0] + 1]).filter(|(bay, _)| *bay > 0) {
                members.push(format!(
                    "i = {}, j = {j}, section = \"beam\", hinges = \"beam\"{zones}",
                    j - stride
                ));
            }
        }
        sheet.members(members);
    }

    fn write_supports_and_masses(&self, sheet: &mut Sheet) {
        let feet = self.joints(0).map(|(id, _)| format!("node = {id}, fix = \"all\""));
        sheet.rows(
            "supports",
            feet.chain(self.masters().map(|(_, id)| format!("node = {id}, fix = \"uz rx ry\""))),
        );
        if !self.floors {
            return sheet.rows(
                "masses",
                self.joints_above_ground().map(|(id, _)| format!("node = {id}, m = {JOINT_MASS:?}")),
            );
        }
        let mass = JOINT_MASS * self.joints_per_level() as f64;
        let squares: f64 = self.bays.iter().map(|&bays| (self.bay_width * bays as f64).powi(2)).sum();
        let inertia =
            if self.is_plane() { String::new() } else { format!(", iz = {}", Short(mass * squares / 12.0)) };
        sheet.rows("masses", self.masters().map(|(_, id)| format!("node = {id}, m = {mass:?}{inertia}")));
        let floor = |level| self.joints(level).map(|joint| joint.0).collect::<Vec<_>>();
        sheet.rows(
            "diaphragms",
            self.masters().map(|(level, id)| format!("master = {id}, nodes = {:?}", floor(level))),
        );
    }

    fn write_properties(&self, sheet: &mut Sheet) {
        let size = (self.storeys as f64 / 10.0).max(1.0);
        sheet.section("column", [0.04, 1.5e-3, 1.2e-3, 2e-3].map(|value| value * size));
        sheet.section("beam", [0.016, 1.2e-3, 1e-4, 5e-6].map(|value| value * size));
        let law = |moment: f64| {
            let moment = moment * size * self.strength;
            let name = match self.law {
                Law::Bilinear => "\"bilinear\"".into(),
                Law::Takeda => format!("\"takeda\", crack = {}, secant = 0.5", Short(moment / 3.0)),
            };
            format!("{{ law = {name}, yield = {}, ratio = {} }}", Short(moment), Short(self.ratio))
        };
        sheet.line(format_args!("\n[hinges.column]\nmy = {}", law(1100.0)));
        if !self.is_plane() {
            sheet.line(format_args!("mz = {}", law(950.0)));
        }
        sheet.line(format_args!("\n[hinges.beam]\nmy = {}", law(520.0)));
    }
}
