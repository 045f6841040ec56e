//! The noise_bandwidth method.
