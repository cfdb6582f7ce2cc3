//! Model files, meshes and generators.
