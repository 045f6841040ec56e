//! The transversal method.
