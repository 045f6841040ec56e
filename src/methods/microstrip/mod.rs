//! The microstrip adapter.

pub(super) const METHODS: &[&crate::model::Method] = &[];
