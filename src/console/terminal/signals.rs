//! Signals and a lost terminal, turned into events.

use std::io;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::console::event_loop::Event;

/// How long the drawing thread gets to leave; it may be stuck writing to a stalled connection.
const PATIENCE: Duration = Duration::from_secs(3);

pub(super) fn forward(events: &Sender<Event>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH])?;
    let (on_signal, on_hang_up) = (events.clone(), events.clone());
    thread::Builder::new()
        .name("signals".to_owned())
        .spawn(move || {
            for signal in signals.forever() {
                let _ = match signal {
                    SIGTSTP => on_signal.send(Event::Suspend),
                    SIGCONT | SIGWINCH => on_signal.send(Event::Reclaim),
                    _ => leave(&on_signal),
                };
            }
        })?;
    thread::Builder::new()
        .name("hang-up".to_owned())
        .spawn(move || {
            if hangs_up() {
                leave(&on_hang_up);
            }
        })?;
    Ok(())
}

pub(super) fn stop() -> io::Result<()> {
    emulate_default_handler(SIGTSTP)
}

/// Waits for the terminal to close. No SIGHUP need come, and crossterm's reader only spins.
fn hangs_up() -> bool {
    let output = io::stdout();
    let mut watched = [PollFd::new(&output, PollFlags::HUP)];
    while poll(&mut watched, None) == Err(Errno::INTR) {}
    watched[0]
        .revents()
        .intersects(PollFlags::HUP | PollFlags::ERR)
}

fn leave(events: &Sender<Event>) -> ! {
    let _ = events.send(Event::Leave);
    thread::sleep(PATIENCE);
    // The session is kept as the user works, so only the terminal's modes are left to mend.
    let _ = crossterm::terminal::disable_raw_mode();
    signal_hook::low_level::exit(1)
}
