//! The intermod method.
