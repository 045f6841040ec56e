//! Scattering parameters measured at a list of frequencies.
