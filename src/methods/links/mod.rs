//! The links adapter.

pub(super) const METHODS: &[&crate::model::Method] = &[];
