//! Keys in the form: editing, nudging and pasting.

use crossterm::event::KeyCode;

use super::{Refusable, steps_down};
use crate::console::app::{App, Focus};
use crate::console::keys::{Command, Key};
use crate::console::state::{
    Grid, Item, Line, Picker, Popup, Prompt, Step, choice, nudged, paths, placeholder,
};
use crate::model::{Address, Field, Kind, Place, Presence, is_name_of};

impl App {
    pub(super) fn steer_form(&mut self, command: Command) -> Refusable {
        let draft = &self.desk.work.draft;
        if let Some(steps) = steps_down(command) {
            self.form.move_down(draft, steps);
            return Ok(());
        }
        let across = if command == Command::Left { -1 } else { 1 };
        match (command, self.form.selected.zip(self.form.grid)) {
            (Command::Left | Command::Right, Some(_)) => self.form.move_across(draft, across),
            (Command::Left | Command::Right, None) => self.results.turn(across),
            (Command::Accept, _) => self.open_selected()?,
            (Command::Clear, _) => self.set_selected("")?,
            (Command::AddRow, Some((field, grid))) => self.add_row(field, grid)?,
            (Command::DeleteRow, Some((field, grid))) => self.delete_row(field, grid.row)?,
            _ => {}
        }
        Ok(())
    }

