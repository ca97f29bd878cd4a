//! What the command tells its user: reports, messages, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::failure::{Failure, Outcome};
use crate::signals;

/// Work that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
// Each ends with a return. At the end of a full line, the echo of Ctrl-C would move the cursor to
// the next line, and that one would be cleared instead of the bar.
const WITH_TOTAL: &str = "{wide_bar} {percent:>3}%  {decimal_bytes:>9} of {decimal_total_bytes}  \
                          {decimal_bytes_per_sec:>11}  {eta:>3} left\r";
const WITHOUT_TOTAL: &str = "{decimal_bytes} read  {decimal_bytes_per_sec}{wide_msg}\r";

/// There is one terminal, and a message from any thread has to clear the bar from it.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a bar for the bytes of the inputs. Whatever else watches for signals must have begun to.
pub fn start(total: Option<u64>) {
    if stderr().is_terminal() {
        signals::watch_for_bar();
        let template = total.map_or(WITHOUT_TOTAL, |_| WITH_TOTAL);
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let hidden = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        *bar() = Some(hidden.with_style(style));
    }
}

pub fn advance(bytes: u64) {
    if let Some(bar) = &*bar() {
        if bar.is_hidden() && bar.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        bar.inc(bytes);
    }
}

/// Clears the bar, and obeys a signal that was caught for its sake. Ctrl-C also kills the program
/// that feeds this one, and the end of that input must not pass for success.
pub fn end() {
    clear();
    signals::obey_if_caught_for_bar();
}

pub fn clear() {
    if let Some(bar) = bar().take() {
        bar.finish_and_clear();
    }
}

fn above_bar<T>(write: impl FnOnce() -> T) -> T {
    // Not under the lock, since a write to a pipe may block.
    let bar = bar().clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Prints part of a report. It goes on if the pipe is closed, since the exit status still has to be right.
pub fn print(line: impl Display) -> Outcome<()> {
    let outcome = above_bar(|| writeln!(stdout(), "{line}"));
    match outcome.map_err(|error| Failure::writing("the report", &error)) {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

pub fn say(message: impl Display) {
    // In one write, lest commands that run side by side mix their lines.
    let line = format!("elias: {message}\n");
    // There is nowhere to report that this failed.
    drop(above_bar(|| stderr().write_all(line.as_bytes())));
}

/// For what a person wants to know, and a script does not.
pub fn remark(message: impl Display) {
    if stderr().is_terminal() {
        say(message);
    }
}

/// Such as "1 record" and "2 records".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
