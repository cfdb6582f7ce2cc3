//! A law that breaks for good once its deformation reaches a limit.

use honegumi_simd::Simd;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::build_inner;
use crate::curve::Point;
use crate::error::{Checked, ParameterError, positive};
use crate::site::Place;
use crate::uniaxial::{Behaviour, Uniaxial, UniaxialResponse, UniaxialSpec};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "LimitLaw")]
pub struct Spec {
    /// The law until it breaks.
    of: Box<UniaxialSpec>,
    /// The positive deformation at which it breaks; never, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    tension: Option<f64>,
    /// The size of the negative deformation at which it breaks; never, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    compression: Option<f64>,
}

impl Spec {
    pub(crate) fn build(&self, place: Place) -> Checked<Built> {
        if self.tension.is_none() && self.compression.is_none() {
            let cause = "the limit has neither `tension` nor `compression`";
            return Err(ParameterError::new(
                "tension",
                cause,
                "give the size of the deformation at which it breaks",
            ));
        }
        let size = |key, value: Option<f64>| value.map_or(Ok(f64::INFINITY), |value| positive(key, value));
        Ok(Built {
            law: build_inner(&self.of, place)?,
            highest: size("tension", self.tension)?,
            lowest: -size("compression", self.compression)?,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Built {
    law: Box<Uniaxial>,
    highest: f64,
    lowest: f64,
}

impl Built {
    /// Where it is broken at `deformation`. Its own number `has_broken` is 1 if it was before.
    #[inline(always)]
    pub fn is_broken<R: Simd>(&self, has_broken: R, deformation: R) -> R::Mask {
        let is_within = R::splat(self.lowest).less(deformation) & deformation.less(R::splat(self.highest));
        let is_number = deformation.abs().less(R::splat(f64::INFINITY));
        has_broken.nonzero() | is_number & !is_within
    }
}

impl Behaviour for Built {
    /// 1 once it has broken.
    fn own_state_len(&self) -> usize {
        1
    }

    fn parts(&self) -> &[Uniaxial] {
        std::slice::from_ref(&self.law)
    }

    fn initial_stiffness(&self) -> f64 {
        self.law.initial_stiffness()
    }

    fn yield_points(&self) -> Option<[Point; 2]> {
        self.law.behaviour.as_dyn().yield_points()
    }

    fn respond(&self, old: &[f64], deformation: f64, new: &mut [f64]) -> UniaxialResponse {
        if self.is_broken(old[0], deformation) {
            new.copy_from_slice(old);
            new[0] = 1.0;
            return UniaxialResponse::default();
        }
        new[0] = 0.0;
        self.law.respond(&old[1..], deformation, &mut new[1..])
    }
}
