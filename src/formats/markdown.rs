//! The markdown format.
