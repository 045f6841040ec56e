//! The taps format.
