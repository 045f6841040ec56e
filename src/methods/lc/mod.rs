//! The lc adapter.

pub(super) const METHODS: &[&crate::model::Method] = &[];

mod real;
