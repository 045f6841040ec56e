//! Writes, done in order off the drawing thread. None is ever dropped, even at exit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::app::App;
use super::event_loop::Event;

/// What a finished chore does to the state, back on the drawing thread.
pub(super) type Sequel = Box<dyn FnOnce(&mut App) + Send>;
type Chore = Box<dyn FnOnce() -> Result<Sequel, String> + Send>;

pub(super) struct Chores {
    queue: Sender<Chore>,
    finished: Receiver<Result<Sequel, String>>,
    pending: usize,
}

impl Chores {
    pub fn new(events: &Sender<Event>) -> Self {
        let ((queue, chores), (done, finished)) = (mpsc::channel::<Chore>(), mpsc::channel());
        let events = events.clone();
        thread::spawn(move || {
            for chore in chores {
                let _ = done.send(
                    catch_unwind(AssertUnwindSafe(chore))
                        .unwrap_or_else(|_| Err(super::CRASHED.to_owned())),
                );
                let _ = events.send(Event::Wake);
            }
        });
        Self {
            queue,
            finished,
            pending: 0,
        }
    }

    /// The error of a chore that fails is shown to the user.
    pub fn add<Then: FnOnce(&mut App) + Send + 'static>(
        &mut self,
        chore: impl FnOnce() -> Result<Then, String> + Send + 'static,
    ) {
        let boxed: Chore = Box::new(move || chore().map(|sequel| Box::new(sequel) as Sequel));
        self.pending += usize::from(self.queue.send(boxed).is_ok());
    }

    pub fn is_busy(&self) -> bool {
        self.pending > 0
    }

    /// The next chore to have finished; with `wait`, `None` only when all have.
    pub fn finished(&mut self, wait: bool) -> Option<Result<Sequel, String>> {
        let next = if wait && self.is_busy() {
            self.finished.recv().ok()
        } else {
            self.finished.try_recv().ok()
        };
        self.pending -= usize::from(next.is_some());
        next
    }
}
