//! Notices when a file that the design reads is written again.
//!
//! On Linux the kernel reports each finished write in the files' folders, and a sleeping thread
//! passes that on, so nothing polls. Elsewhere, and for writes from another host to a network
//! folder, the change is noticed at the next key.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::time::SystemTime;

use crate::console::event::Event;

/// A file's time of change and length; `None` while it is missing or empty, as in mid-write.
type Stamp = Option<(SystemTime, u64)>;

pub(crate) struct Watcher {
    events: Sender<Event>,
    files: Vec<(PathBuf, Stamp)>,
    alarm: Option<Alarm>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path)
        .ok()
        .filter(|metadata| metadata.len() > 0)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Watcher {
    pub fn new(events: &Sender<Event>) -> Self {
        Self {
            events: events.clone(),
            files: Vec::new(),
            alarm: None,
        }
    }

    /// Watches these files from now on, and no others.
    pub fn watch(&mut self, paths: Vec<PathBuf>) {
        if !self.files.iter().map(|(path, _)| path).eq(&paths) {
            self.alarm = Alarm::start(&paths, &self.events);
            self.files = paths
                .into_iter()
                .map(|path| (path.clone(), stamp(&path)))
                .collect();
        }
    }

    /// The files that have been written since this was last asked.
    pub fn changed(&mut self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for (path, known) in &mut self.files {
            let now = stamp(path);
            if now.is_some() && now != *known {
                *known = now;
                changed.push(path.clone());
            }
        }
        changed
    }
}

#[cfg(target_os = "linux")]
use inotify::Alarm;

#[cfg(target_os = "linux")]
mod inotify {
    use std::os::fd::OwnedFd;
    use std::path::{Path, PathBuf};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::sync::mpsc::Sender;
    use std::thread;

    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
    use rustix::io::{self, Errno};

    use crate::console::event::Event;

    /// Wakes the event loop after each write in some folders, until it is dropped.
    pub(super) struct Alarm {
        shared: Arc<Shared>,
        watches: Vec<i32>,
    }

    struct Shared {
        queue: OwnedFd,
        is_dropped: AtomicBool,
    }

    /// Folders are watched, not files, because many programs replace a file by renaming another.
    fn folders(path: &Path) -> Vec<PathBuf> {
        let places = [std::path::absolute(path), path.canonicalize()]
            .into_iter()
            .flatten();
        let folders = places
            .filter_map(|place| Some(place.ancestors().find(|folder| folder.is_dir())?.to_owned()));
        folders.collect()
    }

    impl Alarm {
        pub fn start(paths: &[PathBuf], events: &Sender<Event>) -> Option<Self> {
            paths.first()?;
            let queue = inotify::init(CreateFlags::CLOEXEC).ok()?;
            let finished_writes = WatchFlags::CLOSE_WRITE | WatchFlags::MOVED_TO;
            let watches: Vec<i32> = (paths.iter().flat_map(|path| folders(path)))
                .filter_map(|folder| inotify::add_watch(&queue, folder, finished_writes).ok())
                .collect();
            watches.first()?;
            let shared = Arc::new(Shared {
                queue,
                is_dropped: AtomicBool::new(false),
            });
            let (listener, events) = (Arc::clone(&shared), events.clone());
            thread::Builder::new()
                .spawn(move || listener.listen(&events))
                .ok()?;
            Some(Self { shared, watches })
        }
    }

    impl Shared {
        fn listen(&self, events: &Sender<Event>) {
            let mut reports = [0; 4096];
            while let Ok(_) | Err(Errno::INTR) = io::read(&self.queue, &mut reports) {
                if self.is_dropped.load(Ordering::SeqCst) || events.send(Event::Wake).is_err() {
                    break;
                }
            }
        }
    }

    impl Drop for Alarm {
        /// Removing a watch is itself reported, which lets the thread end.
        fn drop(&mut self) {
            self.shared.is_dropped.store(true, Ordering::SeqCst);
            for &watch in &self.watches {
                let _ = inotify::remove_watch(&self.shared.queue, watch);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
struct Alarm;

#[cfg(not(target_os = "linux"))]
impl Alarm {
    fn start(_: &[PathBuf], _: &Sender<Event>) -> Option<Self> {
        None
    }
}
