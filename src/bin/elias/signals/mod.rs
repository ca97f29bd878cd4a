//! Signals that ask the command to end. A signal that was inherited as ignored, as under `nohup`,
//! stays ignored.
//!
//! | file | holds |
//! |---|---|
//! | `unix` | the handlers, and the threads that block signals |
//! | `other` | stand-ins for systems without signals |

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod platform;

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

pub use platform::{FATAL, REQUESTS, die_of, is_readable, spawn};

static IS_WATCHING: AtomicBool = AtomicBool::new(false);
static CAUGHT_FOR_BAR: OnceLock<Arrival> = OnceLock::new();

/// Catches `signals`, and calls `react` for each on a thread of its own.
pub fn watch(
    signals: &[platform::Signal],
    react: impl Fn(i32) + Send + 'static,
) -> io::Result<Arrival> {
    IS_WATCHING.store(true, SeqCst);
    platform::watch(signals, react)
}

/// Makes a signal clear the progress bar before it ends the process. If signals are already being
/// watched there is nothing to add, since every watcher ends the process through `die_of`.
pub fn watch_for_bar() {
    if !IS_WATCHING.load(SeqCst) {
        // A failure only leaves the bar on the screen.
        CAUGHT_FOR_BAR.get_or_init(|| watch(FATAL, |signal| die_of(signal)).unwrap_or_default());
    }
}

pub fn obey_if_caught_for_bar() {
    if let Some(signal) = CAUGHT_FOR_BAR.get().and_then(Arrival::signal) {
        die_of(signal);
    }
}

/// Tells whether a watched signal has arrived. The main thread never gets a stale answer: the other
/// threads block the signals, so the handler always interrupts the main thread.
#[derive(Clone, Default)]
pub struct Arrival(Arc<AtomicUsize>);

impl Arrival {
    pub fn signal(&self) -> Option<i32> {
        Some(self.0.load(SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
