//! The saw adapter.

pub(super) const METHODS: &[&crate::model::Method] = &[];
