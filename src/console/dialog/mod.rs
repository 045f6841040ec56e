//! Questions that open over the panes. The answer to each is a message of the pane that asked.

mod open;
pub(crate) mod paths;
mod picker;
mod prompt;
mod reply;

pub(crate) use open::Dialog;
pub(crate) use picker::{Item, Picker};
pub(crate) use prompt::Prompt;
pub(crate) use reply::Reply;