    /// Opens whichever editor suits the selected value.
    fn open_selected(&mut self) -> Refusable {
        let (Some(field), Some(address)) = (self.selected_declaration(), self.form.address())
        else {
            self.begin_edit();
            return Ok(());
        };
        let text = self.draft().text(address);
        match field.kind {
            Kind::Table(_) | Kind::List(..) => self.form.grid = Some(Grid::default()),
            Kind::Flag => self.nudge(Step {
                up: true,
                coarse: false,
            })?,
            Kind::Choice(options) => {
                let item = |label: &str, text: &'static str| {
                    Item::new(label, "", choice(move |app| app.set_selected(text)))
                };
                let absent = matches!(field.presence, Presence::Optional(_))
                    .then(|| item(placeholder(&field), ""));
                let items = absent
                    .into_iter()
                    .chain(options.iter().map(|option| item(option, option)));
                let present = text.unwrap_or_else(|| placeholder(&field).to_owned());
                let present = options
                    .iter()
                    .copied()
                    .find(|option| is_name_of(&present, option))
                    .unwrap_or_default();
                self.show_picker(Picker::new(field.label, items).starting_at(present));
            }
            Kind::File => {
                let prompt = Prompt::new(
                    field.label,
                    field.help,
                    &text.unwrap_or_default(),
                    |app, typed| {
                        let path = std::path::absolute(paths::expand(typed)).unwrap_or_default();
                        app.set_selected(&path.to_string_lossy())
                    },
                );
                self.show_prompt(prompt.for_path());
            }
            Kind::Quantity(..) | Kind::Count(_) | Kind::Text => self.begin_edit(),
        }
        Ok(())
    }

    pub(super) fn begin_edit(&mut self) {
        let text = self
            .form
            .address()
            .map_or(self.draft().name.clone(), |address| {
                self.draft().text(address)
            });
        self.form.edit = Some(Line::new(&text.unwrap_or_default()));
    }

    /// Whether the selection is a cell of words, where letters are typed and are no commands.
    pub(super) fn is_on_words(&self) -> bool {
        self.form.grid.is_some()
            && self
                .selected_declaration()
                .is_some_and(|cell| matches!(cell.kind, Kind::Text))
    }

    /// A digit on a value, or a letter in a cell of words, starts an edit that replaces it.
    pub(super) fn starts_edit(&mut self, key: Key) -> bool {
        let kind = self.selected_declaration().map(|field| field.kind);
        let takes_digits = !matches!(
            kind,
            Some(Kind::Table(_) | Kind::Choice(_) | Kind::Flag | Kind::File)
        );
        let is_in_form = self.focus == Focus::Form && self.browser.is_none();
        let starts = |letter: &char| {
            (takes_digits && (letter.is_ascii_digit() || *letter == '.'))
                || (letter.is_alphabetic() && self.is_on_words())
        };
        let first = key.letter().filter(|letter| is_in_form && starts(letter));
        self.form.edit = first.map(|letter| Line::new(&letter.to_string()));
        first.is_some()
    }

    pub(super) fn press_in_edit(&mut self, key: Key, command: Option<Command>) -> Refusable {
        if self.form.edit.as_mut().is_some_and(|line| line.press(key)) {
            return Ok(());
        }
        match (command, key.code) {
            (Some(Command::Back), _) => self.form.edit = None,
            (Some(Command::Accept), _) => {
                // Along a new row, Enter goes on to the next cell.
                let was_empty = self
                    .form
                    .address()
                    .is_some_and(|address| self.draft().text(address).is_none());
                self.commit_edit()?;
                self.form
                    .move_across(&self.desk.work.draft, isize::from(was_empty));
            }
            (Some(command @ (Command::Up | Command::Down)), _) => {
                self.commit_edit()?;
                self.steer_form(command)?;
            }
            (_, KeyCode::Tab | KeyCode::BackTab) => {
                self.commit_edit()?;
                let steps = if key.code == KeyCode::Tab { 1 } else { -1 };
                match self.form.grid {
                    Some(_) => self.form.move_across(&self.desk.work.draft, steps),
                    None => self.form.move_down(&self.desk.work.draft, steps),
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Even a bad value is taken, so that nothing typed is lost; the form then marks it.
    pub(super) fn commit_edit(&mut self) -> Refusable {
        self.form
            .edit
            .take()
            .map_or(Ok(()), |line| self.set_selected(line.text()))
    }

    fn set_selected(&mut self, text: &str) -> Refusable {
        self.form.grain = None;
        let text = text.trim();
        match self.form.address() {
            Some(address)
                if text.is_empty()
                    && address.place != Place::Whole
                    && self.draft().text(address).is_none() =>
            {
                Ok(())
            }
            Some(address) => self.edit(|draft| draft.set(address, text)),
            None => self.edit(|draft| {
                draft.name = (!text.is_empty()).then(|| text.to_owned());
                Ok(())
            }),
        }
    }

    pub(super) fn nudge(&mut self, step: Step) -> Refusable {
        let (Some(field), Some(address)) = (self.selected_declaration(), self.form.address())
        else {
            return Err("The name has no steps; press Enter to edit it.".to_owned());
        };
        let label = self.label_of(address);
        let mut grain = self
            .form
            .grain
            .filter(|(last, _)| *last == address)
            .map(|(_, grain)| grain);
        let text = match (self.value_in_effect(&field, address), field.kind) {
            (Some(text), _) => nudged(&field, &text, step, &mut grain)
                .map_err(|reason| format!("{label}: {reason}"))?,
            (None, Kind::Choice([first, ..])) => (*first).to_owned(),
            (None, _) => {
                return Err(format!(
                    "{label} has no single value to step; press Enter to edit it."
                ));
            }
        };
        self.form.grain = grain.map(|grain| (address, grain));
        self.edit(|draft| draft.set(address, &text))?;
        if self.panes.form.is_empty() {
            self.tell(format!("{label}: {text}"));
        }
        Ok(())
    }

    /// The value as typed, or its default, or the figure that the design found in its place.
    pub(super) fn value_in_effect(&self, field: &Field, address: Address) -> Option<String> {
        let found = || {
            let figure = self
                .outcome
                .report
                .as_ref()?
                .figure(field.key)
                .filter(|_| address.place == Place::Whole)?;
            figure
                .value
                .number()
                .map(|_| figure.value.print(&figure.unit, 4))
        };
        match (field.kind, field.presence) {
            (Kind::Table(_) | Kind::List(..), _) => None,
            (_, Presence::Default(text)) => self.draft().text(address).or(Some(text.to_owned())),
            _ => self.draft().text(address).or_else(found),
        }
    }

    pub(super) fn paste(&mut self, text: &str) -> Refusable {
        let is_many = text.trim().contains(['\n', '\r', '\t']);
        let is_for_whole_field = is_many || (self.form.grid.is_none() && self.form.edit.is_none());
        match (
            &mut self.popup,
            self.form.selected.filter(|_| is_for_whole_field),
        ) {
            (Some(Popup::Prompt(prompt)), _) => prompt.line.paste(text),
            (Some(Popup::Picker(picker)), _) => {
                picker.filter.paste(text);
                picker.selected = 0;
            }
            (Some(Popup::Help { .. }), _) => {}
            _ if self.focus != Focus::Form || self.browser.is_some() => {
                return Err("Go to the form to paste.".to_owned());
            }
            (
                _,
                Some(
                    field @ Field {
                        kind: Kind::Table(_),
                        ..
                    },
                ),
            ) => self.paste_rows(field, text)?,
            (
                _,
                Some(
                    field @ Field {
                        kind: Kind::List(..),
                        ..
                    },
                ),
            ) => {
                self.form.edit = None;
                self.edit(|draft| draft.set(field.address(), text))?;
            }
            _ => self.form.edit.get_or_insert_default().paste(text),
        }
        Ok(())
    }
}
