//! Inelastic, large-deflection, static and dynamic analysis of frames and curved grillages.
//!
//! [`run`] takes a model file to an HDF5 result file, as `honegumi run` does.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! let model = folder.path().join("cantilever.toml");
//! std::fs::write(&model, r#"
//!     format = 1
//!     units = { force = "kN", length = "m" }
//!     nodes = [{ id = 1, x = 0, y = 0, z = 0 }, { id = 2, x = 3, y = 0, z = 0 }]
//!     members = [{ id = 1, i = 1, j = 2, section = "beam" }]
//!     supports = [{ node = 1, fix = "all" }]
//!     sections.beam = { E = 2e8, G = 8e7, A = 0.01, Iy = 1e-4, Iz = 1e-4, J = 1e-4 }
//!     loads.tip.nodal = [{ node = 2, fz = -10 }]
//!     stages = [{ name = "load", kind = "static", loads = { tip = 1 } }]
//! "#)?;
//!
//! let mut options = honegumi::Options::default();
//! options.threads = std::num::NonZeroUsize::new(2);
//! let outcome = honegumi::run(&model, folder.path().join("out.h5"), &options)?;
//!
//! assert_eq!(outcome.status, honegumi::Status::Complete);
//! let tip = outcome.stages[0].figures.iter().find(|figure| figure.key == "peak_displacement").unwrap();
//! assert!((tip.value.abs() - 10.0 * 27.0 / (3.0 * 2e8 * 1e-4)).abs() < 1e-12); // PL³/3EI
//! # Ok(())
//! # }
//! ```

mod api;

pub use api::{Error, Event, Options, Outcome, default_threads, run, run_observed};
pub use honegumi_model::results::{Effort, Figure, StageSummary, Status};
pub use honegumi_store::Control;
pub use honegumi_text::{Diagnostic, Origin};
