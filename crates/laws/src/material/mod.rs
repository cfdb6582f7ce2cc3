//! Laws of stress against strain that run on many fibres at once.
//!
//! Each is written once, for any number of lanes. With one lane it is also an ordinary [`Uniaxial`] law, with
//! the same state, so a fibre's state is saved and restored as any other law's.

mod breakers;
mod concrete;
pub(crate) mod kent_scott_park;
pub(crate) mod kent_scott_park_tension;
pub(crate) mod menegotto_pinto;
mod plain;
pub(crate) mod popovics;

pub use breakers::Breakers;
pub use concrete::Concrete;
use honegumi_simd::Simd;

use crate::registry::AnyBehaviour;
use crate::{Uniaxial, UniaxialResponse};

/// What a material does at one strain. Tension is positive.
#[derive(Clone, Copy, Debug)]
pub struct Stress<R> {
    /// The stress.
    pub stress: R,
    /// Its derivative by the strain, coming from the old state.
    pub tangent: R,
    /// The energy in a unit of volume that unloading would give back.
    pub stored_energy: R,
}

impl<R: Simd> Stress<R> {
    /// Nothing at all in the lanes that are `broken`.
    #[inline(always)]
    pub fn unless(self, broken: R::Mask) -> Self {
        Self {
            stress: R::select(broken, R::zero(), self.stress),
            tangent: R::select(broken, R::zero(), self.tangent),
            stored_energy: R::select(broken, R::zero(), self.stored_energy),
        }
    }
}

/// A law with a state of `N` numbers, in lanes. All zeros is the virgin state.
pub trait Material<const N: usize> {
    /// Moves from `state` to `strain` without a reversal.
    fn respond<R: Simd>(&self, state: &[R; N], strain: R) -> Stress<R>;

    /// The state after that move, which gave `stress`.
    fn advance<R: Simd>(&self, state: &[R; N], strain: R, stress: R) -> [R; N];

    /// The slope at which a fibre would unload from a `state` that was advanced to `strain`.
    fn unloading_slope<R: Simd>(&self, state: &[R; N], strain: R) -> R;
}

/// Work that is compiled once for each [`Material`].
pub trait MaterialKernel {
    /// Does the work. Implementations are `#[inline(always)]`.
    fn run<const N: usize>(&mut self, material: &impl Material<N>);
}

/// Any of the laws that run in lanes.
#[derive(Clone, Debug)]
pub struct LaneMaterial {
    choice: Choice,
    /// What may break it. Their numbers come first in a fibre's state.
    pub breakers: Breakers,
}

#[derive(Clone, Debug)]
enum Choice {
    Elastic(plain::Elastic),
    Bilinear(plain::Bilinear),
    MenegottoPinto(menegotto_pinto::Built),
    KentScottPark(kent_scott_park::Built),
    KentScottParkTension(kent_scott_park_tension::Built),
    Popovics(popovics::Built),
}

impl LaneMaterial {
    /// Hands the material to `kernel`.
    #[inline(always)]
    pub fn run(&self, kernel: &mut impl MaterialKernel) {
        match &self.choice {
            Choice::Elastic(material) => kernel.run(material),
            Choice::Bilinear(material) => kernel.run(material),
            Choice::MenegottoPinto(material) => kernel.run(material),
            Choice::KentScottPark(material) => kernel.run(material),
            Choice::KentScottParkTension(material) => kernel.run(material),
            Choice::Popovics(material) => kernel.run(material),
        }
    }
}

impl Uniaxial {
    /// The same law in lanes, with the same state, if it has such a form.
    pub fn in_lanes(&self) -> Option<LaneMaterial> {
        let (breakers, sound) = Breakers::around(self);
        let choice = match &sound.behaviour {
            _ if sound.is_linear() && sound.state_len() == 0 => {
                Choice::Elastic(plain::Elastic { modulus: sound.initial_stiffness() })
            }
            AnyBehaviour::Piecewise(law) => Choice::Bilinear(plain::Bilinear::of(law)?),
            AnyBehaviour::MenegottoPinto(law) => Choice::MenegottoPinto(law.clone()),
            AnyBehaviour::KentScottPark(law) => Choice::KentScottPark(law.clone()),
            AnyBehaviour::KentScottParkTension(law) => Choice::KentScottParkTension(law.clone()),
            AnyBehaviour::Popovics(law) => Choice::Popovics(law.clone()),
            _ => return None,
        };
        Some(LaneMaterial { choice, breakers })
    }

    /// The peak of the law, or of the first of its parts, that is one for concrete.
    pub fn concrete(&self) -> Option<Concrete> {
        match &self.behaviour {
            AnyBehaviour::KentScottPark(law) => Some(law.envelope.peak),
            AnyBehaviour::KentScottParkTension(law) => Some(law.envelope.peak),
            AnyBehaviour::Popovics(law) => Some(law.peak),
            other => other.as_dyn().parts().iter().find_map(Self::concrete),
        }
    }

    /// The yield stress in tension of the law, or of the first of its parts, that has a plain one.
    pub fn yield_stress(&self) -> Option<f64> {
        match &self.behaviour {
            AnyBehaviour::MenegottoPinto(law) => Some(law.yield_stress()),
            AnyBehaviour::Piecewise(law) => Some(law.yield_points()[0][1]),
            other => other.as_dyn().parts().iter().find_map(Self::yield_stress),
        }
    }
}

/// A material's answer as an ordinary law.
#[inline]
fn respond_alone<const N: usize>(
    material: &impl Material<N>,
    old: &[f64],
    strain: f64,
    new: &mut [f64],
) -> UniaxialResponse {
    let old = old.first_chunk().expect("a state is as long as its law says");
    let Stress { stress, tangent, stored_energy } = material.respond(old, strain);
    new.copy_from_slice(&material.advance(old, strain, stress));
    UniaxialResponse { force: stress, tangent, stored_energy }
}
