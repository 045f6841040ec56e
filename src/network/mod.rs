//! Two-ports, ladders, masks and their responses.

pub(crate) mod ladder;
pub(crate) mod mask;
pub(crate) mod measurement;
pub(crate) mod two_port;
