//! The constants of a segment of fibres.

use std::array::from_fn;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use honegumi_model::{Component, Formulation, Member, Model, Plane};

use super::Matrix;
use super::state::FibreState;
use super::station::Station;
use super::symmetric::{add_congruent, add_transposed, mirrored};
use crate::frame::segment::{Release, Segment, SegmentConstants};
use crate::math::Width;
use crate::section::{Bending, SectionKernel};

/// One integration point.
pub(crate) struct Point {
    /// Its distance from the member's node i.
    pub distance: f64,
    pub weight: f64,
    pub section: Arc<SectionKernel>,
    /// Where its section's state lies in the segment's.
    pub packs: Range<usize>,
    /// Its six section forces for a unit of each basic force.
    pub(super) statics: Matrix,
}

pub(crate) struct FibreSegment {
    pub(super) formulation: Formulation,
    pub points: Vec<Point>,
    /// The stations that may yield, and those that cannot.
    pub(super) stations: Vec<Station>,
    pub(super) linear_stations: Vec<Station>,
    /// What all that is linear adds: a flexibility if force-based, and otherwise a stiffness.
    pub(super) linear: Matrix,
    pub(super) releases: Vec<Release>,
    pub initial_stiffness: Matrix,
    /// The diagonal of the elastic stiffness without releases. It turns squared deformations into energies.
    pub(super) stiffnesses: [f64; 6],
    /// The state before any load.
    pub(super) virgin: FibreState,
}

/// What makes two straight segments alike, wherever they are.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    integration: usize,
    section: usize,
    stations: [u64; 4],
    place: [usize; 2],
    releases: [[bool; 6]; 2],
    acting: [bool; 6],
}

/// Makes the segments of a model, so that those that are alike share their constants.
pub(crate) struct FibreSegments {
    width: Width,
    sections: HashMap<(usize, Bending), Arc<SectionKernel>>,
    segments: HashMap<Likeness, Arc<FibreSegment>>,
}

impl FibreSegments {
    pub fn new(width: Width) -> Self {
        Self { width, sections: HashMap::new(), segments: HashMap::new() }
    }

    /// The constants of a segment, if it is one of fibres.
    pub fn of(
        &mut self,
        model: &Model,
        segment: &Segment,
        constants: &SegmentConstants,
    ) -> Option<Arc<FibreSegment>> {
        let member = &model.members[segment.member];
        let integration = member.integration.as_ref()?;
        let acting = Component::ALL.map(|component| member.acts_in(model.plane, component));
        let likeness = constants.statics.straight.then(|| Likeness {
            integration: Arc::as_ptr(integration).addr(),
            section: member.section,
            stations: constants.statics.stations.map(f64::to_bits),
            place: [segment.index, segment.count],
            releases: member.releases,
            acting,
        });
        if let Some(known) = likeness.as_ref().and_then(|likeness| self.segments.get(likeness)) {
            return Some(known.clone());
        }
        let points = self.points(model, member, constants);
        let carried = from_fn(|k| acting[k] && !model.sections[member.section].limp[k]);
        let new = Arc::new(FibreSegment::new(integration.formulation, constants, points, carried));
        self.segments.extend(likeness.map(|likeness| (likeness, new.clone())));
        Some(new)
    }

    fn points(&mut self, model: &Model, member: &Member, constants: &SegmentConstants) -> Vec<Point> {
        let bending = match model.plane {
            Plane::Space => Bending::Biaxial,
            _ if member.acts_in(model.plane, Component::My) => Bending::AboutY,
            _ => Bending::AboutZ,
        };
        let mut points: Vec<Point> = Vec::new();
        for point in &constants.points {
            let new_kernel =
                || Arc::new(SectionKernel::new(&model.sections[point.section], bending, self.width));
            let section = self.sections.entry((point.section, bending)).or_insert_with(new_kernel).clone();
            let start = points.last().map_or(0, |last| last.packs.end);
            points.push(Point {
                distance: point.distance,
                weight: point.weight,
                packs: start..start + section.state_len(),
                section,
                statics: constants.statics.rows(point.distance),
            });
        }
        points
    }
}

impl FibreSegment {
    /// The sections supply the forces that are `carried`. A displacement-based segment deforms as the elastic one
    /// would: `B = C·b·K`, with its compliance `C`, statics `b` and stiffness `K`. When straight and rigid in
    /// shear, that is the usual cubic.
    fn new(
        formulation: Formulation,
        constants: &SegmentConstants,
        points: Vec<Point>,
        carried: [bool; 6],
    ) -> Self {
        let elastic = &constants.stiffness;
        let mut all = Vec::new();
        for (number, point) in points.iter().enumerate() {
            let compliance = constants.statics.compliance(point.distance);
            let row = |k: usize| match formulation {
                Formulation::Force => point.statics[k],
                Formulation::Displacement => {
                    let mut row = [0.0; 6];
                    add_transposed(&mut row, compliance[k], elastic, &point.statics[k]);
                    row
                }
            };
            let rows = from_fn(|k| {
                (carried[k] && (formulation == Formulation::Force || compliance[k] > 0.0)).then(|| row(k))
            });
            all.extend([0, 1].map(|part| {
                Station::new(number, point.weight, &point.section, part, &rows, point.packs.start)
            }));
        }
        all.retain(|station| station.carries.contains(&true));
        let (linear_stations, stations): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|station| station.part().is_linear());

        let mut linear = remaining_flexibility(constants, carried);
        if formulation == Formulation::Displacement {
            let flexibility = std::mem::take(&mut linear);
            add_congruent(&mut linear, 1.0, elastic, &flexibility);
        }
        for station in &linear_stations {
            let own =
                if formulation == Formulation::Force { station.initial_flexibility } else { station.initial };
            station.rows.add_congruent(&mut linear, station.weight, &own);
        }
        let mut segment = Self {
            formulation,
            points,
            stations,
            linear_stations,
            linear: mirrored(linear),
            releases: constants.releases.clone(),
            initial_stiffness: *elastic,
            stiffnesses: from_fn(|k| constants.plain[k][k]),
            virgin: FibreState::default(),
        };
        segment.initial_stiffness =
            segment.stiffness_with(|_, station| station.part().initial_stiffness, 0.0);
        segment.virgin = segment.virgin_state();
        segment
    }

    /// The state before any load.
    pub fn state(&self) -> FibreState {
        self.virgin.clone()
    }

    /// A measure of the work in one evaluation, in packs of state.
    pub fn cost(&self) -> usize {
        const PER_POINT: usize = 12;
        self.virgin.materials.len() + PER_POINT * self.points.len()
    }
}

/// The elastic flexibility that no section supplies: the stretching and twisting of the rigid zones, and the forces
/// that are not `carried`, which are out of the model's plane or released at both ends.
fn remaining_flexibility(constants: &SegmentConstants, carried: [bool; 6]) -> Matrix {
    let statics = &constants.statics;
    let mut sum = [[0.0; 6]; 6];
    statics.integrate(statics.stations[0], statics.stations[3], None, |distance, weight| {
        let compliance = statics.compliance(distance);
        for (k, row) in statics.rows(distance).into_iter().enumerate() {
            if !(carried[k] && statics.is_clear(distance)) {
                add_congruent(&mut sum, weight, &[row], &[[compliance[k]]]);
            }
        }
    });
    sum
}
