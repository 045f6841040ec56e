//! How long work reports progress and learns that it is no longer wanted.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// The work was cancelled before it finished.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cancelled;

type Listener = Box<dyn Fn(f64) + Send + Sync>;

/// Shared between a computation and whoever waits for it.
#[derive(Default)]
pub(crate) struct Control {
    cancelled: AtomicBool,
    percent_done: AtomicU64,
    listener: Option<Listener>,
}

impl Control {
    /// `listener` gets the share done, from the working thread, once per per cent gained.
    pub fn with_listener(listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Box::new(listener)),
            ..Self::default()
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }

    /// Reports the share done, from 0 to 1, and checks for cancellation. Progress never falls.
    pub fn advance(&self, share_done: f64) -> Result<(), Cancelled> {
        if let Some(listener) = &self.listener {
            let percent = (share_done.clamp(0.0, 1.0) * 100.0) as u64;
            if self.percent_done.fetch_max(percent, Ordering::Relaxed) < percent {
                listener(percent as f64 / 100.0);
            }
        }
        self.check()
    }
}
