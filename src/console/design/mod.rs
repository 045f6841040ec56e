//! The design on the screen: its draft, the steps of undo, and its result.

mod desk;
mod live;

pub(crate) use desk::{Desk, Work};
pub(crate) use live::{Change, Design};
