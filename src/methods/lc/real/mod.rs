//! Fields and results for real parts.
