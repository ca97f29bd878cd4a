//! Whether the decoder still knows where the next value starts.
//!
//! A type may ignore any error. That is harmless if the whole value had been read, as with a number
//! out of range or a value that the type rejects. Otherwise what follows would be read from the
//! wrong bits, so the decoder keeps the failure, and the message ends with it.

use super::Decoder;
use crate::codec::Source;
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

    /// For the failure of a number. One that is only out of range has been read to its end.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_unless_out_of_range(&mut self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::OutOfRange => error,
            _ => self.lost(error),
        }
    }

    /// For the failure of a part, which is left unread if the type never asked for it.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_offering(&mut self, error: Error) -> Error {
        if self.is_offering {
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
