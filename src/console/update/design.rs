//! Changing the draft, and computing its result off the drawing thread.

use std::sync::Arc;
use std::time::Duration;

use super::Refusable;
use crate::console::CRASHED;
use crate::console::app::{App, Focus};
use crate::console::state::{Outcome, Pin, Tab, Work};
use crate::methods;
use crate::model::{Action, Draft, Failure, Problem, Report, Warning, WarningKind};
use crate::store;

/// How long a command that needs the result waits for it; too short to feel.
const PATIENCE: Duration = Duration::from_millis(60);
const SHOWN_AS_SAVED: &str =
    "These are the saved values; :recompute shows the new ones, with their charts.";

/// What was saved, if computing it again gives something else: a board may have been built from it.
fn as_saved(fresh: Result<Report, Failure>, mut saved: Report) -> Result<Report, Failure> {
    let difference = match &fresh {
        Ok(report) => store::drift(&saved, report),
        Err(Failure::Cancelled) => None,
        Err(failure) => Some(format!("Recomputing now fails: {failure}.")),
    };
    let Some(difference) = difference else {
        return fresh;
    };
    let warning = Warning::new(format!("{difference} {SHOWN_AS_SAVED}"));
    saved
        .warnings
        .push_front(warning.of_kind(WarningKind::ShownAsSaved));
    Ok(saved)
}

impl App {
    /// Changes the draft as one step of undo.
    pub(super) fn edit(
        &mut self,
        change: impl FnOnce(&mut Draft) -> Result<(), Problem>,
    ) -> Refusable {
        let mut work = self.desk.work.clone();
        change(&mut work.draft).map_err(|problem| problem.to_string())?;
        if work != self.desk.work {
            self.desk.replace(work);
            self.redesign();
        }
        Ok(())
    }

    /// Puts another design on the screen; undo brings the present one back.
    pub fn open(&mut self, work: Work) {
        let method = self.draft().method;
        self.desk.replace(work);
        self.start_afresh(self.draft().method != method);
        self.redesign();
    }

    fn start_afresh(&mut self, is_new_method: bool) {
        self.outcome = Outcome::default();
        self.studies.close();
        self.results.reset_viewports("");
        self.form.refresh(&self.desk.work.draft);
        if is_new_method {
            self.pin = None;
            self.results.wanted.clear();
            self.form.select_start();
        }
    }

    pub(super) fn retrace(&mut self, backwards: bool) -> Refusable {
        let method = self.draft().method;
        if !(if backwards {
            self.desk.step_back()
        } else {
            self.desk.step_forward()
        }) {
            return Err(format!(
                "Nothing to {}.",
                if backwards { "undo" } else { "redo" }
            ));
        }
        if self.draft().method != method {
            self.start_afresh(true);
        }
        self.redesign();
        Ok(())
    }

    pub(super) fn recompute(&mut self) {
        self.desk.amend(|work| work.saved = None);
        self.redesign();
    }

    pub(super) fn apply(&mut self, action: &Action) -> Refusable {
        if let Some(key) = action.method {
            let mut draft = Draft::new(methods::find(key).map_err(|problem| problem.to_string())?);
            draft.name = Some(format!("{} ({key})", self.draft().title()));
            action
                .apply(&mut draft)
                .map_err(|problem| problem.to_string())?;
            self.open(Work::new(draft));
        } else {
            self.edit(|draft| action.apply(draft))?;
        }
        if let Some(address) = action.then_edit {
            self.focus_on(Focus::Form);
            self.form.select(address);
            self.begin_edit();
        }
        Ok(())
    }

    pub fn redesign(&mut self) {
        self.form.refresh(&self.desk.work.draft);
        self.comparison.clear();
        self.studies.follow(&self.desk.work.draft);
        if self.outcome.report.is_none() {
            self.refresh_tabs();
        }
        let work = &self.desk.work;
        let draft = work.draft.clone();
        let saved_as = self
            .library
            .store()
            .ok()
            .zip(work.revision.clone())
            .filter(|_| work.is_saved());
        self.designer.start(move |control, reporter| {
            let fresh = draft.design_in_form(control);
            let revision = saved_as.and_then(|(store, id)| store.load(&store.find(&id).ok()?).ok());
            reporter.send(match revision {
                Some(revision) => as_saved(fresh, revision.report),
                None => fresh,
            });
        });
    }

    pub(super) fn stop_design(&mut self) {
        self.designer.abandon();
        self.outcome.failure = Some(Failure::Cancelled);
        self.tell("Stopped. Any edit, or :recompute, starts it again.");
    }

    pub(super) fn receive_design(&mut self, patience: Duration) {
        let mut news = self.designer.news_within(patience);
        let crash = news
            .crashed
            .then(|| Err(Failure::Unreachable(CRASHED.to_owned())));
        let Some(result) = crash.or(news.items.pop()) else {
            return;
        };
        self.designer.abandon();
        match result {
            Ok(report) => {
                if let Some(warning) = report
                    .warnings
                    .first()
                    .filter(|warning| warning.kind == WarningKind::ShownAsSaved)
                {
                    self.complain(&warning.text);
                }
                self.outcome = Outcome {
                    report: Some(Arc::new(report)),
                    failure: None,
                };
            }
            Err(failure) => self.outcome.failure = Some(failure),
        }
        self.refresh_tabs();
    }

    /// The result of the draft as it stands. Nothing is exported or studied from a stale one.
    pub(super) fn fresh_report(&mut self) -> Result<Arc<Report>, String> {
        self.receive_design(PATIENCE);
        match (&self.outcome.failure, &self.outcome.report) {
            _ if self.is_designing() => {
                Err("The design is still being computed; try again in a moment.".to_owned())
            }
            (None, Some(report)) => Ok(Arc::clone(report)),
            (Some(failure), _) => Err(format!("There is no result for these inputs: {failure}")),
            (None, None) => Err("There is no result yet.".to_owned()),
        }
    }

    pub(super) fn refresh_tabs(&mut self) {
        let mut tabs = self.studies.tabs();
        tabs.extend(self.comparison.iter().cloned());
        tabs.extend(
            self.outcome
                .report
                .iter()
                .flat_map(|report| Tab::all_of(report, self.pin.as_ref())),
        );
        self.results.set_tabs(tabs);
    }

    pub(super) fn toggle_pin(&mut self) -> Refusable {
        if self.pin.take().is_some() {
            self.tell("The reference is unpinned.");
        } else {
            let report = self.fresh_report()?;
            self.pin = Some(Pin {
                label: "pinned".to_owned(),
                draft: self.draft().clone(),
                report: Some(report),
            });
            self.tell("Pinned: this result stays under the live curve, dashed.");
        }
        self.refresh_tabs();
        Ok(())
    }

    pub fn pin_draft(&mut self, label: String, draft: Draft) {
        self.pin = Some(Pin {
            label,
            draft: draft.clone(),
            report: None,
        });
        self.pin_designer
            .start(move |control, reporter| reporter.send(draft.design(control)));
    }

    pub(super) fn receive_pin(&mut self) {
        match (self.pin_designer.news().items.pop(), &mut self.pin) {
            (Some(Ok(report)), Some(pin @ Pin { report: None, .. })) => {
                pin.report = Some(Arc::new(report));
                self.refresh_tabs();
            }
            (Some(Err(failure)), Some(_)) => {
                self.complain(format!("The reference has no curve: {failure}"))
            }
            _ => {}
        }
    }
}
