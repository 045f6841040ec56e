//! The transversal adapter.

pub(super) const METHODS: &[&crate::model::Method] = &[];
