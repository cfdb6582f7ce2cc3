//! Sparse symmetric assembly, factorisation and eigenvalues.
