//! Measured data.

pub(super) const METHODS: &[&crate::model::Method] = &[];
