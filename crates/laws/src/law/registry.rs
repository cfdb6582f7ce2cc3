//! The list of laws, from which their dispatch and their names in model files follow.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Branch, LawState, Rule, Site};
use crate::device::{damper, gap, part};
use crate::error::Checked;

macro_rules! register {
    ($($(#[$doc:meta])* $name:ident = $module:ident,)*) => {
        /// A hysteresis law as a model file gives it, as in `{ law = "bilinear", yield = 300 }`.
        #[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
        #[serde(tag = "law", rename_all = "kebab-case", expecting = "a table with a `law` key")]
        #[non_exhaustive]
        pub enum LawSpec {
            $($(#[$doc])* $name(super::$module::Spec),)*
        }

        /// One part of a device: a spring, a damper, a gap, or a hysteresis law with its `stiffness`.
        #[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
        #[serde(tag = "law", rename_all = "kebab-case", expecting = "a table with a `law` key")]
        pub(crate) enum PartSpec {
            /// A linear spring.
            Elastic(part::ElasticSpec),
            /// A linear or power-law damper.
            Viscous(damper::ViscousSpec),
            /// An oil damper with a relief valve.
            Oil(damper::OilSpec),
            /// A spring that acts once a gap has closed.
            Gap(gap::GapSpec),
            $($(#[$doc])* $name(super::$module::Spec),)*
        }

        #[derive(Clone, Debug, PartialEq)]
        pub(super) enum AnyRule {
            $($name(super::$module::Built),)*
        }

        impl LawSpec {
            pub(super) fn stiffness(&self) -> Option<f64> {
                match self { $(Self::$name(spec) => spec.stiffness,)* }
            }

            pub(super) fn rule(&self, site: &Site) -> Checked<AnyRule> {
                match self { $(Self::$name(spec) => spec.build(site).map(AnyRule::$name),)* }
            }
        }

        impl PartSpec {
            pub fn build(&self, scale: damper::Scale) -> Checked<part::Part> {
                match self {
                    Self::Elastic(spec) => spec.build(),
                    Self::Viscous(spec) => spec.build(scale).map(part::Part::Damper),
                    Self::Oil(spec) => spec.build().map(part::Part::Damper),
                    Self::Gap(spec) => spec.build().map(part::Part::Gap),
                    $(Self::$name(spec) => {
                        LawSpec::$name(spec.clone()).build_alone().map(|law| part::Part::Law(Box::new(law)))
                    })*
                }
            }
        }

        impl Rule for AnyRule {
            #[inline]
            fn branch(&self, state: &LawState, deformation: f64) -> Branch {
                match self { $(Self::$name(rule) => rule.branch(state, deformation),)* }
            }

            #[inline]
            fn advance(&self, state: &LawState, deformation: f64) -> LawState {
                match self { $(Self::$name(rule) => rule.advance(state, deformation),)* }
            }

            fn yield_points(&self) -> [[f64; 2]; 2] {
                match self { $(Self::$name(rule) => rule.yield_points(),)* }
            }
        }
    };
}

register! {
    /// Two slopes, with kinematic hardening.
    Bilinear = bilinear,
    /// Three slopes, with kinematic hardening.
    Trilinear = trilinear,
    /// Takeda's law for reinforced concrete.
    Takeda = takeda,
    /// Clough's law: reloading aims at the furthest point reached.
    PeakOriented = peak_oriented,
    /// Unloading and reloading aim at the origin.
    OriginOriented = origin_oriented,
    /// No force until the slack left by yielding is taken up.
    Slip = slip,
    /// Peak-oriented, with a capping point, softening and a residual strength.
    Capped = capped,
}
