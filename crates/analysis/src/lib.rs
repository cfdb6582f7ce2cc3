//! The numbered structure and its analysis stages.
