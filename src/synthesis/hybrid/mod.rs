//! The hybrid method.
