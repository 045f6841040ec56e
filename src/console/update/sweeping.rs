//! Starting a sweep and stepping through it.

use super::{Refusable, steps_down};
use crate::console::app::{App, Focus};
use crate::console::keys::Command;
use crate::console::state::{
    Content, FIGURE_TAB, Item, Picker, Prompt, Swept, choice, sure_choice,
};
use crate::model::{Address, Kind};
use crate::study;

/// Parts the variables of a sweep where they are typed on one line.
const AND: &str = " & ";

/// A view narrower than this has room for only a few curves.
const WIDE_VIEW: u16 = 80;

impl App {
    pub fn is_on_sweep(&self) -> bool {
        self.results
            .tab()
            .is_some_and(|tab| tab.family() == Some("sweep"))
    }

    fn sweep_on_show(&self) -> Option<&Swept> {
        self.studies.sweep.as_ref().filter(|_| self.is_on_sweep())
    }

    /// Sweeps the selected value over the range saved for it, or else a proposed one.
    pub(super) fn sweep_field(&mut self, as_second: bool) -> Refusable {
        let (Some(field), Some(address)) = (self.selected_declaration(), self.form.address())
        else {
            return Err("Select a number or a choice to sweep.".to_owned());
        };
        let is_of_field =
            |variable: &&String| variable.split('=').next() == Some(&address.to_string());
        let mut seeded = self.draft().clone();
        if let Some(text) = self.value_in_effect(&field, address) {
            seeded
                .set(address, &text)
                .map_err(|problem| problem.to_string())?;
        }
        let variable = match seeded.sweep.iter().find(is_of_field) {
            Some(saved) => saved.clone(),
            None => study::propose(&seeded, address)
                .map_err(|problem| format!("{}: {}", self.label_of(address), problem.message))?,
        };
        let first = seeded
            .sweep
            .iter()
            .find(|variable| as_second && !is_of_field(variable))
            .cloned();
        if as_second && first.is_none() {
            return self.pick_second_field(address);
        }
        self.start_sweep(first.into_iter().chain([variable]).collect())
    }

    /// Asks which field to sweep beside the one at `first`.
    fn pick_second_field(&mut self, first: Address) -> Refusable {
        if self.draft().sweep.is_empty() {
            return Err(format!(
                "Sweep one field with {} first.",
                self.settings.keymap.first_key(Command::Sweep)
            ));
        }
        let addresses = self.form.fields.iter().flat_map(|field| match field.kind {
            Kind::Table(columns) => {
                let rows = 0..self.draft().rows(field.key).len();
                let cells = rows.flat_map(|row| columns.iter().map(move |column| (row, column)));
                let numbers = cells.filter(|(_, column)| !matches!(column.kind, Kind::Text));
                numbers
                    .map(|(row, column)| field.cell(row, column))
                    .collect()
            }
            Kind::List(..) | Kind::Text | Kind::File => Vec::new(),
            _ => vec![field.address()],
        });
        let items: Vec<_> = addresses
            .filter(|&address| address != first)
            .map(|address| {
                let add = choice(move |app| {
                    app.form.select(address);
                    app.sweep_field(true)
                });
                Item::new(
                    self.label_of(address),
                    self.draft().text(address).unwrap_or_default(),
                    add,
                )
            })
            .collect();
        self.show_picker(Picker::new("Second field to sweep", items));
        Ok(())
    }

    pub(super) fn sweep_as_saved(&mut self) -> Refusable {
        match self.draft().sweep.clone() {
            none if none.is_empty() => Err(format!(
                "This design has no sweep; {} on a field starts one.",
                self.settings.keymap.first_key(Command::Sweep)
            )),
            variables => self.start_sweep(variables),
        }
    }

    fn start_sweep(&mut self, variables: Vec<String>) -> Refusable {
        let mut draft = self.draft().clone();
        draft.sweep = variables;
        let family_size = if self.panes.view.width < WIDE_VIEW {
            3
        } else {
            5
        };
        let mut sweep = Swept::start(&draft, family_size, &self.events, |address| {
            self.label_of(address)
        })?;
        let earlier = self.studies.sweep.take();
        sweep.figure = earlier.as_ref().and_then(|earlier| earlier.figure.clone());
        let shown = self
            .results
            .wanted
            .strip_prefix("chart.")
            .map(str::to_owned);
        sweep.chart_key = shown
            .or(earlier.map(|earlier| earlier.chart_key.clone()))
            .unwrap_or_default();
        self.desk.amend(|work| work.draft = draft);
        self.studies.sweep = Some(sweep);
        self.results.reset_viewports("sweep/");
        FIGURE_TAB.clone_into(&mut self.results.wanted);
        self.focus_on(Focus::View);
        self.refresh_tabs();
        Ok(())
    }

