//! Saving, recalling, comparing and deleting revisions.

use std::fmt::Display;
use std::sync::Arc;

use super::{Refusable, steps_down};
use crate::console::app::{App, Focus};
use crate::console::keys::Command;
use crate::console::state::{Column, Content, Prompt, Tab, Work};
use crate::numeric::Control;
use crate::store::{self, Revision, Saving, Store, Summary};

impl App {
    pub(super) fn ask_note(&mut self) {
        let help = "What is special about this revision? To save under another name, change Name at the top of the form.";
        self.show_prompt(Prompt::new("Save with a note", help, "", App::save));
    }

    pub(super) fn save(&mut self, note: &str) -> Refusable {
        let (store, project, note) = (
            self.library.store()?,
            self.library.project.clone(),
            note.to_owned(),
        );
        let Work {
            draft,
            revision: parent,
            ..
        } = self.desk.work.clone();
        // A design that is still being computed is computed again by the save, and never lost.
        let report = self.outcome.report.clone().filter(|_| !self.is_stale());
        self.chores.add(move || {
            let not_saved = |reason: &dyn Display| format!("Not saved: {reason}");
            let report = report
                .map_or_else(|| draft.design(&Control::default()).map(Arc::new), Ok)
                .map_err(|failure| not_saved(&failure))?;
            let saving = Saving {
                project: &project,
                name: draft.title(),
                note: &note,
                parent: parent.as_deref(),
            };
            let summary = store
                .save(saving, &draft, &report)
                .map_err(|fault| not_saved(&fault))?;
            Ok(move |app: &mut App| {
                if app.draft().method == draft.method && app.draft().title() == draft.title() {
                    app.desk.amend(|work| {
                        (work.revision, work.saved) = (Some(summary.id.to_string()), Some(draft))
                    });
                }
                app.library.history.selected = 0;
                app.library.reload();
                app.tell(format!(
                    "Saved {} in the project {}.",
                    summary.name, summary.project
                ));
            })
        });
        Ok(())
    }

    pub(super) fn steer_history(&mut self, command: Command) -> Refusable {
        let store = self.library.store()?;
        if let Some(steps) = steps_down(command) {
            self.library.history.move_down(&store, steps);
            return Ok(());
        }
        self.act_on_revision(self.library.history.chosen().cloned(), command)
    }

