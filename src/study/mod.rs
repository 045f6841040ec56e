//! Sweeps and yield runs.
