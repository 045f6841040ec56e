//! The full-screen console. It knows no method by name: all it shows comes from fields and reports.

mod app;
mod chores;
mod event_loop;
mod keys;
mod lane;
mod look;
mod session;
mod settings;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod update;
mod view;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::mpsc;

use app::{App, first_example};
use look::{Depth, Environment};
use settings::Settings;
use terminal::Terminal;

use crate::methods;
use crate::store::{self, Store};

const CRASHED: &str = "This could not be done because of a fault in passband; your work is unchanged. Please report the design that caused it.";

const WITHOUT_TERMINAL: &str =
    "the console needs a terminal (over SSH, use ssh -t). Without one, use:
  passband methods             list the methods
  passband new lc > my.toml    write a design file to edit
  passband run my.toml         design and report
  passband --help              all the commands";

/// Opens the console on the last session or on `file`, with `KEY=VALUE` overrides applied.
pub(crate) fn run(file: Option<&Path>, overrides: &[String]) -> Result<(), String> {
    let environment = Environment::of_process();
    let has_keyboard = io::stdin().is_terminal() || file == Some(Path::new("-"));
    if !has_keyboard || !io::stdout().is_terminal() || environment.term == "dumb" {
        return Err(WITHOUT_TERMINAL.to_owned());
    }
    let depth = Depth::of(&environment);
    let (settings, faults) = Settings::load(store::config_dir(), environment);
    let (sender, events) = mpsc::channel();
    let mut app = App::new(
        Store::open(),
        settings,
        first_example(methods::first()),
        &sender,
    );
    if !faults.is_empty() {
        app.complain(faults.join("\n"));
    }
    if file.is_some() || !overrides.is_empty() {
        let mut work = match file {
            Some(path) => update::read_work(path, |doubt| app.complain(doubt))?,
            None => app.desk.work.clone(),
        };
        for setting in overrides {
            methods::apply_override(&mut work.draft, setting)
                .map_err(|problem| problem.to_string())?;
        }
        app.open(work);
    }
    app.begin();
    let shown = Terminal::open(depth, &sender)
        .and_then(|mut terminal| event_loop::run(&mut app, &mut terminal, &events));
    let mut faults = app.finish();
    faults.extend(
        shown
            .err()
            .map(|error| format!("the terminal failed: {error}")),
    );
    if faults.is_empty() {
        Ok(())
    } else {
        Err(faults.join("\n"))
    }
}