    pub(super) fn act_on_revision(
        &mut self,
        summary: Option<Summary>,
        command: Command,
    ) -> Refusable {
        if command == Command::Undelete {
            return self.change_store("Restored what was last deleted.", |store| {
                match store.last_deleted()? {
                    Some(deleted) => store.restore(&deleted),
                    None => Err(store::Error::Refused(
                        "Nothing has been deleted.".to_owned(),
                    )),
                }
            });
        }
        let Some(summary) = summary else {
            return Ok(());
        };
        match command {
            Command::Accept => self.recall(self.load(&summary)?),
            Command::PinRevision => {
                let revision = self.load_alike(&summary, self.draft().method.key)?;
                self.browser = None;
                self.pin_draft(revision_label(&summary), revision.draft);
            }
            Command::Mark => {
                self.library.marked =
                    Some(summary).filter(|summary| self.library.marked.as_ref() != Some(summary))
            }
            Command::Compare => self.compare_with(&summary)?,
            Command::Rename => self.show_prompt(Prompt::new(
                "Note",
                "",
                &summary.note.clone(),
                move |app, typed| {
                    let (summary, note) = (summary.clone(), typed.to_owned());
                    app.change_store("The note is changed.", move |store| {
                        store.set_note(&summary, &note)
                    })
                },
            )),
            Command::Delete => self.change_store(&self.deleted("the revision"), move |store| {
                store.delete_revision(&summary).map(drop)
            })?,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn deleted(&self, what: &str) -> String {
        format!(
            "Deleted {what}; {} brings it back.",
            self.settings.keymap.first_key(Command::Undelete)
        )
    }

    /// Changes the store off the drawing thread, then says `done` and reads the lists again.
    pub(super) fn change_store(
        &mut self,
        done: &str,
        change: impl FnOnce(&Store) -> Result<(), store::Error> + Send + 'static,
    ) -> Refusable {
        let done = done.to_owned();
        self.change_store_then(change, move |app, ()| app.tell(done))
    }

    pub(super) fn change_store_then<T: Send + 'static>(
        &mut self,
        change: impl FnOnce(&Store) -> Result<T, store::Error> + Send + 'static,
        sequel: impl FnOnce(&mut App, T) + Send + 'static,
    ) -> Refusable {
        let store = self.library.store()?;
        self.chores.add(move || {
            let result = change(&store).map_err(|fault| fault.to_string())?;
            Ok(move |app: &mut App| {
                sequel(app, result);
                app.library.reload();
                if let Some(browser) = &mut app.browser {
                    browser.reload(&store, Column::Projects);
                }
            })
        });
        Ok(())
    }

    fn load(&self, summary: &Summary) -> Result<Revision, String> {
        self.library
            .store()?
            .load(summary)
            .map_err(|fault| fault.to_string())
    }

    fn load_alike(&self, summary: &Summary, method: &str) -> Result<Revision, String> {
        if summary.method != method {
            return Err(format!(
                "That revision is of the method {}, and cannot be set beside one of {method}.",
                summary.method
            ));
        }
        self.load(summary)
    }

    fn recall(&mut self, revision: Revision) {
        let Revision { summary, draft, .. } = revision;
        self.browser = None;
        self.library.project.clone_from(&summary.project);
        self.library.reload();
        self.open(Work {
            revision: Some(summary.id.to_string()),
            saved: Some(draft.clone()),
            ..Work::new(draft)
        });
        self.focus_on(Focus::Form);
        let undo = self.settings.keymap.first_key(Command::Undo);
        self.tell(format!(
            "Recalled {} of {}; {undo} goes back.",
            summary.name,
            summary.local_time("%d %b %Y %H:%M")
        ));
    }

    /// Shows what changed from a revision to the marked one, which is recalled, or else to the design.
    fn compare_with(&mut self, summary: &Summary) -> Refusable {
        let marked = self
            .library
            .marked
            .take()
            .filter(|marked| marked.id != summary.id);
        let marked = marked.map(|marked| self.load(&marked)).transpose()?;
        let (draft, report) = match &marked {
            Some(revision) => (revision.draft.clone(), Arc::new(revision.report.clone())),
            None => (self.draft().clone(), self.fresh_report()?),
        };
        let other = self.load_alike(summary, draft.method.key)?;
        let [mut changes, figures] =
            store::compare((&other.draft, &other.report), (&draft, &report));
        changes.rows.extend(figures.rows);
        if changes.rows.is_empty() {
            self.tell("There is no difference in the inputs or the figures.");
            return Ok(());
        }
        marked
            .into_iter()
            .for_each(|revision| self.recall(revision));
        let label = revision_label(summary);
        self.tell(format!(
            "Compared with {label}, whose curve is dashed on the charts."
        ));
        self.comparison = vec![Tab::new(
            "compare/changes",
            "Changes",
            Content::Table(Arc::new(changes)),
        )];
        self.results.wanted = self.comparison[0].key.clone();
        self.browser = None;
        self.focus_on(Focus::Form);
        self.pin_draft(label, other.draft);
        self.refresh_tabs();
        Ok(())
    }

    pub(super) fn receive_listings(&mut self) {
        let Ok(store) = &self.library.store else {
            return;
        };
        let in_browser = self
            .browser
            .as_mut()
            .and_then(|browser| browser.receive(store, &self.library.project));
        if let Some(fault) = self.library.history.receive().or(in_browser) {
            self.complain(fault.to_string());
        }
    }
}

fn revision_label(summary: &Summary) -> String {
    let words = if summary.note.is_empty() {
        &summary.name
    } else {
        &summary.note
    };
    format!("{} {words:.20}", summary.local_time("%d %b %H:%M"))
}
