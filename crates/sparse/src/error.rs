//! The ways in which this crate's work can fail.

/// Why a pattern could not be analysed, or eigenpairs could not be found.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Other equations lie between those of one node.
    #[error("the equations of node {node} are not consecutive")]
    ScatteredNode {
        /// The node, as it was given.
        node: u32,
    },
    /// The pattern does not fit 32-bit indices, or ordering it ran out of memory.
    #[error("the system of equations is too large to order")]
    TooLarge,
    /// An eigenproblem was given a stiffness that is not positive definite.
    #[error("the stiffness is not positive definite")]
    NotPositiveDefinite,
    /// An eigenproblem was given a matrix with an infinite or undefined entry.
    #[error("a matrix of the eigenproblem has an entry that is not finite")]
    NotFinite,
    /// The eigenvalue iteration stopped making progress.
    #[error("the eigenvalue iteration stopped converging after {found} eigenvalues")]
    NotConverged {
        /// How many eigenvalues had converged.
        found: usize,
    },
}

/// A factorisation met a pivot that is zero or not finite.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the pivot of equation {equation} is zero or not finite")]
pub struct Singular {
    /// The first such equation in the order of elimination.
    pub equation: usize,
}
