//! The console driven by keys, without a terminal.

mod behaviour;
mod robustness;
mod screens;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::{App, first_example};
use super::event_loop::Event;
use super::keys::{COMMANDS, Key, Scope};
use super::look::Environment;
use super::settings::Settings;
use super::view;
use crate::store::Store;
use crate::{manual, methods};

struct Console {
    app: App,
    events: Receiver<Event>,
    area: Rect,
}

fn unicode_terminal() -> Environment {
    Environment {
        term: "xterm-256color".to_owned(),
        locale: "C.UTF-8".to_owned(),
        ..Environment::default()
    }
}

impl Console {
    fn open(home: &Path) -> Self {
        Self::open_on(home, unicode_terminal())
    }

    fn open_on(home: &Path, environment: Environment) -> Self {
        let (sender, events) = mpsc::channel();
        let (settings, faults) = Settings::load(Some(home.to_owned()), environment);
        let mut app = App::new(
            Store::open_at(PathBuf::from(home)),
            settings,
            first_example(methods::first()),
            &sender,
        );
        faults.into_iter().for_each(|fault| app.complain(fault));
        app.begin();
        let mut console = Self {
            app,
            events,
            area: Rect::new(0, 0, 80, 24),
        };
        console.settle();
        console
    }

    /// Waits until every worker is idle.
    fn settle(&mut self) {
        let is_busy = |app: &App| {
            let browser = app
                .browser
                .as_ref()
                .is_some_and(|browser| browser.lane.is_busy() || browser.revisions.lane.is_busy());
            let family = app
                .studies
                .sweep
                .as_ref()
                .is_some_and(|sweep| sweep.designer.is_busy());
            let lanes = [
                app.is_designing(),
                app.pin_designer.is_busy(),
                app.library.history.lane.is_busy(),
                browser,
                family,
            ];
            lanes.contains(&true) || app.studies.is_running() || app.chores.is_busy()
        };
        while is_busy(&self.app) {
            self.app.handle(
                self.events
                    .recv_timeout(Duration::from_secs(120))
                    .expect("a worker hangs"),
            );
        }
        self.app.keep_session();
        self.app.prepare(self.area);
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle();
        self
    }

    /// Presses keys named as in the configuration, apart by spaces.
    fn press(&mut self, names: &str) -> &mut Self {
        names.split(' ').fold(self, |console, name| {
            console.send(Event::Key(Key::named(name).unwrap()))
        })
    }

    /// Types `text` and presses Enter.
    fn enter(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|letter| {
            drop(
                self.app
                    .handle(Event::Key(Key::named(&letter.to_string()).unwrap())),
            )
        });
        self.press("Enter")
    }

    fn go_to(&mut self, key: &str) -> &mut Self {
        self.press(":").enter(&format!("go to the field {key}"))
    }

    fn show(&mut self, title: &str) -> &mut Self {
        self.press("v").enter(title)
    }

    fn value(&self, address: &str) -> Option<String> {
        self.app
            .draft()
            .text(self.app.draft().method.address(address).unwrap())
    }

    fn frame(&mut self) -> Buffer {
        let mut frame = Buffer::empty(self.area);
        self.app.prepare(self.area);
        view::draw(&self.app, &mut frame);
        frame
    }

    fn screen(&mut self) -> String {
        let frame = self.frame();
        let line = |row: Rect| {
            row.positions()
                .map(|position| frame[position].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        frame.area.rows().map(line).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }

    fn quit(self) {
        assert_eq!(self.app.finish(), Vec::<String>::new());
    }
}

#[test]
fn the_manual_lists_the_command_table() {
    let section = |scope: Scope| {
        let row = |index: usize| {
            let entry = &COMMANDS[index];
            let keys: Vec<String> = entry
                .keys
                .split_whitespace()
                .map(|key| format!("`{key}`"))
                .collect();
            format!(
                "| {} | `{}` | {} |\n",
                keys.join(" "),
                entry.name,
                entry.description
            )
        };
        let rows: String = (0..COMMANDS.len())
            .filter(|&index| COMMANDS[index].scope == scope)
            .map(row)
            .collect();
        format!(
            "\n### {}\n\n| Keys | Command | What it does |\n|---|---|---|\n{rows}",
            scope.title()
        )
    };
    manual::check_section(
        "docs/console.md",
        "## Keys",
        &Scope::ALL.map(section).concat(),
    );
}
