//! The saw method.
