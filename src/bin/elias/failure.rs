//! Why a command stops early.

use std::fmt::Display;
use std::io;

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// The program that reads the JSON or the report has exited, as `head` does. This is no fault.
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

    /// Like [`writing`](Self::writing), but forgives a closed pipe. That suits text, whose first
    /// lines are of use without the rest.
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
