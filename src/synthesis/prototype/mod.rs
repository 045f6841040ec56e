//! The classical low-pass prototypes.
