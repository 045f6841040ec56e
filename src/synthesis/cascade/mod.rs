//! The cascade method.
