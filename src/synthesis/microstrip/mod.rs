//! The microstrip method.
