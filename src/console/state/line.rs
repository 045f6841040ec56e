//! One line of text being typed.

use crossterm::event::KeyCode;
use tui_input::{Input, InputRequest};

use crate::console::keys::Key;
use crate::model::printable;

/// Room for the longest list that a field takes.
const MOST_CHARACTERS: usize = 1 << 20;

#[derive(Debug, Clone, Default)]
pub(in crate::console) struct Line {
    input: Input,
}

impl Line {
    pub fn new(text: &str) -> Self {
        Self {
            input: Input::new(printable(text)),
        }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// The text before the caret and after it.
    pub fn halves(&self) -> (&str, &str) {
        let text = self.text();
        text.split_at(
            text.char_indices()
                .nth(self.input.cursor())
                .map_or(text.len(), |(at, _)| at),
        )
    }

    /// Whether the key was one that edits.
    pub fn press(&mut self, key: Key) -> bool {
        let request = match (key.code, key.control) {
            (KeyCode::Backspace, _) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) | (KeyCode::Char('d'), true) => InputRequest::DeleteNextChar,
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Char('u'), true) => InputRequest::DeleteLine,
            (KeyCode::Char('w'), true) => InputRequest::DeletePrevWord,
            (KeyCode::Char('k'), true) => InputRequest::DeleteTillEnd,
            _ => match key.letter() {
                Some(letter) => InputRequest::InsertChar(letter),
                None => return false,
            },
        };
        self.input.handle(request);
        true
    }

    pub fn paste(&mut self, pasted: &str) {
        let (before, after) = self.halves();
        let before: String = before
            .chars()
            .chain(printable(pasted.trim()).chars())
            .take(MOST_CHARACTERS)
            .collect();
        self.input = Input::new(before.clone() + after).with_cursor(before.chars().count());
    }
}
