//! An error's contents, on the heap.

use alloc::{boxed::Box, format, string::String};
use core::fmt::{self, Write};

use super::{ErrorKind, Step};

pub(super) struct Storage(Box<Contents>);

struct Contents {
    kind: ErrorKind,
    offset: Option<u64>,
    message: Option<String>,
    path: String,
    #[cfg(feature = "std")]
    source: Option<std::io::Error>,
}

impl Storage {
    pub(super) fn new(kind: ErrorKind) -> Self {
        Self(Box::new(Contents {
            kind,
            offset: None,
            message: None,
            path: String::new(),
            #[cfg(feature = "std")]
            source: None,
        }))
    }

    pub(super) fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(super) fn set_kind(&mut self, kind: ErrorKind) {
        self.0.kind = kind;
    }

    pub(super) fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    pub(super) fn set_offset(&mut self, offset: u64) {
        self.0.offset = Some(offset);
    }

    pub(super) fn message(&self) -> Option<&str> {
        self.0.message.as_deref()
    }

    pub(super) fn with_message(mut self, message: fmt::Arguments<'_>) -> Self {
        let mut text = String::new();
        self.0.message = text.write_fmt(message).is_ok().then_some(text);
        self
    }

    pub(super) fn path(&self) -> Option<&str> {
        let path = &self.0.path;
        (!path.is_empty()).then(|| path.strip_prefix('.').unwrap_or(path))
    }

    pub(super) fn prepend(&mut self, step: Step<'_>) {
        let rest = &self.0.path;
        self.0.path = match step {
            Step::Name(name) => format!(".{name}{rest}"),
            Step::Index(index) => format!("[{index}]{rest}"),
            Step::Key(index) => format!("[{index}].key{rest}"),
            Step::Value(index) => format!("[{index}].value{rest}"),
        };
    }

    #[cfg(feature = "std")]
    pub(super) fn source(&self) -> Option<&std::io::Error> {
        self.0.source.as_ref()
    }

    #[cfg(feature = "std")]
    pub(super) fn with_source(mut self, source: std::io::Error) -> Self {
        self.0.source = Some(source);
        self
    }
}
