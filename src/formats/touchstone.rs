//! The touchstone format.
