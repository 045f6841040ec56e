//! Polynomial roots.
