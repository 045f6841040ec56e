//! The design_file format.
