//! The pieces of the console's state, each with the changes that need no other piece.

mod desk;
mod form;
mod library;
mod line;
mod nudge;
pub(super) mod paths;
mod picker;
mod popup;
mod results;
mod sweep;
mod sweep_views;
mod viewport;

use std::sync::Arc;

pub(super) use desk::{Desk, Work};
pub(super) use form::{Form, FormLine, Grid, PREVIEW_ROWS, cell_address, placeholder, row_count};
pub(super) use library::{Browser, Column, Library, Listing};
pub(super) use line::Line;
pub(super) use nudge::{Grain, Step, nudged};
pub(super) use picker::{Item, Picker};
pub(super) use popup::{Choice, Popup, Prompt, choice, sure_choice};
pub(super) use results::{Content, Pin, Results, Tab};
pub(super) use sweep::Swept;
pub(super) use sweep_views::FIGURE_TAB;
pub(super) use viewport::{Viewport, scrolled};

use crate::model::{Address, Failure, Report};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    News,
    Trouble,
}

/// A message that stays until the next key.
#[derive(Debug, Clone)]
pub(super) struct Notice {
    pub text: String,
    pub tone: Tone,
}

/// The last good result, and why the draft as it stands has none.
#[derive(Clone, Default)]
pub(super) struct Outcome {
    pub report: Option<Arc<Report>>,
    pub failure: Option<Failure>,
}

impl Outcome {
    pub fn has_problem(&self, is_here: impl Fn(Address) -> bool) -> bool {
        matches!(&self.failure, Some(Failure::Input(problems)) if problems.iter().filter_map(|problem| problem.address).any(is_here))
    }
}
