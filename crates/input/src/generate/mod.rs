//! Generators of models.
