//! Revisions, newest first, read off the drawing thread and a page at a time.

use std::collections::BTreeMap;
use std::sync::mpsc::Sender;

use crate::console::event::Event;
use crate::console::workers::Lane;
use crate::store::{Error, Page, Scope, Store, Summary};

const FIRST_PAGE: usize = 60;

/// Which revisions a listing holds.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Source {
    Project(String),
    Design { project: String, name: String },
    Search(String),
}

enum Found {
    Page(Result<Page, Error>),
    /// What revisions changed, by their ids.
    Changes(BTreeMap<String, String>),
}

pub(crate) struct Listing {
    pub page: Page,
    pub selected: usize,
    changes: BTreeMap<String, String>,
    lane: Lane<Found>,
    source: Option<Source>,
    count: usize,
}

impl Listing {
    pub fn new(events: &Sender<Event>) -> Self {
        Self {
            page: Page::default(),
            selected: 0,
            changes: BTreeMap::new(),
            lane: Lane::new(events),
            source: None,
            count: FIRST_PAGE,
        }
    }

    /// Reads the page, and then what its revisions without a note changed.
    pub fn load(&mut self, store: &Store, source: Source) {
        if self.source.as_ref() != Some(&source) {
            (self.page, self.selected, self.count) = (Page::default(), 0, FIRST_PAGE);
        }
        self.source = Some(source.clone());
        let (store, count, mut changes) = (store.clone(), self.count, self.changes.clone());
        self.lane.start(move |control, reporter| {
            let page = match &source {
                Source::Project(project) => store.history(Scope::Project(project), count),
                Source::Design { project, name } => {
                    store.history(Scope::Design { project, name }, count)
                }
                Source::Search(words) => store.search(Scope::Everything, words, count, control),
            };
            let listed = page
                .as_ref()
                .map(|page| page.revisions.clone())
                .unwrap_or_default();
            reporter.send(Found::Page(page));
            for summary in listed.iter().take_while(|_| control.check().is_ok()) {
                if summary.note.is_empty() && !changes.contains_key(summary.id.as_str()) {
                    changes.extend(
                        store
                            .describe_change(summary, &listed)
                            .map(|text| (summary.id.to_string(), text)),
                    );
                }
            }
            reporter.send(Found::Changes(changes));
        });
    }

    /// Takes in what has arrived, and gives what could not be read if that is news.
    pub fn receive(&mut self) -> Option<Error> {
        let mut fault = None;
        for found in self.lane.news().items {
            match found {
                Found::Page(Ok(page)) => {
                    fault = page
                        .unreadable
                        .iter()
                        .find(|fault| !self.page.unreadable.contains(fault))
                        .cloned();
                    self.selected = self.selected.min(page.revisions.len().saturating_sub(1));
                    self.page = page;
                }
                Found::Page(Err(error)) => fault = Some(error),
                Found::Changes(changes) => self.changes = changes,
            }
        }
        fault
    }

    /// The share done, while revisions are being read.
    pub fn progress(&self) -> Option<f64> {
        self.lane.progress()
    }

    /// Reaching the end reads a longer page.
    pub fn move_down(&mut self, store: &Store, steps: isize) {
        let last = self.page.revisions.len().saturating_sub(1);
        self.selected = self.selected.saturating_add_signed(steps).min(last);
        let wants_more = self.selected == last && self.page.has_more && self.count <= last + 1;
        if let Some(source) = self.source.clone().filter(|_| wants_more) {
            self.count *= 2;
            self.load(store, source);
        }
    }

    pub fn chosen(&self) -> Option<&Summary> {
        self.page.revisions.get(self.selected)
    }

    /// A revision's note, or else what it changed.
    pub fn remark<'a>(&'a self, summary: &'a Summary) -> &'a str {
        let change = self
            .changes
            .get(summary.id.as_str())
            .filter(|_| summary.note.is_empty());
        change.unwrap_or(&summary.note)
    }
}
