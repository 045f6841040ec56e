//! The loop: wait for an event, change the state, draw. It has no timer, so an idle console does nothing.

use std::io;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::app::App;
use super::keys::Key;
use super::view;

/// A design that arrives within this time is drawn with the key that caused it, in one frame.
const GRACE: Duration = Duration::from_millis(8);
/// Bounds the work between two frames when events come faster than they can be drawn.
const MOST_EVENTS_PER_FRAME: usize = 256;

#[derive(Debug)]
pub(super) enum Event {
    Key(Key),
    Paste(String),
    /// A worker has news.
    Wake,
    /// The screen was resized, or used by something else.
    Reclaim,
    Suspend,
    Leave,
}

/// What the state asks of the terminal.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Request {
    Reclaim,
    Suspend,
    Copy(String),
    Leave,
}

pub(super) trait Screen {
    fn area(&self) -> Rect;
    fn show(&mut self, frame: Buffer, caret: Option<Position>) -> io::Result<()>;
    fn reclaim(&mut self) -> io::Result<()>;
    fn suspend(&mut self) -> io::Result<()>;
    fn copy(&mut self, text: &str) -> io::Result<()>;
}

pub(super) fn run(
    app: &mut App,
    screen: &mut impl Screen,
    events: &Receiver<Event>,
) -> io::Result<()> {
    let mut first = None;
    loop {
        let deadline = Instant::now() + GRACE;
        for _ in 0..MOST_EVENTS_PER_FRAME {
            let wait = if app.is_designing() {
                deadline.saturating_duration_since(Instant::now())
            } else {
                Duration::ZERO
            };
            let Some(event) = first.take().or_else(|| events.recv_timeout(wait).ok()) else {
                break;
            };
            match app.handle(event) {
                Some(Request::Leave) => return Ok(()),
                Some(Request::Reclaim) => screen.reclaim()?,
                Some(Request::Suspend) => screen.suspend()?,
                Some(Request::Copy(text)) => screen.copy(&text)?,
                None => {}
            }
        }
        app.keep_session();
        let mut frame = Buffer::empty(screen.area());
        app.prepare(frame.area);
        let caret = view::draw(app, &mut frame);
        screen.show(frame, caret)?;
        match events.recv() {
            Ok(event) => first = Some(event),
            Err(_) => return Ok(()),
        }
    }
}
