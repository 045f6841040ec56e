//! The oscillator method.
