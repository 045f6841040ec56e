//! The line method.
