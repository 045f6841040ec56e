//! What is asked of any response.

pub(crate) mod component;
pub(crate) mod mask;
pub(crate) mod measurement;
