//! What the console has read of the store: lists of revisions, and the project browser.

use std::sync::mpsc::Sender;

use crate::console::event_loop::Event;
use crate::console::lane::Lane;
use crate::store::{DesignEntry, Error, Page, Scope, Store, Summary};

const FIRST_PAGE: usize = 60;

/// Which revisions a listing holds.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::console) enum Source {
    Project(String),
    Design { project: String, name: String },
    Search(String),
}

/// Revisions, newest first, read off the drawing thread and a page at a time.
pub(in crate::console) struct Listing {
    pub page: Page,
    pub selected: usize,
    pub lane: Lane<Result<Page, Error>>,
    source: Option<Source>,
    count: usize,
}

pub(in crate::console) struct Library {
    pub store: Result<Store, Error>,
    pub project: String,
    pub history: Listing,
    pub marked: Option<Summary>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::console) enum Column {
    Projects,
    Designs,
    Revisions,
}

pub(in crate::console) enum Shelves {
    Projects(Vec<String>),
    Designs(Vec<DesignEntry>),
}

pub(in crate::console) struct Browser {
    pub column: Column,
    pub projects: Vec<String>,
    pub designs: Vec<DesignEntry>,
    /// The selected project and design, by name, so that a selection outlives a reload.
    pub project: String,
    pub design: String,
    pub revisions: Listing,
    pub query: Option<String>,
    pub lane: Lane<Result<Shelves, Error>>,
}

impl Listing {
    pub fn new(events: &Sender<Event>) -> Self {
        Self {
            page: Page::default(),
            selected: 0,
            lane: Lane::new(events),
            source: None,
            count: FIRST_PAGE,
        }
    }

    pub fn load(&mut self, store: &Store, source: Source) {
        if self.source.as_ref() != Some(&source) {
            (self.page, self.selected, self.count) = (Page::default(), 0, FIRST_PAGE);
        }
        self.source = Some(source.clone());
        let (store, count) = (store.clone(), self.count);
        self.lane.start(move |control, reporter| {
            reporter.send(match &source {
                Source::Project(project) => store.history(Scope::Project(project), count),
                Source::Design { project, name } => {
                    store.history(Scope::Design { project, name }, count)
                }
                Source::Search(words) => store.search(Scope::Everything, words, count, control),
            });
        });
    }

    /// Takes in a page that has arrived, and gives what could not be read if that is news.
    pub fn receive(&mut self) -> Option<Error> {
        match self.lane.news().items.pop()? {
            Ok(page) => {
                let fault = page
                    .unreadable
                    .iter()
                    .find(|fault| !self.page.unreadable.contains(fault))
                    .cloned();
                self.selected = self.selected.min(page.revisions.len().saturating_sub(1));
                self.page = page;
                fault
            }
            Err(fault) => Some(fault),
        }
    }

    pub fn move_down(&mut self, store: &Store, steps: isize) {
        let last = self.page.revisions.len().saturating_sub(1);
        self.selected = self.selected.saturating_add_signed(steps).min(last);
        if let Some(source) = self
            .source
            .clone()
            .filter(|_| self.selected == last && self.page.has_more && !self.lane.is_busy())
        {
            self.count *= 2;
            self.load(store, source);
        }
    }

    pub fn chosen(&self) -> Option<&Summary> {
        self.page.revisions.get(self.selected)
    }
}

impl Library {
    pub fn store(&self) -> Result<Store, String> {
        self.store.clone().map_err(|fault| fault.to_string())
    }

    pub fn reload(&mut self) {
        if let Ok(store) = &self.store {
            self.history
                .load(store, Source::Project(self.project.clone()));
        }
    }
}

impl Browser {
    pub fn new(events: &Sender<Event>, project: &str, design: &str) -> Self {
        Self {
            column: Column::Designs,
            projects: Vec::new(),
            designs: Vec::new(),
            project: project.to_owned(),
            design: design.to_owned(),
            revisions: Listing::new(events),
            query: None,
            lane: Lane::new(events),
        }
    }

    pub fn project_index(&self) -> usize {
        self.projects
            .iter()
            .position(|name| *name == self.project)
            .unwrap_or(0)
    }

    pub fn design_index(&self) -> usize {
        self.designs
            .iter()
            .position(|design| design.name == self.design)
            .unwrap_or(0)
    }

    /// Reads `column` again; those to its right follow as each arrives.
    pub fn reload(&mut self, store: &Store, column: Column) {
        let (worker, project) = (store.clone(), self.project.clone());
        match (column, &self.query) {
            (_, Some(words)) => self.revisions.load(store, Source::Search(words.clone())),
            (Column::Projects, _) => self
                .lane
                .start(move |_, reporter| reporter.send(worker.projects().map(Shelves::Projects))),
            (Column::Designs, _) => self.lane.start(move |control, reporter| {
                reporter.send(worker.designs(&project, control).map(Shelves::Designs))
            }),
            (Column::Revisions, _) => self.revisions.load(
                store,
                Source::Design {
                    project,
                    name: self.design.clone(),
                },
            ),
        }
    }

    /// Takes in what has arrived. The project in use is listed even before anything is saved in it.
    pub fn receive(&mut self, store: &Store, project_in_use: &str) -> Option<Error> {
        match self.lane.news().items.pop() {
            Some(Ok(Shelves::Projects(mut names))) => {
                if !names.iter().any(|name| name == project_in_use) {
                    names.insert(0, project_in_use.to_owned());
                }
                self.projects = names;
                self.project = self.projects[self.project_index()].clone();
                self.reload(store, Column::Designs);
            }
            Some(Ok(Shelves::Designs(designs))) => {
                self.designs = designs;
                self.design = self
                    .designs
                    .get(self.design_index())
                    .map(|design| design.name.clone())
                    .unwrap_or_default();
                self.reload(store, Column::Revisions);
            }
            Some(Err(fault)) => return Some(fault),
            None => {}
        }
        self.revisions.receive()
    }

    pub fn move_down(&mut self, store: &Store, steps: isize) {
        let moved = |index: usize, count: usize| {
            index
                .saturating_add_signed(steps)
                .min(count.saturating_sub(1))
        };
        match self.column {
            Column::Projects if !self.projects.is_empty() => {
                self.project =
                    self.projects[moved(self.project_index(), self.projects.len())].clone();
                (self.designs, self.revisions.page) = Default::default();
                self.reload(store, Column::Designs);
            }
            Column::Designs if !self.designs.is_empty() => {
                self.design = self.designs[moved(self.design_index(), self.designs.len())]
                    .name
                    .clone();
                self.reload(store, Column::Revisions);
            }
            Column::Revisions => self.revisions.move_down(store, steps),
            Column::Projects | Column::Designs => {}
        }
    }
}
