//! The gdsii format.
