//! The forces on a cross-section of fibres and laws, from its deformations.
//!
//! Forces and deformations are in the order of [`Component`]: axial strain, the two shear strains, the twist a
//! length, and the two curvatures. A [`SectionKernel`] holds constants only. Its state is a slice of
//! [`WidePack`]s that the caller owns; an evaluation only reads it, and [`SectionKernel::commit`] moves it on.

mod curves;
mod group;
mod lanes;
mod part;
mod strains;

pub use curves::{CurvePoint, StrainLimits};
use honegumi_laws::{StateError, UniaxialSpec};
use honegumi_model::{Component, InelasticSection, Section};
pub use honegumi_simd::WidePack;
pub(crate) use lanes::PACKS_AHEAD;
pub(crate) use part::{Part, Resultants};
use strains::Hulls;
pub use strains::PeakStrains;

use crate::math::Width;

/// The components that no fibre carries, in the order of their part.
pub(crate) const SHEAR: [Component; 3] = [Component::Vy, Component::Vz, Component::T];

/// The curvatures that a section takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bending {
    /// Both.
    Biaxial,
    /// Only that about local y. Fibres of one material at the same z then count as one.
    AboutY,
    /// Only that about local z.
    AboutZ,
}

/// What a section does at one deformation.
#[derive(Clone, Copy, Debug, Default)]
pub struct SectionResponse {
    /// The section forces.
    pub forces: [f64; 6],
    /// Their derivatives by the deformations. A component that is rigid or absent has zeros.
    pub tangent: [[f64; 6]; 6],
    /// The energy a length that unloading would give back. Only [`SectionKernel::commit`] finds it.
    pub stored_energy: f64,
}

/// What one fibre carries.
#[derive(Clone, Copy, Debug)]
pub struct FibreResponse {
    /// Its strain.
    pub strain: f64,
    /// Its stress.
    pub stress: f64,
}

/// The constants of a section.
#[derive(Debug)]
pub struct SectionKernel {
    /// Axial force and bending, and then shear and torsion. The two do not interact.
    pub(crate) parts: [Part; 2],
    hulls: Hulls,
    /// The overall size along local y and z.
    extent: [f64; 2],
}

impl SectionKernel {
    /// The kernel of any section, elastic ones included.
    pub fn new(section: &Section, bending: Bending, width: Width) -> Self {
        let elastic;
        let inelastic = match &section.inelastic {
            Some(inelastic) => inelastic,
            None => {
                let law = |component: Component| {
                    let rigidity =
                        section.rigidity(component).filter(|_| !section.limp[component as usize])?;
                    UniaxialSpec::elastic(rigidity).build().ok()
                };
                elastic = InelasticSection { laws: Component::ALL.map(law), ..Default::default() };
                &elastic
            }
        };
        let flexure = Part::flexure(inelastic, bending, width);
        let shear = Part::shear(inelastic, flexure.packs().end, width);
        Self { parts: [flexure, shear], hulls: Hulls::of(inelastic), extent: section.extent() }
    }

    /// The packs in a state. All zeros is the virgin state.
    pub fn state_len(&self) -> usize {
        self.parts[1].packs().end
    }

    /// The virgin state.
    pub fn state(&self) -> Vec<WidePack> {
        vec![WidePack::default(); self.state_len()]
    }

    /// The tangent of the virgin section.
    pub fn initial_stiffness(&self) -> [[f64; 6]; 6] {
        self.combine(|part| Resultants { tangent: part.initial_stiffness, ..Default::default() }).tangent
    }

    /// Moves from `state` to `deformations` without a reversal.
    pub fn respond(&self, state: &[WidePack], deformations: &[f64; 6]) -> SectionResponse {
        self.combine(|part| part.respond(state, part.pick(deformations)))
    }

    /// The same, and makes that the state.
    pub fn commit(&self, state: &mut [WidePack], deformations: &[f64; 6]) -> SectionResponse {
        self.combine(|part| part.commit(state, part.pick(deformations)))
    }

    /// The stiffness with which a section that was committed at `deformations` would unload.
    pub fn unloading_stiffness(&self, state: &[WidePack], deformations: &[f64; 6]) -> [[f64; 6]; 6] {
        let unloading = |part: &Part| part.unloading_stiffness(state, part.pick(deformations));
        self.combine(|part| Resultants { tangent: unloading(part), ..Default::default() }).tangent
    }

    /// Fibre number `fibre` of the model's section, which was committed at `deformations`.
    pub fn fibre(&self, state: &[WidePack], deformations: &[f64; 6], fibre: usize) -> Option<FibreResponse> {
        self.parts[0].fibre(state, self.parts[0].pick(deformations), fibre)
    }

    /// The strain of each fibre of the model's section.
    pub(crate) fn fibre_strains(
        &self,
        deformations: &[f64; 6],
    ) -> impl ExactSizeIterator<Item = f64> + use<'_> {
        self.parts[0].strains(self.parts[0].pick(deformations))
    }

    /// Whether any steel fibre or section law has yielded, when the section was committed at `deformations`.
    pub(crate) fn has_yielded(&self, state: &[WidePack], deformations: &[f64; 6]) -> bool {
        self.parts.iter().any(|part| part.has_yielded(state, part.pick(deformations)))
    }

    /// The extreme strains of its steel and of its concrete.
    pub fn peak_strains(&self, deformations: &[f64; 6]) -> PeakStrains {
        self.hulls.strains(self.parts[0].pick(deformations))
    }

    /// The least yield strain of its steel, if any has one.
    pub fn yield_strain(&self) -> Option<f64> {
        self.hulls.yield_strain
    }

    /// Appends `state` in a form that is free of the lanes, and that later releases can read.
    pub fn save(&self, state: &[WidePack], saved: &mut Vec<f64>) {
        self.parts.iter().for_each(|part| part.save(state, saved));
    }

    /// Overwrites `state` with what one call of [`Self::save`] appended, and gives the rest of `saved`.
    pub fn restore<'a>(&self, saved: &'a [f64], state: &mut [WidePack]) -> Result<&'a [f64], StateError> {
        self.parts.iter().try_fold(saved, |saved, part| part.restore(saved, state))
    }

    fn combine(&self, mut of_part: impl FnMut(&Part) -> Resultants) -> SectionResponse {
        let mut response = SectionResponse::default();
        for part in &self.parts {
            let own = of_part(part);
            let places = part.components.map(|component| component as usize);
            for row in 0..3 {
                response.forces[places[row]] = own.forces[row];
                for column in 0..3 {
                    response.tangent[places[row]][places[column]] = own.tangent[row][column];
                }
            }
            response.stored_energy += own.stored_energy;
        }
        response
    }
}
