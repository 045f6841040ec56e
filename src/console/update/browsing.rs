//! Keys in the browser of projects, designs and revisions.

use std::sync::Arc;

use super::files::{PATH_HELP, existing_file};
use super::{Refusable, steps_down};
use crate::console::app::{App, Focus};
use crate::console::keys::Command;
use crate::console::state::{Browser, Column, Prompt, Work};
use crate::formats::input::read_text;
use crate::formats::output::file_stem;
use crate::store::{DEFAULT_PROJECT, Error};

impl App {
    pub(super) fn open_browser(&mut self, query: Option<String>) -> Refusable {
        let store = self.library.store()?;
        let mut browser = Browser::new(&self.events, &self.library.project, self.draft().title());
        if query.is_some() {
            (browser.query, browser.column) = (query, Column::Revisions);
        }
        browser.reload(&store, Column::Projects);
        self.browser = Some(browser);
        Ok(())
    }

    pub(super) fn ask_search(&mut self) {
        let words = self
            .browser
            .as_ref()
            .and_then(|browser| browser.query.clone())
            .unwrap_or_default();
        let help = "Words from a name, a note, a method or an input, in any project.";
        self.show_prompt(Prompt::new("Search", help, &words, |app, typed| {
            app.open_browser(Some(typed.to_owned()))
        }));
    }

    pub(super) fn browse(&mut self, command: Command) -> Refusable {
        let store = self.library.store()?;
        let Some(browser) = &mut self.browser else {
            return Ok(());
        };
        if let Some(steps) = steps_down(command) {
            browser.move_down(&store, steps);
            return Ok(());
        }
        let (project, design, revision) = (
            browser.project.clone(),
            browser.design.clone(),
            browser.revisions.chosen().cloned(),
        );
        let columns = [Column::Projects, Column::Designs, Column::Revisions];
        match (command, browser.column) {
            (Command::Back, _) => self.browser = None,
            (Command::Filter, _) => self.ask_search(),
            (Command::ImportProject, _) => self.ask_project_to_import(),
            _ if command == Command::Undelete || browser.query.is_some() => {
                self.act_on_revision(revision, command)?
            }
            (Command::Left, column) => {
                browser.column = columns[(column as usize).saturating_sub(1)]
            }
            (Command::Right, column) => browser.column = columns[(column as usize + 1).min(2)],
            (Command::ExportProject, _) => self.ask_path_for_project(project)?,
            (_, Column::Projects) => self.act_on_project(project, command)?,
            (Command::Create, _) => self.ask_new_design(project),
            (Command::Rename | Command::Delete, Column::Designs) | (Command::Duplicate, _)
                if !design.is_empty() =>
            {
                self.act_on_design(project, design, command)?;
            }
            _ => self.act_on_revision(revision, command)?,
        }
        Ok(())
    }

    fn ask_name(
        &mut self,
        title: &str,
        text: &str,
        then: impl Fn(&mut App, String) -> Refusable + 'static,
    ) {
        self.show_prompt(Prompt::new(
            title,
            "",
            text,
            move |app, typed| match typed {
                "" => Err("Give a name.".to_owned()),
                name => then(app, name.to_owned()),
            },
        ));
    }

    /// Makes `name` the project that saves go to.
    fn use_project(&mut self, name: String) {
        self.tell(format!("Designs are now saved in {name}."));
        if let Some(browser) = &mut self.browser {
            browser.project.clone_from(&name);
        }
        self.library.project = name;
    }

