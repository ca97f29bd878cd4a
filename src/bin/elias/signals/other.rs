//! Stand-ins for systems without Unix's signals. They catch nothing.

use std::fs::File;
use std::io;
use std::thread::{Builder, JoinHandle};

use super::Arrival;

pub type Signal = ();

pub const REQUESTS: &[Signal] = &[];
pub const FATAL: &[Signal] = &[];

pub fn watch(_: &[Signal], _: impl Fn(i32)) -> io::Result<Arrival> {
    Ok(Arrival::default())
}

pub fn spawn<T: Send + 'static>(
    builder: Builder,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    builder.spawn(work)
}

pub fn die_of(signal: i32) -> ! {
    std::process::exit(128 + signal)
}

pub fn is_readable(_: &File, _: u8) -> bool {
    true
}
