//! Sparse symmetric assembly, factorisation and eigenvalues.
//!
//! A [`Pattern`] is analysed once. Any number of [`Matrix`] values share it, and a [`Factor`] of one of them
//! serves any number of solves. Work runs in the current rayon pool. Its tasks, and the order of every
//! sum, depend on the pattern alone, so results have the same bits at any thread count.
//!
//! ```
//! use honegumi_sparse::{Factor, Matrix, Pattern, Precision, Scratch};
//!
//! // Two springs in series, of stiffness 4 and 2, pulled by a unit force at the free end.
//! let pattern = Pattern::new(&[0, 1], [&[0, 1][..]].into_iter())?;
//! let mut stiffness = Matrix::zeros(&pattern);
//! stiffness.add(&[0], &[4.0]);
//! stiffness.add(&[0, 1], &[2.0, -2.0, -2.0, 2.0]);
//! let mut x = [0.0, 1.0];
//! Factor::new(&stiffness, Precision::Double)?.solve(&mut x, &mut Scratch::default());
//! assert!((x[0] - 0.25).abs() < 1e-15 && (x[1] - 0.75).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buffer;
mod dense;
mod eigen;
mod error;
mod factor;
mod matrix;
mod pattern;
mod signals;
mod solve;

pub use eigen::largest_eigenpairs;
pub use error::{Error, Singular};
pub use factor::{Factor, Precision};
pub use matrix::Matrix;
pub use pattern::Pattern;
pub use solve::Scratch;
