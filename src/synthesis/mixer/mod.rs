//! The mixer method.
