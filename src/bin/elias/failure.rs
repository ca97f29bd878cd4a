//! Why a command stops early.

use std::fmt::Display;
use std::io;

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    /// Whoever reads the output has had enough, which is no fault.
    ClosedPipe,
    Message(String),
}

impl Failure {
    pub fn new(subject: impl Display, cause: impl Display) -> Self {
        Self::Message(format!("{subject}: {cause}"))
    }

    pub fn writing(name: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format_args!("cannot write {name}"), error),
        }
    }
}

pub fn io_cause(error: &serde_elias::Error) -> Option<&io::Error> {
    std::error::Error::source(error)?.downcast_ref()
}
