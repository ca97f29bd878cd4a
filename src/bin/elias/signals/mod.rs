//! Signals that ask the command to end. One that was inherited as ignored, as under `nohup`, stays so.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod platform;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub use platform::{FATAL, REQUESTS, die_of, is_readable, spawn, watch};

/// Tells whether a watched signal has arrived. The main thread never gets a stale answer, since the
/// handler that sets it runs on that thread.
#[derive(Clone, Default)]
pub struct Arrival(Arc<AtomicUsize>);

impl Arrival {
    pub fn signal(&self) -> Option<i32> {
        Some(self.0.load(SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
