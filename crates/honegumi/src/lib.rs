//! Inelastic, large-deflection, static and dynamic analysis of frames and curved grillages.
