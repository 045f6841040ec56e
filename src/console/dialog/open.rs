//! A dialog of either kind.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::picker::Picker;
use super::prompt::Prompt;
use super::reply::Reply;
use crate::console::keys::{Command, Key};
use crate::console::look::Theme;

pub(crate) enum Dialog<M> {
    Picker(Picker<M>),
    Prompt(Prompt<M>),
}

impl<M: 'static> Dialog<M> {
    pub fn map<N: 'static>(self, wrap: fn(M) -> N) -> Dialog<N> {
        match self {
            Self::Picker(picker) => Dialog::Picker(picker.map(wrap)),
            Self::Prompt(prompt) => Dialog::Prompt(prompt.map(wrap)),
        }
    }
}

impl<M: Clone> Dialog<M> {
    /// `command` is what the key means everywhere, if anything.
    pub fn press(&mut self, key: Key, command: Option<Command>) -> Reply<M> {
        match self {
            Self::Picker(picker) => picker.press(key, command),
            Self::Prompt(prompt) => prompt.press(key, command),
        }
    }

    pub fn paste(&mut self, text: &str) {
        match self {
            Self::Picker(picker) => picker.paste(text),
            Self::Prompt(prompt) => prompt.line.paste(text),
        }
    }

    /// Draws over `body`, and gives the place of the caret.
    pub fn draw(&self, screen: &mut Buffer, body: Rect, theme: &Theme) -> Option<Position> {
        match self {
            Self::Picker(picker) => picker.draw(screen, body, theme),
            Self::Prompt(prompt) => prompt.draw(screen, body, theme),
        }
    }
}
