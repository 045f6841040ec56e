//! A thread that works on the newest job only, so that the drawing thread never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use crate::console::event::Event;
use crate::numeric::Control;

/// What the user is told when a worker panics.
pub(crate) const CRASHED: &str = "This could not be done because of a fault in passband; your work is unchanged. Please report the design that caused it.";

type Job = Box<dyn FnOnce() + Send>;

enum Message<T> {
    Progress(f64),
    Item(T),
    Ended,
    Crashed,
}

/// The working side of a job.
pub(crate) struct Reporter<T> {
    messages: Sender<Message<T>>,
    events: Sender<Event>,
}

impl<T> Clone for Reporter<T> {
    fn clone(&self) -> Self {
        Self {
            messages: self.messages.clone(),
            events: self.events.clone(),
        }
    }
}

impl<T> Reporter<T> {
    pub fn send(&self, item: T) {
        self.tell(Message::Item(item));
    }

    /// A superseded job's receiver is gone, so what it says reaches nobody.
    fn tell(&self, message: Message<T>) {
        if self.messages.send(message).is_ok() {
            let _ = self.events.send(Event::Wake);
        }
    }
}

struct Running<T> {
    control: Arc<Control>,
    messages: Receiver<Message<T>>,
    share_done: f64,
}

/// What a lane has to tell since it was last asked.
pub(crate) struct News<T> {
    pub items: Vec<T>,
    pub crashed: bool,
}

pub(crate) struct Lane<T> {
    events: Sender<Event>,
    jobs: Option<Sender<Job>>,
    running: Option<Running<T>>,
}

impl<T: Send + 'static> Lane<T> {
    pub fn new(events: &Sender<Event>) -> Self {
        Self {
            events: events.clone(),
            jobs: None,
            running: None,
        }
    }

    /// Starts `work`, and cancels and forgets whatever was running.
    pub fn start(&mut self, work: impl FnOnce(&Control, &Reporter<T>) + Send + 'static) {
        self.abandon();
        let (sender, messages) = mpsc::channel();
        let reporter = Arc::new(Reporter {
            messages: sender,
            events: self.events.clone(),
        });
        let listener = Arc::clone(&reporter);
        let control = Arc::new(Control::with_listener(move |share| {
            listener.tell(Message::Progress(share))
        }));
        self.running = Some(Running {
            control: Arc::clone(&control),
            messages,
            share_done: 0.0,
        });
        let job = Box::new(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                control.check().map(|()| work(&control, &reporter))
            }));
            reporter.tell(if outcome.is_ok() {
                Message::Ended
            } else {
                Message::Crashed
            });
        });
        let _ = self.jobs.get_or_insert_with(spawn_worker).send(job);
    }

    pub fn news(&mut self) -> News<T> {
        let mut news = News {
            items: Vec::new(),
            crashed: false,
        };
        while let Some(running) = &mut self.running {
            match running.messages.try_recv() {
                Ok(Message::Progress(share)) => running.share_done = share,
                Ok(Message::Item(item)) => news.items.push(item),
                Ok(Message::Ended) => self.running = None,
                Ok(Message::Crashed) => (self.running, news.crashed) = (None, true),
                Err(_) => break,
            }
        }
        news
    }
}

impl<T> Lane<T> {
    /// Asks the job to stop, and keeps what it has sent and still sends.
    pub fn cancel(&self) {
        if let Some(running) = &self.running {
            running.control.cancel();
        }
    }

    pub fn abandon(&mut self) {
        self.cancel();
        self.running = None;
    }

    /// The share done, while a job runs.
    pub fn progress(&self) -> Option<f64> {
        self.running.as_ref().map(|running| running.share_done)
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }
}

impl<T> Drop for Lane<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn spawn_worker() -> Sender<Job> {
    let (jobs, queue) = mpsc::channel::<Job>();
    thread::spawn(move || queue.into_iter().for_each(|job| job()));
    jobs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_job_wins_and_a_crash_is_reported() {
        let (events, wakes) = mpsc::channel();
        let mut lane = Lane::new(&events);
        let (started, has_started) = mpsc::channel();
        lane.start(move |control, reporter| {
            started.send(()).unwrap();
            while control.check().is_ok() {
                thread::yield_now();
            }
            reporter.send("old");
        });
        has_started.recv().unwrap();
        lane.start(|_, reporter| {
            reporter.send("new");
            panic!("a fault in a method");
        });
        let (mut items, mut crashed) = (Vec::new(), false);
        while lane.is_busy() {
            wakes.recv().unwrap();
            let news = lane.news();
            items.extend(news.items);
            crashed |= news.crashed;
        }
        assert_eq!((items, crashed), (vec!["new"], true));
    }
}
