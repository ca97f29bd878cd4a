//! What the command tells its user: reports, messages, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::failure::{Failure, Outcome};
use crate::signals;

/// The progress bar appears only after this long, so that a quick command shows none.
const BAR_DELAY: Duration = Duration::from_millis(500);
// Both templates of the progress bar end with a carriage return. The bar fills its line, so
// otherwise the `^C` that the terminal echoes would wrap to the next line, and that line would be
// cleared instead of the bar.
const WITH_TOTAL: &str = "{wide_bar} {percent:>3}%  {decimal_bytes:>9} of {decimal_total_bytes}  \
                          {decimal_bytes_per_sec:>11}  {eta:>3} left\r";
const WITHOUT_TOTAL: &str = "{decimal_bytes} read  {decimal_bytes_per_sec}{wide_msg}\r";

/// The progress bar. It is global, since any thread that prints a message must hide the bar first.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
static IS_MUTED: AtomicBool = AtomicBool::new(false);

fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a progress bar that counts the bytes read from the inputs. If the command calls
/// `signals::watch`, it must do so first, or this function installs signal handlers of its own.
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
        if bar.is_hidden() && bar.elapsed() > BAR_DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        bar.inc(bytes);
    }
}

/// Clears the progress bar, and ends the process if the handlers that `start` installed have caught
/// a signal. Ctrl-C also kills the program that feeds the input, so without this check the command
/// could take the early end of its input for success.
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
    // The bar is cloned so that `BAR` is unlocked during the write, which may block on a pipe.
    let bar = bar().clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Prints a line on standard output. A closed pipe is ignored, since `elias check` must still read
/// the rest of its input to determine its exit status.
pub fn print(line: impl Display) -> Outcome<()> {
    let outcome = above_bar(|| writeln!(stdout(), "{line}"));
    match outcome.map_err(|error| Failure::printing("the report", &error)) {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

/// Makes [`say`] print nothing from now on.
pub fn mute() {
    IS_MUTED.store(true, Ordering::Relaxed);
}

/// Prints a message on standard error, unless [`mute`] has been called.
pub fn say(message: impl Display) {
    if !IS_MUTED.load(Ordering::Relaxed) {
        say_always(message);
    }
}

/// Prints a message on standard error, even after [`mute`]. This is for the cause of a failure.
pub fn say_always(message: impl Display) {
    // Write the whole line at once, so that it cannot interleave with another process's output.
    let line = format!("elias: {message}\n");
    // A failure to write to standard error is ignored, since there is nowhere to report it.
    drop(above_bar(|| stderr().write_all(line.as_bytes())));
}

/// Like [`say`], but prints only if standard error is a terminal, so that scripts do not see it.
pub fn say_on_terminal(message: impl Display) {
    if stderr().is_terminal() {
        say(message);
    }
}

/// A count with its noun, such as "1 record" or "2 records".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
