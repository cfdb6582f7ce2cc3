//! Three forces of one section, in their place along a segment.

use std::array::from_fn;
use std::sync::Arc;

use super::rows::StationRows;
use super::symmetric::{Inverse, add_scaled, invert};
use crate::math::WidePack;
use crate::section::{Part, Resultants, SectionKernel};

/// The axial force and moments of a section, or its shears and torque.
pub(super) struct Station {
    /// Its integration point, among its segment's.
    pub point: usize,
    /// The length that it stands for.
    pub weight: f64,
    /// In a force-based segment, its forces for a unit of each basic force. In a displacement-based one, its
    /// deformations for a unit of each basic deformation. A force that it does not carry has a row of zeros.
    pub rows: StationRows,
    /// Whether it carries each force.
    pub carries: [bool; 3],
    /// Its initial stiffness, with 1 on the diagonal in place of none.
    pub initial: [[f64; 3]; 3],
    pub initial_flexibility: [[f64; 3]; 3],
    /// The diagonal of that stiffness, and one over it, times the size of the weight. They turn squares into energies.
    pub stiffnesses: [f64; 3],
    pub flexibilities: [f64; 3],
    /// 1 where the section has no stiffness at all, and otherwise 0.
    stand_ins: [f64; 3],
    section: Arc<SectionKernel>,
    part: usize,
    /// Where its section's state starts in the segment's. The section fetches ahead into those after it.
    first_pack: usize,
}

impl Station {
    /// Part number `part` of a `section`. `rows` has one row for each section force.
    pub fn new(
        point: usize,
        weight: f64,
        section: &Arc<SectionKernel>,
        part: usize,
        rows: &[Option<[f64; 6]>; 6],
        first_pack: usize,
    ) -> Self {
        let own = &section.parts[part];
        let mut initial = own.initial_stiffness;
        let stand_ins = from_fn(|k| f64::from(initial[k][k] == 0.0));
        let rows: [_; 3] = from_fn(|k| rows[own.components[k] as usize].filter(|_| stand_ins[k] == 0.0));
        (0..3).for_each(|k| initial[k][k] += stand_ins[k]);
        Self {
            point,
            weight,
            rows: StationRows::new(rows.map(Option::unwrap_or_default)),
            initial_flexibility: invert(initial).map_or([[f64::NAN; 3]; 3], |inverse| inverse.matrix),
            carries: rows.map(|row| row.is_some()),
            initial,
            stiffnesses: from_fn(|k| weight.abs() * initial[k][k]),
            flexibilities: from_fn(|k| weight.abs() / initial[k][k]),
            stand_ins,
            section: section.clone(),
            part,
            first_pack,
        }
    }

    pub fn part(&self) -> &Part {
        &self.section.parts[self.part]
    }

    /// Those of a section's six forces that it carries.
    pub fn pick(&self, forces: &[f64; 6]) -> [f64; 3] {
        let own = self.part().pick(forces);
        from_fn(|k| if self.carries[k] { own[k] } else { 0.0 })
    }

    pub fn respond(&self, materials: &[WidePack], deformations: [f64; 3]) -> Resultants {
        self.part().respond(&materials[self.first_pack..], deformations)
    }

    pub fn commit(&self, materials: &mut [WidePack], deformations: [f64; 3]) -> Resultants {
        self.part().commit(&mut materials[self.first_pack..], deformations)
    }

    pub fn unloading_stiffness(&self, materials: &[WidePack], deformations: [f64; 3]) -> [[f64; 3]; 3] {
        self.part().unloading_stiffness(&materials[self.first_pack..], deformations)
    }

    /// The inverse of a `tangent` to which the share `shift` of the initial stiffness is added.
    #[inline(always)]
    pub fn flexibility(&self, mut tangent: [[f64; 3]; 3], shift: f64) -> Option<Inverse<3>> {
        add_scaled(&mut tangent, shift, &self.initial);
        (0..3).for_each(|k| tangent[k][k] += self.stand_ins[k]);
        invert(tangent)
    }
}
