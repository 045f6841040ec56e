//! The dxf format.
