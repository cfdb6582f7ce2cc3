//! Ground-motion files, response spectra and synthetic motions.
