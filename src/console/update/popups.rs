//! Keys in pickers, prompts and help.

use crossterm::event::KeyCode;

use super::{Refusable, steps_down};
use crate::console::app::App;
use crate::console::keys::{Command, Key};
use crate::console::state::{Choice, Line, Picker, Popup, Prompt, paths};

impl App {
    /// `popup` has been taken from the state; it is put back if it stays open.
    pub(super) fn press_in_popup(
        &mut self,
        popup: Popup,
        key: Key,
        command: Option<Command>,
    ) -> Refusable {
        match popup {
            Popup::Picker(picker) => return self.press_in_picker(picker, key, command),
            Popup::Prompt(prompt) => self.press_in_prompt(prompt, key, command),
            Popup::Help { top } => match command {
                Some(Command::Back | Command::Help | Command::Accept) => {}
                Some(command @ (Command::Quit | Command::Palette)) => return self.perform(command),
                _ => {
                    self.popup = Some(Popup::Help {
                        top: top.saturating_add_signed(command.and_then(steps_down).unwrap_or(0)),
                    })
                }
            },
        }
        Ok(())
    }

    fn press_in_picker(
        &mut self,
        mut picker: Picker<Choice>,
        key: Key,
        command: Option<Command>,
    ) -> Refusable {
        if let Some(steps) = command
            .and_then(steps_down)
            .filter(|_| key.letter().is_none())
        {
            picker.move_down(steps);
        } else if picker.filter.press(key) {
            picker.selected = 0;
        } else if command == Some(Command::Back) {
            return picker.on_cancel.map_or(Ok(()), |restore| restore(self));
        } else if let Some(chosen) = picker.chosen().filter(|_| command == Some(Command::Accept)) {
            return (chosen.choice)(self);
        }
        let preview = picker.chosen().and_then(|chosen| chosen.preview.clone());
        self.show_picker(picker);
        preview.map_or(Ok(()), |preview| preview(self))
    }

    fn press_in_prompt(&mut self, mut prompt: Prompt, key: Key, command: Option<Command>) {
        prompt.error.clear();
        prompt.completions.clear();
        if key.code == KeyCode::Tab && prompt.takes_path {
            let (longer, names) = paths::complete(prompt.line.text());
            prompt.line = Line::new(&longer);
            prompt.completions = if names.len() > 1 { names } else { Vec::new() };
        } else if !prompt.line.press(key) {
            match command {
                Some(Command::Back) => return,
                Some(Command::Accept) => match (prompt.answer)(self, prompt.line.text().trim()) {
                    Ok(()) => return,
                    Err(reason) => prompt.error = reason,
                },
                _ => {}
            }
        }
        self.show_prompt(prompt);
    }

    pub(super) fn show_picker(&mut self, picker: Picker<Choice>) {
        self.popup = Some(Popup::Picker(picker));
    }

    pub(super) fn show_prompt(&mut self, prompt: Prompt) {
        self.popup = Some(Popup::Prompt(prompt));
    }
}
