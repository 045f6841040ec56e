//! The studies of a design, which run beside it: the yield and goal seek, and the state of a sweep.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use super::Refusable;
use crate::console::CRASHED;
use crate::console::app::{App, Focus};
use crate::console::event_loop::Event;
use crate::console::keys::Command;
use crate::console::lane::Lane;
use crate::console::state::{Choice, Content, Item, Picker, Prompt, Swept, Tab, sure_choice};
use crate::model::{Cell, Draft, Failure, Kind, Report};
use crate::study::{self, Goal, YieldOptions};
use crate::units::NUMBER;

enum Finding {
    Yield(Report),
    Goal(Draft, String),
}

pub(in crate::console) struct Studies {
    pub sweep: Option<Swept>,
    yield_report: Option<Arc<Report>>,
    yield_options: YieldOptions,
    lane: Lane<Result<Finding, Failure>>,
    /// What the lane is doing, and since when.
    task: (&'static str, Instant),
}

impl Studies {
    pub fn new(events: &Sender<Event>) -> Self {
        Self {
            sweep: None,
            yield_report: None,
            yield_options: YieldOptions::default(),
            lane: Lane::new(events),
            task: ("", Instant::now()),
        }
    }

    pub fn close(&mut self) {
        self.lane.abandon();
        (self.sweep, self.yield_report) = (None, None);
    }

    /// After an edit a sweep runs again, and the other studies no longer hold.
    pub fn follow(&mut self, draft: &Draft) {
        let sweep = self.sweep.take();
        self.close();
        self.sweep = sweep.and_then(|mut sweep| sweep.rerun(draft).is_ok().then_some(sweep));
    }

    pub fn is_running(&self) -> bool {
        self.lane.is_busy()
            || self
                .sweep
                .as_ref()
                .is_some_and(|sweep| sweep.runner.is_busy())
    }

    /// Whether the tabs need to be made again.
    pub fn take_change(&mut self) -> bool {
        self.sweep
            .as_mut()
            .is_some_and(|sweep| std::mem::take(&mut sweep.has_changed))
    }

    pub fn tabs(&self) -> Vec<Tab> {
        let mut tabs: Vec<Tab> = self.sweep.iter().flat_map(Swept::tabs).collect();
        if let Some(report) = &self.yield_report {
            let mut own = Tab::all_of(report, None);
            own.sort_by_key(|tab| !matches!(tab.content, Content::Summary(_)));
            tabs.extend(own.into_iter().map(|tab| {
                let title = match tab.content {
                    Content::Summary(_) => "Yield".to_owned(),
                    Content::Chart(_) => format!("{} spread", tab.title),
                    _ => tab.title,
                };
                Tab {
                    key: format!("yield/{}", tab.key),
                    title,
                    content: tab.content,
                }
            }));
        }
        tabs
    }
}

impl App {
    pub fn study_progress(&self) -> Option<String> {
        let sweep = self
            .studies
            .sweep
            .as_ref()
            .and_then(|sweep| Some((("Sweep", sweep.started), sweep.runner.progress()?)));
        let own = self
            .studies
            .lane
            .progress()
            .map(|share| (self.studies.task, share));
        let Some(((task, started), share)) = own.or(sweep) else {
            return self.chores.is_busy().then(|| "Writing…".to_owned());
        };
        let (left, stop) = (
            study::time_left(started.elapsed(), share),
            self.settings.keymap.first_key(Command::Back),
        );
        Some(format!(
            "{task}: {:.0} %  {left}  {stop} stops it",
            100.0 * share
        ))
    }

    /// What has finished is kept.
    pub(super) fn stop_studies(&mut self) {
        self.studies.lane.cancel();
        self.studies
            .sweep
            .iter()
            .for_each(|sweep| sweep.runner.cancel());
        self.tell("Stopped; what had finished is kept.");
    }

