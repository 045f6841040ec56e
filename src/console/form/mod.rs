//! The form: the design's inputs, and the keys that change them.

mod draw;
mod editor;
mod grid;
mod nudge;
mod rows;
mod selection;
mod typed;

pub(crate) use draw::{draw, width};
pub(crate) use editor::{Form, FormRecord, Message};
pub(crate) use nudge::Step;
pub(crate) use typed::{draw_typed, with_implied_unit};
