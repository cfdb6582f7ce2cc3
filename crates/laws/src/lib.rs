//! Hysteresis laws and link devices as pure functions: old state in; force, tangent and new state out.
//!
//! A [`LawSpec`], a [`UniaxialSpec`] or a [`DeviceSpec`] is what a model file says. Building it checks the
//! parameters and gives a member's [`Law`], a [`Uniaxial`] law with its own stiffness, or a link's [`Device`].
//! Each holds constants only and never allocates. A state is a slice of numbers, all zero at first.
//!
//! ```
//! use honegumi_laws::{LawSpec, Site};
//!
//! let law = LawSpec::bilinear(10.0, 0.25).build(&Site::spring(100.0))?;
//! let virgin = vec![0.0; law.state_len()];
//! let mut yielded = virgin.clone();
//! law.respond(&virgin, 0.5, &mut yielded);
//! let unloading = law.respond(&yielded, 0.45, &mut virgin.clone());
//! assert!((unloading.force - 15.0).abs() < 1e-12 && unloading.reversible);
//! # Ok::<(), honegumi_laws::ParameterError>(())
//! ```

mod combined;
mod curve;
mod device;
mod error;
mod law;
mod material;
mod parameter;
mod registry;
mod root;
mod saved;
mod site;
mod spring;
mod state;
mod uniaxial;

pub use device::{Device, DeviceSpec, Rate, Response, StraightBranch};
pub use error::ParameterError;
pub use law::{Bilinear, Branch, Law};
pub use material::{Breakers, Concrete, LaneMaterial, Material, MaterialKernel, Stress};
pub use registry::LawSpec;
pub use root::{Sample, rising_root};
pub use saved::StateError;
pub use site::{End, Site};
pub use uniaxial::{Uniaxial, UniaxialResponse, UniaxialSpec};
