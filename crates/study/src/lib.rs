//! Batch studies over many ground motions.
