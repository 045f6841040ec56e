//! How events change the state, a file per kind of work.

mod browsing;
mod design;
mod editing;
mod files;
mod guidance;
mod history;
mod menus;
mod popups;
mod prepare;
mod rows;
mod studies;
mod sweeping;
mod viewing;

use std::time::Duration;

pub(super) use files::read_work;
pub(super) use studies::Studies;

use super::app::{App, Focus};
use super::event_loop::{Event, Request};
use super::keys::{Command, Key, Scope};
use super::state::{Popup, Step};

/// What a command says when it cannot be carried out.
type Refusable = Result<(), String>;

const PAGE: isize = 10;
const ALL_THE_WAY: isize = isize::MAX / 2;

/// How far down a command moves a selection, if it is one that does.
fn steps_down(command: Command) -> Option<isize> {
    Some(match command {
        Command::Up => -1,
        Command::Down => 1,
        Command::PageUp => -PAGE,
        Command::PageDown => PAGE,
        Command::First => -ALL_THE_WAY,
        Command::Last => ALL_THE_WAY,
        _ => return None,
    })
}

impl App {
    pub fn handle(&mut self, event: Event) -> Option<Request> {
        if matches!(event, Event::Key(_) | Event::Paste(_)) {
            self.notice = None;
        }
        let done = match event {
            Event::Key(key) => self.press(key),
            Event::Paste(text) => self.paste(&text),
            Event::Wake => {
                self.receive();
                Ok(())
            }
            Event::Reclaim => return Some(Request::Reclaim),
            Event::Suspend => return Some(Request::Suspend),
            Event::Leave => self.perform(Command::Quit),
        };
        if let Err(reason) = done {
            self.complain(reason);
        }
        self.request.take()
    }

    /// Takes in whatever the workers have finished.
    fn receive(&mut self) {
        self.receive_design(Duration::ZERO);
        self.receive_pin();
        self.receive_studies();
        self.receive_listings();
        while let Some(finished) = self.chores.finished(false) {
            match finished {
                Ok(sequel) => sequel(self),
                Err(fault) => self.complain(fault),
            }
        }
        if let Some(fault) = self.keeper.as_ref().and_then(|keeper| keeper.fault()) {
            self.complain(format!("The session is not being kept: {fault}"));
        }
    }

    /// The scopes whose keys work now, the narrowest first.
    pub fn scopes(&self) -> Vec<Scope> {
        let mut scopes = match self.focus {
            _ if self.browser.is_some() => {
                return vec![Scope::Projects, Scope::History, Scope::Everywhere];
            }
            Focus::Form if self.form.grid.is_some() => vec![Scope::Table, Scope::Form],
            Focus::Form => vec![Scope::Form],
            Focus::View => Vec::new(),
            Focus::History => vec![Scope::History],
        };
        scopes.extend(self.is_on_sweep().then_some(Scope::Sweep));
        scopes.push(Scope::Design);
        // A chart's keys work from the form too, so that tuning needs no change of pane.
        scopes.extend(
            self.results
                .tab()
                .and_then(|tab| tab.chart())
                .map(|_| Scope::Chart),
        );
        scopes.push(Scope::Everywhere);
        scopes
    }

    fn press(&mut self, key: Key) -> Refusable {
        let general = self.settings.keymap.command(key, &[Scope::Everywhere]);
        if let Some(command @ (Command::Quit | Command::Suspend | Command::Repaint)) =
            general.filter(|_| key.control)
        {
            return self.perform(command);
        }
        if let Some(popup) = self.popup.take() {
            return self.press_in_popup(popup, key, general);
        }
        if self.form.edit.is_some() {
            return self.press_in_edit(key, general);
        }
        if self.starts_edit(key) {
            return Ok(());
        }
        self.settings
            .keymap
            .command(key, &self.scopes())
            .map_or(Ok(()), |command| self.perform(command))
    }

    fn perform(&mut self, command: Command) -> Refusable {
        let step = |up, coarse| Step { up, coarse };
        match command {
            Command::Quit => self.request = Some(Request::Leave),
            Command::Suspend => self.request = Some(Request::Suspend),
            Command::Repaint => self.request = Some(Request::Reclaim),
            Command::Help => self.popup = Some(Popup::Help { top: 0 }),
            Command::Palette => self.pick_command(),
            _ if self.browser.is_some() => self.browse(command)?,
            Command::Back => self.back_out(),
            Command::NextPane => self.turn_focus(1),
            Command::PreviousPane => self.turn_focus(2),
            Command::NextView => self.results.turn(1),
            Command::PreviousView => self.results.turn(-1),
            Command::PickView => self.pick_view(),
            Command::FullScreen if self.results.is_full_screen => self.focus_on(Focus::Form),
            Command::FullScreen => (self.results.is_full_screen, self.focus) = (true, Focus::View),
            Command::NudgeUp => self.nudge(step(true, false))?,
            Command::NudgeDown => self.nudge(step(false, false))?,
            Command::CoarseUp => self.nudge(step(true, true))?,
            Command::CoarseDown => self.nudge(step(false, true))?,
            Command::Undo => self.retrace(true)?,
            Command::Redo => self.retrace(false)?,
            Command::Recompute => self.recompute(),
            Command::PickMethod => self.pick_method(),
            Command::PickExample => self.pick_example(),
            Command::PickTheme => self.pick_theme(),
            Command::PickGlyphs => self.pick_glyphs(),
            Command::Recover => self.pick_draft_of_other_session()?,
            Command::Save => self.save("")?,
            Command::SaveWithNote => self.ask_note(),
            Command::Export => self.pick_export()?,
            Command::Copy => self.copy_view()?,
            Command::Open => self.ask_file_to_open(),
            Command::Write => self.ask_file_to_write(),
            Command::Pin => self.toggle_pin()?,
            Command::Sweep => self.sweep_field(false)?,
            Command::SweepSecond => self.sweep_field(true)?,
            Command::SweepSaved => self.sweep_as_saved()?,
            Command::SweepFigure => self.pick_sweep_figure(),
            Command::SweepRange => self.ask_sweep_range(),
            Command::Seek => self.pick_goal()?,
            Command::Yield => self.run_yield()?,
            Command::YieldTrials => self.ask_trials(),
            Command::Projects => self.open_browser(None)?,
            Command::Search => self.ask_search(),
            _ if command.entry().scope == Scope::Chart => self.steer_chart(command)?,
            _ => match self.focus {
                Focus::Form => self.steer_form(command)?,
                Focus::View => self.steer_view(command)?,
                Focus::History => self.steer_history(command)?,
            },
        }
        Ok(())
    }

    fn focus_on(&mut self, focus: Focus) {
        self.results.is_full_screen &= focus == Focus::View;
        self.focus = focus;
    }

    fn turn_focus(&mut self, steps: usize) {
        self.focus_on(
            [Focus::Form, Focus::View, Focus::History][(self.focus as usize + steps) % 3],
        );
    }

    /// Leaves the innermost thing that is open or running.
    fn back_out(&mut self) {
        if self.studies.is_running() {
            self.stop_studies();
        } else if self.focus != Focus::Form {
            self.focus_on(Focus::Form);
        } else if self.form.grid.is_some() {
            self.form.grid = None;
        } else if self.is_designing() {
            self.stop_design();
        } else {
            self.studies.close();
            self.comparison.clear();
            self.refresh_tabs();
        }
    }
}
