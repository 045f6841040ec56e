//! The input format.
