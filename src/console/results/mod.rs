//! The result pane: a tab for each chart, drawing and table, and the keys that steer them.

mod draw;
mod output;
mod pane;
mod record;
mod reference;
mod steering;
mod tab;
mod tabs;
mod viewport;

pub(crate) use draw::{Areas, draw};
pub(crate) use pane::{Message, Results};
pub(crate) use record::ResultsRecord;
pub(crate) use tab::{Content, Origin, Tab};
