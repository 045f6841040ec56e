//! The console's whole state. `update/` changes it and `view/` draws it.

use std::sync::mpsc::Sender;

use super::chores::Chores;
use super::event_loop::{Event, Request};
use super::lane::Lane;
use super::session::{Keeper, SessionRecord};
use super::settings::Settings;
use super::state::{
    Browser, Desk, Form, Library, Line, Listing, Notice, Outcome, Pin, Popup, Results, Tab, Tone,
    Work,
};
use super::update::Studies;
use super::view::Panes;
use crate::methods;
use crate::model::{Address, Draft, Failure, Field, Method, Place, Report};
use crate::store::{self, DEFAULT_PROJECT, Store};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Focus {
    Form,
    View,
    History,
}

pub(super) struct App {
    pub settings: Settings,
    pub desk: Desk,
    pub outcome: Outcome,
    pub pin: Option<Pin>,
    /// The tabs of a comparison with a revision, until the design changes.
    pub comparison: Vec<Tab>,
    pub studies: Studies,
    pub library: Library,

    pub focus: Focus,
    pub form: Form,
    pub results: Results,
    pub browser: Option<Browser>,
    pub popup: Option<Popup>,
    pub notice: Option<Notice>,
    pub panes: Panes,

    pub designer: Lane<Result<Report, Failure>>,
    pub pin_designer: Lane<Result<Report, Failure>>,
    pub chores: Chores,
    pub keeper: Option<Keeper>,
    pub events: Sender<Event>,
    /// Set by a command for the event loop to carry out.
    pub request: Option<Request>,
}

/// A method's first worked example, or else an empty form.
pub(super) fn first_example(method: &'static Method) -> Work {
    let example = method
        .examples
        .first()
        .and_then(|example| methods::example_draft(example).ok());
    Work::new(example.unwrap_or_else(|| Draft::new(method)))
}

impl App {
    /// The console on the last session, or on `fallback` if there is none. Call [`Self::begin`] next.
    pub fn new(
        store: Result<Store, store::Error>,
        settings: Settings,
        fallback: Work,
        events: &Sender<Event>,
    ) -> Self {
        let mut session = store.as_ref().ok().map(Store::start_session);
        let (record, faults) = session
            .as_mut()
            .map(|session| session.restore::<SessionRecord>())
            .unwrap_or_default();
        let mut app = Self {
            settings,
            desk: Desk::new(fallback),
            outcome: Outcome::default(),
            pin: None,
            comparison: Vec::new(),
            studies: Studies::new(events),
            library: Library {
                store,
                project: DEFAULT_PROJECT.to_owned(),
                history: Listing::new(events),
                marked: None,
            },
            focus: Focus::Form,
            form: Form::default(),
            results: Results::default(),
            browser: None,
            popup: None,
            notice: None,
            panes: Panes::default(),
            designer: Lane::new(events),
            pin_designer: Lane::new(events),
            chores: Chores::new(events),
            keeper: session.map(|session| Keeper::start(session, events)),
            events: events.clone(),
            request: None,
        };
        if let Some(fault) = app.library.store.as_ref().err().or(faults.first()) {
            app.complain(fault.to_string());
        }
        app.form.refresh(&app.desk.work.draft);
        app.form.select_start();
        if let Some(record) = record {
            app.resume(record);
        }
        app
    }

    fn resume(&mut self, record: SessionRecord) {
        match record.desk() {
            Ok(desk) => self.desk = desk,
            Err(problem) => {
                return self.complain(format!("The last session cannot be opened: {problem}"));
            }
        }
        let view = record.view;
        self.form.refresh(&self.desk.work.draft);
        self.form.select_start();
        let address = view
            .field
            .as_ref()
            .and_then(|key| self.draft().method.address(key).ok());
        address
            .into_iter()
            .for_each(|address| self.form.select(address));
        if let Some(typed) = view
            .edit
            .as_ref()
            .filter(|_| view.field.is_none() || address == self.form.address())
        {
            self.form.selected = self.form.selected.filter(|_| address.is_some());
            self.form.edit = Some(Line::new(typed));
        }
        (self.results.wanted, self.results.is_full_screen) = (view.tab.clone(), view.full_screen);
        self.results.set_viewport(view.viewport());
        self.focus = if view.full_screen {
            Focus::View
        } else {
            Focus::Form
        };
        self.library.project = view.project.unwrap_or_else(|| DEFAULT_PROJECT.to_owned());
        if let Some((label, Ok(draft))) = view.pin.map(|(label, record)| (label, record.draft())) {
            self.pin_draft(label, draft);
        }
    }

    /// Starts the first design and reads the history.
    pub fn begin(&mut self) {
        self.redesign();
        self.library.reload();
        self.keep_session();
    }

    pub fn keep_session(&mut self) {
        if let Some(mut keeper) = self.keeper.take() {
            keeper.keep(self);
            self.keeper = Some(keeper);
        }
    }

    /// Finishes every write, and gives what could not be written.
    pub fn finish(mut self) -> Vec<String> {
        let mut faults = Vec::new();
        while let Some(finished) = self.chores.finished(true) {
            faults.extend(finished.map(|sequel| sequel(&mut self)).err());
        }
        self.keep_session();
        faults.extend(
            self.keeper
                .and_then(Keeper::finish)
                .map(|fault| format!("the session was not kept: {fault}")),
        );
        faults
    }

    pub fn draft(&self) -> &Draft {
        &self.desk.work.draft
    }

    pub fn is_designing(&self) -> bool {
        self.designer.is_busy()
    }

    /// Whether the result on the screen is that of an earlier draft.
    pub fn is_stale(&self) -> bool {
        self.is_designing() || self.outcome.failure.is_some()
    }

    pub fn selected_declaration(&self) -> Option<Field> {
        self.draft().method.declaration(self.form.address()?)
    }

    /// A value's name as the form shows it, such as "Loss, row 3 of Stop bands".
    pub fn label_of(&self, address: Address) -> String {
        let method = self.draft().method;
        let label = method
            .field(address.key)
            .map_or(address.key, |field| field.label);
        match address.place {
            Place::Whole => label.to_owned(),
            Place::Item(index) => format!("Row {} of {label}", index + 1),
            Place::Cell(row, key) => {
                format!(
                    "{}, row {} of {label}",
                    method
                        .declaration(address)
                        .map_or(key, |column| column.label),
                    row + 1
                )
            }
        }
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice {
            text: text.into(),
            tone: Tone::News,
        });
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice {
            text: text.into(),
            tone: Tone::Trouble,
        });
    }
}
