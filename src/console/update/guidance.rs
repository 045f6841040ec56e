//! What the help line and the hint line say in each state.

use crate::console::app::{App, Focus};
use crate::console::keys::Command::{self, *};
use crate::console::state::{Column, Content, Popup};

type Hint = (&'static [Command], &'static str);

const NUDGE: Hint = (&[NudgeUp, NudgeDown], "nudge");
const EXPORT: Hint = (&[Export], "export");
const RESET: Hint = (&[ResetView], "reset");
const ZOOM: Hint = (&[ZoomIn, ZoomOut], "zoom");
const DELETE: Hint = (&[Delete], "delete");
const BACK: Hint = (&[Back], "back");
const HELP: Hint = (&[Help], "help");
const PALETTE: Hint = (&[Palette], "commands");

// In each list the most needed come first, since a narrow screen drops those at the end.
#[rustfmt::skip]
mod lists {
    use super::*;

    pub const PICKER: &[Hint] = &[(&[Up, Down], "move"), (&[Accept], "choose"), BACK];
    pub const PROMPT: &[Hint] = &[(&[Accept], "go ahead"), BACK];
    pub const READING: &[Hint] = &[(&[Up, Down], "scroll"), (&[PageDown], "more"), PALETTE, BACK];
    pub const TYPING: &[Hint] = &[(&[Accept], "commit"), (&[Down], "commit and move on"), (&[Back], "cancel")];
    pub const FORM: &[Hint] = &[
        (&[Accept], "edit"), NUDGE, (&[PickMethod], "method"), (&[Sweep], "sweep"), (&[Save], "save"), EXPORT,
        (&[Yield], "yield"), (&[Undo], "undo"), PALETTE, (&[PickExample], "examples"), (&[Projects], "projects"),
    ];
    pub const GRID: &[Hint] = &[
        (&[Accept], "edit"), NUDGE, (&[AddRow], "add row"), (&[DeleteRow], "delete row"), (&[Sweep], "sweep"),
        (&[Clear], "clear cell"),
    ];
    pub const WORDS: &[Hint] = &[(&[Accept], "edit, or just type"), (&[Right], "next cell"), (&[Clear], "clear cell")];
    pub const CHART: &[Hint] = &[
        ZOOM, (&[PanLeft, PanRight], "pan"), (&[Worst], "worst"), RESET, (&[GoTo], "go to"), (&[Delta], "delta"),
        (&[Peak], "peak"), (&[Notch], "notch"), (&[Pin], "pin"), (&[Autoscale], "fit"), (&[ToggleLog], "log"),
    ];
    pub const LAYOUT: &[Hint] = &[ZOOM, (&[StretchIn, StretchOut], "height"), RESET, (&[PanLeft, PanRight], "pan"), EXPORT];
    pub const TEXT: &[Hint] = &[(&[Up, Down], "scroll"), (&[Copy], "copy"), NUDGE, (&[Save], "save"), EXPORT];
    pub const NAVIGATION: &[Hint] = &[
        (&[NextPane], "pane"), (&[PreviousView, NextView], "view"), (&[FullScreen], "full screen"),
    ];
    pub const SWEEP: &[Hint] = &[
        (&[Left, Right], "step"), (&[Accept], "adopt"), (&[SweepFigure], "figure"), (&[SweepRange], "range"),
        (&[SweepSecond], "add field"), EXPORT,
    ];
    pub const HISTORY: &[Hint] = &[
        (&[Accept], "recall"), (&[Compare], "compare"), (&[Projects], "projects"), (&[Search], "search"),
        (&[PinRevision], "pin"), (&[Rename], "note"), DELETE, (&[Mark], "mark"),
    ];
    pub const PROJECTS: &[Hint] = &[
        (&[Accept], "use"), (&[Create], "new"), (&[Rename], "rename"), DELETE, (&[ExportProject], "export"),
        (&[ImportProject], "import"), (&[Duplicate], "copy"), (&[Filter], "search"),
    ];
    pub const DESIGNS: &[Hint] = &[
        (&[Accept], "open"), (&[Create], "new"), (&[Rename], "rename"), (&[Duplicate], "copy"), DELETE,
        (&[Filter], "search"),
    ];
    pub const REVISIONS: &[Hint] = &[
        (&[Accept], "recall"), (&[Mark], "mark"), (&[Compare], "compare"), (&[Rename], "note"), DELETE,
        (&[PinRevision], "pin"), (&[Filter], "search"),
    ];
}

