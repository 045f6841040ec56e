//! The session as it is kept on disk, and the thread that keeps it.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use serde::{Deserialize, Serialize};

use super::app::App;
use super::event_loop::Event;
use super::state::{Desk, Viewport, Work};
use crate::model::plot::Span;
use crate::model::{Problem, Scale};
use crate::store::{DraftRecord, Error, KeptSession, Session};

/// Enough to take back a recall or an example after a dropped connection.
const KEPT_UNDO_STEPS: usize = 10;

/// Keys that a later release adds must have defaults.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct SessionRecord {
    work: WorkRecord,
    #[serde(default)]
    shelf: Vec<WorkRecord>,
    #[serde(default)]
    undo: Vec<WorkRecord>,
    #[serde(default)]
    pub view: ViewRecord,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct WorkRecord {
    draft: DraftRecord,
    revision: Option<String>,
    saved: Option<DraftRecord>,
    file: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct ViewRecord {
    pub project: Option<String>,
    pub field: Option<String>,
    /// What was being typed into it.
    pub edit: Option<String>,
    pub tab: String,
    pub full_screen: bool,
    pub pin: Option<(String, DraftRecord)>,
    x: Option<SpanRecord>,
    y: Option<SpanRecord>,
    cursor: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct SpanRecord {
    log: bool,
    from: f64,
    to: f64,
}

impl From<&Work> for WorkRecord {
    fn from(work: &Work) -> Self {
        let file = work
            .file
            .as_ref()
            .and_then(|file| file.to_str())
            .map(str::to_owned);
        Self {
            draft: (&work.draft).into(),
            revision: work.revision.clone(),
            saved: work.saved.as_ref().map(Into::into),
            file,
        }
    }
}

impl WorkRecord {
    fn work(&self) -> Result<Work, Problem> {
        let saved = self.saved.as_ref().and_then(|saved| saved.draft().ok());
        Ok(Work {
            draft: self.draft.draft()?,
            revision: self.revision.clone(),
            saved,
            file: self.file.as_ref().map(PathBuf::from),
        })
    }
}

impl SessionRecord {
    pub fn desk(&self) -> Result<Desk, Problem> {
        let works = |records: &[WorkRecord]| {
            records
                .iter()
                .filter_map(|record| record.work().ok())
                .collect()
        };
        let mut desk = Desk::new(self.work.work()?);
        (desk.shelf, desk.undo) = (works(&self.shelf), works(&self.undo));
        Ok(desk)
    }
}

impl ViewRecord {
    fn of(app: &App) -> Self {
        let viewport = app.results.viewport_of(&app.results.wanted);
        let record = |span: Span| SpanRecord {
            log: span.scale == Scale::Log,
            from: span.from,
            to: span.to,
        };
        Self {
            project: Some(app.library.project.clone()),
            field: match app.form.edit {
                Some(_) => app.form.address().map(|address| address.to_string()),
                None => app.form.selected.map(|field| field.key.to_owned()),
            },
            edit: app.form.edit.as_ref().map(|line| line.text().to_owned()),
            tab: app.results.wanted.clone(),
            full_screen: app.results.is_full_screen,
            pin: app
                .pin
                .as_ref()
                .map(|pin| (pin.label.clone(), (&pin.draft).into())),
            x: viewport.x.map(record),
            y: viewport.y.map(record),
            cursor: viewport.cursor,
        }
    }

    pub fn viewport(&self) -> Viewport {
        let span = |record: SpanRecord| {
            Span::around(
                if record.log {
                    Scale::Log
                } else {
                    Scale::Linear
                },
                [record.from, record.to],
            )
        };
        Viewport {
            x: self.x.map(span),
            y: self.y.map(span),
            cursor: self.cursor,
            ..Viewport::default()
        }
    }
}

pub(super) struct Keeper {
    session: Arc<Mutex<Session>>,
    records: Sender<SessionRecord>,
    faults: Receiver<Error>,
    thread: JoinHandle<Option<Error>>,
    /// What was last sent to be written.
    kept: Option<(u64, ViewRecord)>,
}

impl Keeper {
    pub fn start(session: Session, events: &Sender<Event>) -> Self {
        let ((records, queue), (report, faults)) =
            (mpsc::channel::<SessionRecord>(), mpsc::channel());
        let session = Arc::new(Mutex::new(session));
        let (events, shared) = (events.clone(), Arc::clone(&session));
        let thread = thread::spawn(move || {
            let mut last_fault = None;
            for record in &queue {
                // Whatever came in during the last write is superseded by the newest of it.
                let record = queue.try_iter().last().unwrap_or(record);
                let fault = shared
                    .lock()
                    .ok()
                    .and_then(|mut session| session.keep(&record).err());
                if let Some(fault) = fault.clone().filter(|_| last_fault.is_none()) {
                    let _ = report.send(fault);
                    let _ = events.send(Event::Wake);
                }
                last_fault = fault;
            }
            last_fault
        });
        Self {
            session,
            records,
            faults,
            thread,
            kept: None,
        }
    }

    /// Has the session written if it has changed. A console that only looks writes nothing, and
    /// so does not displace the session of one that works.
    pub fn keep(&mut self, app: &App) {
        let now = (app.desk.edition, ViewRecord::of(app));
        if self.kept.as_ref().map_or(now.0 > 0, |kept| *kept != now) {
            let desk = &app.desk;
            let _ = self.records.send(SessionRecord {
                work: (&desk.work).into(),
                shelf: desk.shelf.iter().map(Into::into).collect(),
                undo: desk.undo[desk.undo.len().saturating_sub(KEPT_UNDO_STEPS)..]
                    .iter()
                    .map(Into::into)
                    .collect(),
                view: now.1.clone(),
            });
        }
        self.kept = Some(now);
    }

    /// The fault that began a run of failed writes.
    pub fn fault(&self) -> Option<Error> {
        self.faults.try_recv().ok()
    }

    pub fn others(&self) -> Vec<KeptSession> {
        self.session
            .lock()
            .map(|session| session.others())
            .unwrap_or_default()
    }

    /// Waits for the last write, and gives its fault.
    pub fn finish(self) -> Option<Error> {
        drop(self.records);
        self.thread.join().ok().flatten()
    }
}
