//! What the help line and the hint line say in each state.

use crate::console::app::{App, Focus};
use crate::console::keys::Command::{self, *};
use crate::console::state::{Column, Content, Popup};

type Hint = (&'static [Command], &'static str);

const NUDGE: Hint = (&[NudgeUp, NudgeDown], "nudge");
const VIEWS: Hint = (&[PreviousView, NextView], "view");
const PANE: Hint = (&[NextPane], "pane");
const EXPORT: Hint = (&[Export], "export");
const FULL: Hint = (&[FullScreen], "full screen");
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
        (&[Accept], "edit"), NUDGE, VIEWS, PANE, (&[Save], "save"), (&[Export], "export"), (&[PickMethod], "method"),
        (&[Sweep], "sweep"), (&[Yield], "yield"), (&[Undo], "undo"), PALETTE, (&[PickExample], "examples"),
    ];
    pub const GRID: &[Hint] = &[
        (&[Accept], "edit"), NUDGE, (&[AddRow], "add row"), (&[DeleteRow], "delete row"), (&[Sweep], "sweep"),
        (&[Clear], "clear cell"),
    ];
    pub const CHART: &[Hint] = &[
        ZOOM, (&[PanLeft, PanRight], "pan"), (&[Worst], "worst"), RESET, VIEWS, PANE, (&[GoTo], "go to"),
        (&[Peak], "peak"), (&[Notch], "notch"), (&[Delta], "delta"), (&[Pin], "pin"), FULL,
    ];
    pub const LAYOUT: &[Hint] = &[ZOOM, (&[StretchIn, StretchOut], "height"), RESET, VIEWS, PANE, FULL];
    pub const TEXT: &[Hint] = &[(&[Up, Down], "scroll"), VIEWS, PANE, FULL, (&[Copy], "copy"), EXPORT];
    pub const SWEEP: &[Hint] = &[
        (&[Left, Right], "step"), (&[Accept], "adopt"), (&[SweepFigure], "figure"), (&[SweepRange], "range"), VIEWS,
        (&[SweepSecond], "add field"), EXPORT,
    ];
    pub const HISTORY: &[Hint] = &[
        (&[Accept], "recall"), (&[Compare], "compare"), (&[Projects], "projects"), (&[Search], "search"), PANE,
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
        let (hints, last) =
            match (&self.popup, column, self.focus, self.results.tab().map(|tab| &tab.content)) {
                (Some(Popup::Picker(_)), ..) => (lists::PICKER, &[][..]),
                (Some(Popup::Prompt(_)), ..) => (lists::PROMPT, &[][..]),
                (Some(Popup::Help { .. }), ..) => (lists::READING, &[][..]),
                _ if self.form.edit.is_some() => (lists::TYPING, &[][..]),
                (_, Some(Column::Projects), ..) => (lists::PROJECTS, inner),
                (_, Some(Column::Designs), ..) => (lists::DESIGNS, inner),
                (_, Some(Column::Revisions), ..) => (lists::REVISIONS, inner),
                (_, _, Focus::Form, _) if self.form.grid.is_some() => (lists::GRID, inner),
                (_, _, Focus::Form, _) => (lists::FORM, outer),
                (_, _, Focus::History, _) => (lists::HISTORY, outer),
                _ if self.is_on_sweep() => (lists::SWEEP, inner),
                (.., Some(Content::Chart(_))) => (lists::CHART, outer),
                (.., Some(Content::Layout(..))) => (lists::LAYOUT, outer),
                _ => (lists::TEXT, outer),
            };
        let keys = |commands: &[Command]| {
            commands
                .iter()
                .map(|&command| self.settings.keymap.first_key(command))
                .collect::<Vec<_>>()
                .join("/")
        };
        hints.iter().chain(last).map(|&(commands, word)| (keys(commands), word)).collect()
    }

    pub fn help_line(&self) -> String {
        let key = |command| self.settings.keymap.first_key(command);
        if self.browser.is_some() || self.focus == Focus::History {
            let listing = self.browser.as_ref().map_or(&self.library.history, |browser| &browser.revisions);
            let Some(summary) = listing.chosen() else {
                return format!("In the design, {} saves a revision.", key(Save));
            };
            let verdict =
                summary.verdict.as_ref().map(|verdict| format!(", {}", verdict.text())).unwrap_or_default();
            return format!("{}  {}{verdict}  {}", summary.id, summary.method, summary.note);
        }
        match (self.focus, self.results.tab().map(|tab| &tab.content), self.selected_declaration()) {
            (Focus::View, ..) if self.is_on_sweep() => self.sweep_point_line(),
            (Focus::View, Some(Content::Table(table)), _) => {
                let action = table.rows.get(self.results.viewport().row).and_then(|row| row.action.as_ref());
                action.map_or("Left and Right scroll a wide table.".to_owned(), |action| {
                    format!("{}: {}", key(Accept), action.label)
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
            (.., None) => "Revisions saved under one name make up one design.".to_owned(),
        }
    }
}
