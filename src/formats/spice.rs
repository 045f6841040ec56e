//! The spice format.
