//! Whether the decoder still knows where the next value starts.
//!
//! A type may ignore any error. That is harmless if the whole value had been read, as with a number
//! out of range or a value that the type rejects. Otherwise what follows would be read from the
//! wrong bits, so the decoder keeps the failure, and the message ends with it.
//!
//! It is also harmless if the value is *absent*: nothing but padding was left where it began, as
//! when an old message lacks a new last field. A container that began earlier, and fails for want
//! of that value, was cut in its middle.

use super::Decoder;
use crate::codec::{Mark, Source};
use crate::packed::nesting::Nesting;
use crate::{Error, ErrorKind, Result};

impl<'de, S: Source<'de>> Decoder<S> {
    /// Notes that `error` left part of a value unread, and hands it back.
    #[cold]
    #[inline(never)]
    pub(super) fn lost(&mut self, error: Error) -> Error {
        if self.fault.is_none() {
            self.fault = Some(self.locate(error.echo("")));
            // A type that carries on must not wait for bytes that the sender never meant to write.
            self.reader.source.stop();
        }
        error
    }

    #[cold]
    #[inline(never)]
    pub(super) fn left_unread(&mut self) -> Error {
        self.lost(Error::new(ErrorKind::UnreadElements))
    }

    /// For the failure of a value that began at `start`, and was not read to its end.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_unless_absent(&mut self, error: Error, start: Mark, at: Nesting) -> Error {
        if at.is_announced() || !self.reader.ends_at(start) {
            return self.lost(error);
        }
        self.has_absent_value = true;
        error
    }

    /// For the failure of a value of which nothing has been read.
    #[cold]
    #[inline(never)]
    pub(super) fn not_begun(&mut self, error: Error, at: Nesting) -> Error {
        self.lost_unless_absent(error, self.reader.mark(), at)
    }

    /// For the failure of a part, which is left unread if the type never asked for it.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_offering(&mut self, error: Error, at: Nesting) -> Error {
        if self.is_offering {
            self.not_begun(error, at)
        } else {
            error
        }
    }

    /// For the failure of an enum whose variant has been read.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_unfinished(&mut self, error: Error) -> Error {
        if self.is_offering || self.has_absent_value {
            self.lost(error)
        } else {
            error
        }
    }

    #[inline]
    pub(super) fn check_place(&self) -> Result<()> {
        match &self.fault {
            Some(fault) => Err(ignored(fault)),
            None => Ok(()),
        }
    }

    /// What to tell the caller when the type gives up with `error`: the cause, not its after-effect.
    #[cold]
    #[inline(never)]
    pub(super) fn report(&self, error: Error) -> Error {
        match &self.fault {
            // A custom error may be the fault itself, in the type's own words.
            Some(fault) if ![fault.kind(), ErrorKind::Custom].contains(&error.kind()) => {
                ignored(fault)
            }
            _ => self.locate(error),
        }
    }
}

#[cold]
fn ignored(fault: &Error) -> Error {
    fault.echo("an error that left a value unread was ignored: ")
}
