//! Single members and links, driven through their nodes.

mod extrapolation;
mod papers;
mod properties;
mod rig;
mod sections;
mod springs;
mod twins;