    pub(super) fn receive_studies(&mut self) {
        let sweep_crashed = self.studies.sweep.as_mut().is_some_and(Swept::receive);
        let mut news = self.studies.lane.news();
        if news.crashed || sweep_crashed {
            self.complain(CRASHED);
        }
        let Some(finding) = news.items.pop() else {
            return;
        };
        self.studies.lane.abandon();
        match finding {
            Ok(Finding::Yield(report)) => {
                self.studies.yield_report = Some(Arc::new(report));
                "yield/summary".clone_into(&mut self.results.wanted);
                self.refresh_tabs();
            }
            Ok(Finding::Goal(found, sentence)) => {
                self.adopt(found);
                self.tell(format!(
                    "{sentence} It is now in the form; {} goes back.",
                    self.settings.keymap.first_key(Command::Undo)
                ));
            }
            Err(Failure::Cancelled) => {}
            Err(failure) => {
                if let Failure::Input(problems) = &failure {
                    problems
                        .iter()
                        .filter_map(|problem| problem.address)
                        .take(1)
                        .for_each(|address| self.form.select(address));
                    self.focus_on(Focus::Form);
                }
                self.complain(failure.to_string());
            }
        }
    }

    /// Makes a draft that a study found the design, as one step of undo.
    pub(super) fn adopt(&mut self, draft: Draft) {
        self.studies.close();
        self.desk.replace(crate::console::state::Work {
            draft,
            ..self.desk.work.clone()
        });
        self.redesign();
        self.refresh_tabs();
    }

    pub(super) fn run_yield(&mut self) -> Refusable {
        let (report, options) = (self.fresh_report()?, self.studies.yield_options);
        self.studies.task = ("Yield", Instant::now());
        self.studies.lane.start(move |control, reporter| {
            reporter.send(study::estimate_yield(&report, options, control).map(Finding::Yield))
        });
        Ok(())
    }

    pub(super) fn ask_trials(&mut self) {
        let present = self.studies.yield_options.trials.to_string();
        self.show_prompt(Prompt::new(
            "Yield",
            "How many copies to build, like 100k.",
            &present,
            |app, typed| {
                app.studies.yield_options.trials = NUMBER
                    .parse(typed)
                    .map_err(|error| format!("\"{typed}\" {error}"))?
                    as usize;
                app.run_yield()
            },
        ));
    }

    pub(super) fn pick_goal(&mut self) -> Refusable {
        let is_number = self
            .selected_declaration()
            .is_some_and(|field| matches!(field.kind, Kind::Quantity(..) | Kind::Count(_)));
        let address = self
            .form
            .address()
            .filter(|_| is_number)
            .ok_or("Select a number in the form to seek its value.")?;
        let report = self.fresh_report()?;
        let goal = Goal {
            vary: address.to_string(),
            ..Goal::default()
        };
        let seeking = |goal: Goal| sure_choice(move |app| app.seek(goal.clone()));
        let mut items: Vec<Item<Choice>> = Vec::new();
        items.extend(
            report
                .verdict
                .as_ref()
                .map(|_| Item::new("the verdict flips", "", seeking(goal.clone()))),
        );
        for figure in report
            .figures
            .iter()
            .filter(|figure| matches!(figure.value, Cell::Count(_)))
        {
            let keep = vec![format!("{}<={}", figure.key, figure.text())];
            items.push(Item::new(
                format!("{} would pass {}", figure.label, figure.text()),
                "",
                seeking(Goal {
                    keep,
                    ..goal.clone()
                }),
            ));
        }
        for figure in report
            .figures
            .iter()
            .filter(|figure| figure.value.number().is_some())
        {
            let (figure, goal, label) = (
                figure.clone(),
                goal.clone(),
                format!("{} reaches…", figure.label),
            );
            let detail = format!("now {}", figure.text());
            let ask = sure_choice(move |app| {
                let (key, goal) = (figure.key.clone(), goal.clone());
                app.show_prompt(Prompt::new(
                    &format!("Target for {}", figure.label),
                    &format!("It is now {}.", figure.text()),
                    "",
                    move |app, typed| {
                        app.seek(Goal {
                            target: Some(format!("{key}={typed}")),
                            ..goal.clone()
                        });
                        Ok(())
                    },
                ));
            });
            items.push(Item::new(label, detail, ask));
        }
        self.show_picker(Picker::new(
            format!("Change {} until", self.label_of(address)),
            items,
        ));
        Ok(())
    }

    fn seek(&mut self, goal: Goal) {
        let draft = self.draft().clone();
        self.studies.task = ("Goal seek", Instant::now());
        self.studies.lane.start(move |control, reporter| {
            reporter.send(
                study::seek(&draft, &goal, control)
                    .map(|found| Finding::Goal(found.draft, found.sentence)),
            );
        });
    }
}
