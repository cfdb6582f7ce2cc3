//! Drift, shear, overturning moment and floor acceleration, storey by storey.

use honegumi_model::Level;

use super::layout::{Quantity, Remarks, Writer, Written, unit};
use crate::archive::Archive;
use crate::structure::Structure;
use crate::system::System;
use crate::vectors::{Nodal, largest};

/// The name and unit of each measure. All but the last have histories.
pub(super) const MEASURES: [(&str, &str); 5] = [
    ("drift_ratio", ""),
    ("shear", "F"),
    ("overturning_moment", "F·L"),
    ("floor_acceleration", "L/s²"),
    ("column_drift_ratio", ""),
];
pub(super) const FLOOR_ACCELERATION: usize = 3;
const COLUMN_DRIFT: usize = 4;
/// A member is a column while it leans by less than this.
const LEAN: f64 = 0.2;

/// A static stage with less drift than this has only rounding to show, and gets no storey figures.
const NO_DRIFT: f64 = 1e-12;

struct Storey {
    height: f64,
    /// For each element cut at mid-height, where its end force starts among all end forces, and its sign.
    cuts: Vec<(usize, f64)>,
    /// The foot and head of each column, and one over its height.
    columns: Vec<([usize; 2], f64)>,
}

pub(crate) struct Storeys {
    storeys: Vec<Storey>,
    /// For each measure, a value for x and y in each storey: now, and the largest size so far.
    pub now: [Vec<[f64; 2]>; 5],
    peaks: [Vec<[f64; 2]>; 5],
}

impl Storeys {
    pub fn new(structure: &Structure) -> Self {
        let model = &structure.model;
        let middles: Vec<_> = model.levels.windows(2).map(|pair| (pair[0].z + pair[1].z) / 2.0).collect();
        let new =
            |pair: &[Level]| Storey { height: pair[1].z - pair[0].z, cuts: Vec::new(), columns: Vec::new() };
        let mut storeys: Vec<_> = model.levels.windows(2).map(new).collect();
        let between = |low: f64, high: f64| {
            middles.partition_point(|&z| z < low)..middles.partition_point(|&z| z < high)
        };
        for (element, nodes) in structure.elements.iter().enumerate().filter(|_| !middles.is_empty()) {
            let ([i, j], start) =
                (nodes.map(|node| structure.mesh.positions[node as usize].z), 12 * structure.row(element));
            let (crossed, cut) = match structure.link(element) {
                Some(link) if model.links[link].i.is_none() => {
                    (between(f64::NEG_INFINITY, j), (start + 6, 1.0))
                }
                _ => (between(i.min(j), i.max(j)), (start + if i < j { 0 } else { 6 }, -1.0)),
            };
            storeys[crossed].iter_mut().for_each(|storey| storey.cuts.push(cut));
        }
        for member in model.members.iter().filter(|_| !middles.is_empty()) {
            let [i, j] = member.nodes.map(|node| model.nodes[node].position);
            if (j - i).truncate().length() < LEAN * (j.z - i.z).abs() {
                let column = (member.nodes, 1.0 / (j.z - i.z));
                storeys[between(i.z.min(j.z), i.z.max(j.z))]
                    .iter_mut()
                    .for_each(|storey| storey.columns.push(column));
            }
        }
        let zeros: [_; 5] = std::array::from_fn(|_| vec![[0.0; 2]; storeys.len()]);
        Self { storeys, now: zeros.clone(), peaks: zeros }
    }

    pub fn count(&self) -> usize {
        self.storeys.len()
    }

    /// Takes the values of a system whose step was just accepted.
    pub fn take(&mut self, system: &System) {
        let (levels, forces, moved) =
            (&system.structure.model.levels, system.rows.as_flattened(), &system.body.place.displacements);
        let mean = |values: &[Nodal], level: &Level| {
            let sum =
                level.nodes.iter().fold([0.0; 2], |[x, y], &node| [x + values[node][0], y + values[node][1]]);
            sum.map(|sum| sum / level.nodes.len().max(1) as f64)
        };
        let (mut moment, mut top) = ([0.0; 2], levels.last().map_or([0.0; 2], |level| mean(moved, level)));
        for (index, storey) in self.storeys.iter().enumerate().rev() {
            let foot = mean(moved, &levels[index]);
            let floor = system
                .inertia
                .as_ref()
                .map(|inertia| (mean(&inertia.accelerations, &levels[index + 1]), inertia.ground));
            for k in 0..2 {
                let (drift, shear) = (
                    (top[k] - foot[k]) / storey.height,
                    storey.cuts.iter().map(|&(at, sign)| sign * forces[at + k]).sum(),
                );
                moment[k] += shear * storey.height;
                let column = storey
                    .columns
                    .iter()
                    .map(|&([i, j], per_height)| ((moved[j][k] - moved[i][k]) * per_height).abs())
                    .reduce(f64::max);
                let values = [
                    drift,
                    shear,
                    moment[k],
                    floor.map_or(0.0, |(own, ground)| own[k] + ground[k]),
                    column.unwrap_or(drift),
                ];
                for (measure, value) in values.into_iter().enumerate() {
                    self.now[measure][index][k] = value;
                    self.peaks[measure][index][k] = self.peaks[measure][index][k].max(value.abs());
                }
            }
            top = foot;
        }
    }

    /// The largest drift of any storey so far.
    pub fn peak_drift(&self) -> f64 {
        largest(self.peaks[0].concat()).1
    }

    /// The largest present drift of a storey or a column, and its place among the storeys' x and y.
    pub fn worst_drift(&self) -> (usize, f64) {
        let pairs = self.now[0].as_flattened().iter().zip(self.now[COLUMN_DRIFT].as_flattened());
        largest(pairs.map(|(storey, column)| storey.abs().max(column.abs())))
    }

    pub fn conclude(&self, dynamic: bool, writer: &mut Writer, remarks: &mut Remarks) -> Written {
        if self.storeys.is_empty() {
            return Ok(());
        }
        let axes = [("storey", self.count())];
        for (measure, (name, unit)) in
            MEASURES.into_iter().enumerate().filter(|(measure, _)| dynamic || *measure != FLOOR_ACCELERATION)
        {
            writer.reals(
                &format!("storeys/peak_{name}"),
                &axes,
                Quantity::Directions(2, unit),
                self.peaks[measure].concat(),
            )?;
        }
        writer.reals(
            "storeys/residual_drift_ratio",
            &axes,
            Quantity::Directions(2, ""),
            self.now[0].concat(),
        )?;
        let mut figure = |key, values: &[[f64; 2]], pattern| {
            let (at, value) = largest(values.concat());
            remarks.figure(key, value.abs(), unit(&writer.units, pattern), place(at));
        };
        if !dynamic && self.peak_drift() < NO_DRIFT {
            return Ok(());
        }
        figure("peak_drift", &self.peaks[0], "");
        figure("peak_column_drift", &self.peaks[COLUMN_DRIFT], "");
        figure("peak_base_shear", &self.peaks[1][..1], "F");
        if dynamic {
            figure("residual_drift", &self.now[0], "");
            figure("peak_floor_acceleration", &self.peaks[FLOOR_ACCELERATION], "L/s²");
        }
        Ok(())
    }

    pub fn archive(&mut self, archive: &mut Archive) {
        self.now.iter_mut().chain(&mut self.peaks).for_each(|values| archive.slice(values));
    }
}

/// A place among the storeys' x and y, in words.
pub(crate) fn place(at: usize) -> String {
    format!("storey {}, {}", at / 2 + 1, ["x", "y"][at % 2])
}