impl App {
    /// Keys and their words; the last two are shown on any screen.
    pub fn hints(&self) -> Vec<(String, &'static str)> {
        let (inner, outer): (&[Hint], &[Hint]) = (&[HELP, BACK], &[HELP, (&[Quit], "quit")]);
        let column = self.browser.as_ref().map(|browser| browser.column);
        let (hints, last) = match (
            &self.popup,
            column,
            self.focus,
            self.results.tab().map(|tab| &tab.content),
        ) {
            (Some(Popup::Picker(_)), ..) => (lists::PICKER, &[][..]),
            (Some(Popup::Prompt(_)), ..) => (lists::PROMPT, &[][..]),
            (Some(Popup::Help { .. }), ..) => (lists::READING, &[][..]),
            _ if self.form.edit.is_some() => (lists::TYPING, &[][..]),
            (_, Some(Column::Projects), ..) => (lists::PROJECTS, inner),
            (_, Some(Column::Designs), ..) => (lists::DESIGNS, inner),
            (_, Some(Column::Revisions), ..) => (lists::REVISIONS, inner),
            (_, _, Focus::Form, _) if self.is_on_words() => (lists::WORDS, inner),
            (_, _, Focus::Form, _) if self.form.grid.is_some() => (lists::GRID, inner),
            (_, _, Focus::Form, _) => (lists::FORM, outer),
            (_, _, Focus::History, _) => (lists::HISTORY, outer),
            _ if self.is_on_sweep() => (lists::SWEEP, inner),
            (.., Some(Content::Chart(_))) => (lists::CHART, outer),
            (.., Some(Content::Layout(..))) => (lists::LAYOUT, outer),
            _ => (lists::TEXT, outer),
        };
        hints
            .iter()
            .chain(last)
            .map(|hint| self.spelt(hint))
            .collect()
    }

    /// The keys that lead from view to view, for the view's own border.
    pub fn navigation_hints(&self) -> String {
        lists::NAVIGATION
            .iter()
            .map(|hint| self.spelt(hint))
            .map(|(keys, word)| format!(" {keys} {word} "))
            .collect()
    }

    fn spelt(&self, &(commands, word): &Hint) -> (String, &'static str) {
        let keys: Vec<String> = commands
            .iter()
            .map(|&command| self.settings.keymap.first_key(command))
            .collect();
        (keys.join("/"), word)
    }

    pub fn help_line(&self) -> String {
        let key = |command| self.settings.keymap.first_key(command);
        if self.browser.is_some() || self.focus == Focus::History {
            let listing = self
                .browser
                .as_ref()
                .map_or(&self.library.history, |browser| &browser.revisions);
            let Some(summary) = listing.chosen() else {
                return format!("In the design, {} saves a revision.", key(Save));
            };
            let verdict = summary
                .verdict
                .as_ref()
                .map(|verdict| format!(", {}", verdict.text()))
                .unwrap_or_default();
            return format!(
                "{}  {}{verdict}  {}",
                summary.id, summary.method, summary.note
            );
        }
        match (
            self.focus,
            self.results.tab().map(|tab| &tab.content),
            self.selected_declaration(),
        ) {
            (Focus::View, ..) if self.is_on_sweep() => self.sweep_point_line(),
            (Focus::View, Some(Content::Table(table)), _) => {
                // The row in full, since its cells may have been cut to fit.
                table
                    .rows
                    .get(self.results.viewport().row)
                    .map_or_else(String::new, |row| {
                        let action = row
                            .action
                            .as_ref()
                            .map(|action| format!("{}: {}.", key(Accept), action.label));
                        action
                            .into_iter()
                            .chain(table.print_row(row))
                            .collect::<Vec<_>>()
                            .join("  ")
                    })
            }
            (Focus::View, Some(Content::Chart(_)), _) => {
                "Left and Right move the cursor; Up and Down move the view.".to_owned()
            }
            (Focus::View, ..) => self.draft().method.summary.to_owned(),
            (.., Some(column)) if column.help.is_empty() => {
                self.form.selected.map_or("", |table| table.help).to_owned()
            }
            (.., Some(field)) => field.help.to_owned(),
            (.., None) => {
                format!(
                    "{} edits the name. Revisions saved under one name make up one design.",
                    key(Accept)
                )
            }
        }
    }
}