    pub(super) fn ask_sweep_range(&mut self) {
        let help = "KEY=FROM..TO:COUNT, with :log for equal ratios, or KEY=A,B,C. Join two with &.";
        self.show_prompt(Prompt::new(
            "Sweep",
            help,
            &self.draft().sweep.join(AND),
            |app, typed| {
                app.start_sweep(
                    typed
                        .split(AND.trim())
                        .map(|variable| variable.trim().to_owned())
                        .collect(),
                )
            },
        ));
    }

    pub(super) fn pick_sweep_figure(&mut self) {
        let Some(sweep) = &self.studies.sweep else {
            return;
        };
        let items = sweep.figures().into_iter().map(|figure| {
            let key = figure.key.clone();
            let show = sure_choice(move |app| {
                if let Some(sweep) = &mut app.studies.sweep {
                    (sweep.figure, sweep.has_changed) = (Some(key.clone()), true);
                }
                app.results.reset_viewports(FIGURE_TAB);
                FIGURE_TAB.clone_into(&mut app.results.wanted);
            });
            Item::new(&figure.label, figure.unit.tick_symbol(), show)
        });
        let picker = Picker::new("Figure to plot", items)
            .starting_at(sweep.plotted().map_or("", |figure| &figure.label));
        self.show_picker(picker);
    }

    pub(super) fn steer_sweep(&mut self, command: Command) -> Refusable {
        let is_table = matches!(
            self.results.tab().map(|tab| &tab.content),
            Some(Content::Table(_))
        );
        let Some(sweep) = &mut self.studies.sweep else {
            return Ok(());
        };
        let last_variable = sweep.sweep.variables().len() - 1;
        match (command, steps_down(command)) {
            (Command::Accept, _) => {
                let (draft, place) = (
                    sweep
                        .sweep
                        .draft_at(sweep.selected)
                        .map_err(|problem| problem.to_string())?,
                    sweep.place_text(),
                );
                self.results.wanted = format!("chart.{}", sweep.chart_key);
                self.adopt(draft);
                self.focus_on(Focus::Form);
                self.tell(format!(
                    "Adopted {place}; {} goes back.",
                    self.settings.keymap.first_key(Command::Undo)
                ));
            }
            (_, Some(steps)) if is_table => {
                sweep.select(sweep.selected.saturating_add_signed(steps))
            }
            (Command::Left, _) => sweep.step(0, -1),
            (Command::Right, _) => sweep.step(0, 1),
            (Command::Up | Command::Down, Some(steps)) => sweep.step(last_variable, -steps),
            (_, Some(steps)) => sweep.step(0, steps),
            _ => {}
        }
        Ok(())
    }

    /// On the chart of a figure, the cursor is the selected point.
    pub fn sweep_cursor(&self) -> Option<f64> {
        let sweep = self
            .sweep_on_show()
            .filter(|_| self.results.wanted == FIGURE_TAB)?;
        Some(sweep.position(0, sweep.sweep.steps(sweep.selected)[0]))
    }

    pub(super) fn follow_cursor_in_sweep(&mut self) {
        let cursor = self
            .results
            .viewport()
            .cursor
            .filter(|_| self.sweep_cursor().is_some());
        if let (Some(x), Some(sweep)) = (cursor, &mut self.studies.sweep) {
            sweep.select(sweep.nearest_step(0, x));
        }
    }

    pub(super) fn sweep_row(&self) -> Option<usize> {
        self.sweep_on_show().map(|sweep| sweep.selected)
    }

    pub(super) fn sweep_point_line(&self) -> String {
        let Some(sweep) = self.sweep_on_show() else {
            return String::new();
        };
        let outcome = match sweep.point() {
            None => "not computed".to_owned(),
            Some(point) if point.message.starts_with(point.status.word()) => point.message.clone(),
            Some(point) => format!("{}  {}", point.status.word(), point.message),
        };
        format!("{}: {outcome}", sweep.place_text())
    }
}
