//! HDF5 result files and checkpoints.
