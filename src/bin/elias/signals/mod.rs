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

/// Catches `signals`, and starts a thread that calls `react` with each signal that arrives.
pub fn watch(
    signals: &[platform::Signal],
    react: impl Fn(i32) + Send + 'static,
) -> io::Result<Arrival> {
    IS_WATCHING.store(true, SeqCst);
    platform::watch(signals, react)
}

/// Installs handlers that clear the progress bar before a signal ends the process. It does nothing
/// if `watch` has already been called, since those handlers end in `die_of`, which clears the bar.
pub fn watch_for_bar() {
    if !IS_WATCHING.load(SeqCst) {
        // If the handlers cannot be installed, go on: at worst, a signal leaves the bar on the
        // screen.
        CAUGHT_FOR_BAR.get_or_init(|| watch(FATAL, |signal| die_of(signal)).unwrap_or_default());
    }
}

pub fn obey_if_caught_for_bar() {
    if let Some(signal) = CAUGHT_FOR_BAR.get().and_then(Arrival::signal) {
        die_of(signal);
    }
}

/// Records which signal, if any, has arrived since `watch` was called. On the main thread it is
/// always up to date: all other threads block these signals, so the handler that sets it runs on
/// the main thread.
#[derive(Clone, Default)]
pub struct Arrival(Arc<AtomicUsize>);

impl Arrival {
    pub fn signal(&self) -> Option<i32> {
        Some(self.0.load(SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
