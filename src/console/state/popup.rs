//! What can open over the panes. Each question carries what to do with its answer.

use std::rc::Rc;

use super::{Line, Picker};
use crate::console::app::App;

/// The work of a chosen item. Its error is shown as a notice.
pub(in crate::console) type Choice = Rc<dyn Fn(&mut App) -> Result<(), String>>;
/// The work of a typed answer. Its error is shown in the prompt, which stays open.
pub(in crate::console) type Answer = Rc<dyn Fn(&mut App, &str) -> Result<(), String>>;

pub(in crate::console) enum Popup {
    Picker(Picker<Choice>),
    Prompt(Prompt),
    Help { top: usize },
}

pub(in crate::console) struct Prompt {
    pub title: String,
    pub help: String,
    pub line: Line,
    /// Whether Tab completes a path.
    pub takes_path: bool,
    pub completions: Vec<String>,
    pub error: String,
    pub answer: Answer,
}

pub(in crate::console) fn choice(
    work: impl Fn(&mut App) -> Result<(), String> + 'static,
) -> Choice {
    Rc::new(work)
}

/// A choice that cannot fail.
pub(in crate::console) fn sure_choice(work: impl Fn(&mut App) + 'static) -> Choice {
    choice(move |app| {
        work(app);
        Ok(())
    })
}

impl Prompt {
    pub fn new(
        title: &str,
        help: &str,
        text: &str,
        answer: impl Fn(&mut App, &str) -> Result<(), String> + 'static,
    ) -> Self {
        Self {
            title: title.to_owned(),
            help: help.to_owned(),
            line: Line::new(text),
            takes_path: false,
            completions: Vec::new(),
            error: String::new(),
            answer: Rc::new(answer),
        }
    }

    pub fn for_path(self) -> Self {
        Self {
            takes_path: true,
            ..self
        }
    }
}
