//! The fading method.
