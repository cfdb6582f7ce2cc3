//! One part of a device, acting in one freedom.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::damper::{Damper, Motion};
use super::gap::Gap;
use crate::error::{Checked, not_negative};
use crate::{Law, LawState};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ElasticSpec {
    /// Force over deformation.
    pub stiffness: f64,
}

impl ElasticSpec {
    pub fn build(&self) -> Checked<Part> {
        not_negative("stiffness", self.stiffness).map(Part::Elastic)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Elastic(f64),
    Law(Box<Law>),
    Damper(Damper),
    Gap(Gap),
}

/// What one part does at one deformation.
#[derive(Default)]
pub(crate) struct Answer {
    pub force: f64,
    pub tangent: f64,
    pub stored_energy: f64,
}

impl Part {
    pub fn state_len(&self) -> usize {
        match self {
            Self::Elastic(_) => 0,
            Self::Law(_) => LawState::LEN,
            Self::Damper(_) => Damper::STATE_LEN,
            Self::Gap(_) => Gap::STATE_LEN,
        }
    }

    pub fn respond(&self, old: &[f64], deformation: f64, motion: Option<Motion>, new: &mut [f64]) -> Answer {
        match self {
            &Self::Elastic(tangent) => {
                let force = tangent * deformation;
                Answer { force, tangent, stored_energy: 0.5 * force * deformation }
            }
            Self::Law(law) => {
                let state: &LawState = &bytemuck::cast_slice(old)[0];
                let branch = law.branch(state, deformation);
                bytemuck::cast_slice_mut(new)[0] = law.advance(state, deformation);
                let stored_energy = 0.5 * branch.force * branch.force / law.initial_stiffness();
                Answer { force: branch.force, tangent: branch.stiffness, stored_energy }
            }
            Self::Damper(damper) => damper.respond(old, deformation, motion, new),
            Self::Gap(gap) => gap.respond(old, deformation, new),
        }
    }

    pub fn reference_stiffness(&self, motion: Option<Motion>) -> f64 {
        match self {
            Self::Elastic(stiffness) => *stiffness,
            Self::Law(law) => law.initial_stiffness(),
            Self::Damper(damper) => motion.map_or(0.0, |motion| damper.reference_stiffness(motion)),
            Self::Gap(gap) => gap.respond(&[0.0; Gap::STATE_LEN], 0.0, &mut [0.0; Gap::STATE_LEN]).tangent,
        }
    }

    pub fn is_linear(&self) -> bool {
        match self {
            Self::Elastic(_) => true,
            Self::Damper(damper) => damper.is_linear(),
            Self::Law(_) | Self::Gap(_) => false,
        }
    }
}