    fn act_on_project(&mut self, project: String, command: Command) -> Refusable {
        let is_in_use = self.library.project == project;
        match command {
            Command::Accept => {
                self.browser = None;
                self.use_project(project);
                self.library.reload();
            }
            Command::Create => self.ask_name("New project", "", |app, name| {
                app.change_store_then(
                    move |store| store.create_project(&name).map(|()| name),
                    App::use_project,
                )
            }),
            Command::Rename => {
                self.ask_name("Rename the project", &project.clone(), move |app, name| {
                    let old = project.clone();
                    app.change_store_then(
                        move |store| store.rename_project(&old, &name).map(|()| name),
                        move |app, name| {
                            if is_in_use {
                                app.use_project(name)
                            } else {
                                app.tell(format!("Renamed to {name}."))
                            }
                        },
                    )
                })
            }
            Command::Duplicate => self.ask_name(
                "Name of the copy",
                &format!("{project} copy"),
                move |app, name| {
                    let old = project.clone();
                    app.change_store("The project is copied.", move |store| {
                        store.duplicate_project(&old, &name)
                    })
                },
            ),
            Command::Delete => {
                let done = self.deleted(&format!("the project {project}"));
                let leave_it = move |app: &mut App, _| {
                    if is_in_use {
                        DEFAULT_PROJECT.clone_into(&mut app.library.project);
                    }
                    app.tell(done);
                };
                self.change_store_then(move |store| store.delete_project(&project), leave_it)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn act_on_design(&mut self, project: String, design: String, command: Command) -> Refusable {
        match command {
            Command::Rename => {
                self.ask_name("Rename the design", &design.clone(), move |app, name| {
                    let is_on_screen =
                        app.library.project == project && app.draft().title() == design;
                    let (project, old) = (project.clone(), design.clone());
                    app.change_store_then(
                        move |store| store.rename_design(&project, &old, &name).map(|()| name),
                        move |app, name| app.follow_rename(name, is_on_screen),
                    )
                })
            }
            Command::Duplicate => self.ask_name(
                "Name of the copy",
                &format!("{design} copy"),
                move |app, name| {
                    let (project, old) = (project.clone(), design.clone());
                    app.change_store("The design is copied.", move |store| {
                        store.duplicate_design(&project, &old, &name)
                    })
                },
            ),
            _ => self.change_store(&self.deleted(&design), move |store| {
                store.delete_design(&project, &design).map(drop)
            })?,
        }
        Ok(())
    }

    /// The draft takes its design's new name, or the next save would bring the old one back.
    fn follow_rename(&mut self, name: String, is_on_screen: bool) {
        if is_on_screen {
            self.desk.amend(|work| {
                [&mut work.draft]
                    .into_iter()
                    .chain(&mut work.saved)
                    .for_each(|draft| draft.name = Some(name.clone()))
            });
        }
        self.tell(format!("Renamed to {name}."));
        if let Some(browser) = &mut self.browser {
            browser.design = name;
        }
    }

    fn ask_new_design(&mut self, project: String) {
        self.ask_name(
            "New design, starting from the one on the screen",
            "",
            move |app, name| {
                let mut draft = app.draft().clone();
                draft.name = Some(name);
                (app.browser, app.library.project) = (None, project.clone());
                app.focus_on(Focus::Form);
                app.library.reload();
                app.open(Work::new(draft));
                app.save("")
            },
        );
    }

    fn ask_path_for_project(&mut self, project: String) -> Refusable {
        let proposed = format!("{}.passband", file_stem(&project));
        self.change_store_then(
            move |store| store.export_project(&project),
            move |app, exported| {
                if !exported.warnings.is_empty() {
                    app.complain(exported.warnings.join("\n"));
                }
                app.ask_path_to_export(
                    &proposed,
                    Arc::new(move |_| Ok(exported.text.clone().into_bytes())),
                );
            },
        )
    }

    fn ask_project_to_import(&mut self) {
        let import = |app: &mut App, typed: &str| {
            let path = existing_file(typed)?;
            app.change_store_then(
                move |store| {
                    store.import_project(&read_text(&path).map_err(Error::Refused)?, &path, None)
                },
                |app, done| {
                    app.tell(format!(
                        "Imported into {}: {} new, {} there already.",
                        done.project, done.added, done.present
                    ))
                },
            )
        };
        self.show_prompt(Prompt::new("Import a project file", PATH_HELP, "", import).for_path());
    }
}
