//! Why a command stops early.

use std::fmt::Display;
use std::io;

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// The program that reads this command's output has exited early, as `head` does. The command
    /// then exits with success.
    ClosedPipe,
    Message(String),
}

impl Failure {
    pub fn new(subject: impl Display, cause: impl Display) -> Self {
        Self::Message(format!("{subject}: {cause}"))
    }

    pub fn writing(name: &str, error: &io::Error) -> Self {
        Self::new(format_args!("cannot write {name}"), error)
    }

    /// Like [`writing`](Self::writing), but a broken pipe gives `ClosedPipe`, which counts as
    /// success. Use it for text output, where a reader such as `head` may want only the first
    /// lines.
    pub fn printing(name: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::writing(name, error),
        }
    }
}

/// The I/O error behind an error of the library, if there is one.
pub fn io_cause(error: &serde_elias::Error) -> Option<&io::Error> {
    std::error::Error::source(error)?.downcast_ref()
}
