//! Hysteresis laws and link devices as pure functions.
