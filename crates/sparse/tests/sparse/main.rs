//! The sparse crate against dense solutions and closed forms.

mod assembly;
mod eigenpairs;
mod grids;
mod solves;
mod support;
