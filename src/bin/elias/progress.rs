//! What goes to standard error: messages, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Work that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const CELLS: usize = 20;

static IS_DRAWN: AtomicBool = AtomicBool::new(false);

pub fn say(message: impl Display) {
    clear();
    // There is nowhere to report that this failed.
    drop(writeln!(stderr(), "elias: {message}"));
}

/// For what a person wants to know, and a script does not.
pub fn remark(message: impl Display) {
    if stderr().is_terminal() {
        say(message);
    }
}

pub fn clear() {
    if IS_DRAWN.swap(false, Relaxed) {
        drop(write!(stderr(), "\r\x1b[K"));
    }
}

/// Such as "1 record" and "2 records".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub struct Bar {
    total: Option<u64>,
    due: Instant,
}

impl Bar {
    pub fn on_terminal(total: Option<u64>) -> Option<Self> {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let due = Instant::now() + PATIENCE;
        (stderr().is_terminal() && !is_dumb).then_some(Self { total, due })
    }

    pub fn show(&mut self, done: u64) {
        let now = Instant::now();
        if now < self.due {
            return;
        }
        self.due = now + REDRAW;
        let megabytes = |bytes: u64| bytes as f64 / 1e6;
        let line = match self.total {
            Some(total) if total >= done.max(1) => {
                let share = done as f64 / total as f64;
                format!(
                    "{:░<CELLS$} {:3.0}%  {:.1} of {:.1} MB",
                    "█".repeat((share * CELLS as f64) as usize),
                    share * 100.0,
                    megabytes(done),
                    megabytes(total),
                )
            }
            _ => format!("{:.1} MB read", megabytes(done)),
        };
        IS_DRAWN.store(true, Relaxed);
        drop(stderr().write_all(format!("\r{line}\x1b[K").as_bytes()));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        clear();
    }
}
