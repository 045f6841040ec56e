//! The panes put together: keys become their messages, and what they ask for is carried out.

mod help;
mod hints;
mod layout;
mod message;
mod palette;
mod panes;
mod render;
mod routing;
mod state;
mod status;

pub(crate) use render::render;
pub(crate) use state::App;
#[cfg(test)]
pub(crate) use state::Overlay;
