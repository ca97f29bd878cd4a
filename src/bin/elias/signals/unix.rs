//! Signals on Unix.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::process::{self, Command};
use std::sync::mpsc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{SigSet, SigmaskHow, Signal::*};
use signal_hook::{flag, iterator::Signals, low_level::emulate_default_handler};

use super::Arrival;
use crate::progress;

pub use nix::sys::signal::Signal;

/// The signals that ask for an orderly stop.
pub const REQUESTS: &[Signal] = &[SIGINT, SIGTERM, SIGHUP];
/// All the signals that the command catches: those of `REQUESTS`, SIGQUIT (`Ctrl-\`), and the two
/// for exceeding a `ulimit` on CPU time or file size.
pub const FATAL: &[Signal] = &[SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ];

pub fn watch(signals: &[Signal], react: impl Fn(i32) + Send + 'static) -> io::Result<Arrival> {
    let numbers = signals.iter().map(|&signal| signal as i32);
    let numbers: Vec<i32> = numbers.filter(|&number| !is_ignored(number)).collect();
    let arrival = Arrival::default();
    with_signals_blocked(|| {
        for &number in &numbers {
            flag::register_usize(number, arrival.0.clone(), number as usize)?;
        }
        let mut caught = Signals::new(numbers)?;
        Builder::new().spawn(move || caught.forever().for_each(react))
    })?;
    Ok(arrival)
}

/// Starts a thread with the `FATAL` signals blocked, so that they are handled on the main thread.
pub fn spawn<T: Send + 'static>(
    builder: Builder,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    with_signals_blocked(|| builder.spawn(work))
}

/// Blocks the `FATAL` signals during `work`. Any thread that `work` starts keeps them blocked.
fn with_signals_blocked<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let before =
        SigSet::from_iter(FATAL.iter().copied()).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let outcome = work();
    before.thread_set_mask()?;
    outcome
}

/// Whether the parent process left this signal ignored, as `nohup` does with SIGHUP.
///
/// `sigaction` would tell, but has no safe binding. So on Linux this reads `/proc`. Elsewhere it
/// starts a shell, which inherits the setting and sends itself the signal. The shell survives only
/// if the signal is ignored.
fn is_ignored(number: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    if let Some(mask) = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        return mask & (1 << (number - 1)) != 0;
    }
    // Test only the signals in `REQUESTS`, since the others would make the shell dump core.
    let is_request = REQUESTS.iter().any(|&signal| signal as i32 == number);
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &format!("kill -{number} $$")]);
    is_request && shell.status().is_ok_and(|status| status.success())
}

/// Ends the process by raising `signal` with its default action. Unlike an exit status, that tells
/// a calling shell that the command was interrupted, so the shell stops its script too.
pub fn die_of(signal: i32) -> ! {
    // Clear the progress bar first. Do it on another thread, with a timeout, since a write that is
    // blocked on a full pipe may be holding the bar's lock.
    let (cleared, wait) = mpsc::channel();
    drop(Builder::new().spawn(move || {
        progress::clear();
        cleared.send(())
    }));
    wait.recv_timeout(Duration::from_millis(500)).ok();
    drop(emulate_default_handler(signal));
    process::exit(128 + signal)
}

/// Waits up to `milliseconds` for data or the end of the file, and returns `false` on a timeout.
pub fn is_readable(file: &File, milliseconds: u8) -> bool {
    let mut files = [PollFd::new(file.as_fd(), PollFlags::POLLIN)];
    poll(&mut files, milliseconds) != Ok(0)
}
