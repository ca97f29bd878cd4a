//! Whether the decoder still knows where the next value starts.
//!
//! A type may ignore any error. That is harmless if the whole value had been read, as with a number
//! out of range or a value that the type rejects. Otherwise what follows would be read from the
//! wrong bits, so the decoder keeps the failure, and the message ends with it.
//!
//! It is also harmless if the value is *absent*: nothing but padding was left where it began, as
//! when an old message lacks a new last field. A container that began earlier, and fails for want
//! of that value, was cut in its middle.
//!
//! What a length or a `Some` has announced is never absent. So a struct in a list may not lack all
//! its fields, and only the list's last element may lack any.

use super::Decoder;
use super::parts::Count;
use crate::codec::{Source, shared};
use crate::{Error, ErrorKind, Result};

/// The bit offset at which a value began, if the rest of the open byte was zeros.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub(super) struct Mark(u64);

impl Mark {
    /// For a value that cannot be absent. No input ends here.
    pub(super) const PRESENT: Self = Self(u64::MAX);
}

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

    /// Marks the start of a value. Whether a stream ends there is not known until a read fails.
    #[inline]
    pub(super) fn mark(&self, is_announced: bool) -> Mark {
        shared(|| {
            if !self.reader.holds_only_zeros() {
                return Mark::PRESENT;
            }
            cold_path();
            if is_announced {
                Mark::PRESENT
            } else {
                Mark(self.reader.bit_offset())
            }
        })
    }

    /// For the failure of a value that began at `start`, and was not read to its end.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_unless_absent(&mut self, error: Error, start: Mark) -> Error {
        let is_at_end = self.reader.source.final_len() == Some(start.0.div_ceil(8));
        if !is_at_end || self.sequence.has_more() {
            return self.lost(error);
        }
        self.first_absent = self.first_absent.min(start);
        error
    }

    #[inline]
    pub(super) fn has_absent_value(&self) -> bool {
        self.first_absent != Mark::PRESENT
    }

    /// Fails the message, which has ended before something that it announced.
    #[cold]
    #[inline(never)]
    pub(super) fn ended_early(&mut self) -> Error {
        self.lost(Error::new(ErrorKind::UnexpectedEnd))
    }

    /// Whether a tuple or struct that began at `start` was announced, and yet none of it is there.
    #[inline]
    pub(super) fn is_missing(&self, start: Mark, is_announced: bool) -> bool {
        self.has_absent_value() && is_announced && self.first_absent == start
    }

    /// For the failure of a value of which nothing has been read.
    #[cold]
    #[inline(never)]
    pub(super) fn not_begun(&mut self, error: Error, is_announced: bool) -> Error {
        self.lost_unless_absent(error, self.mark(is_announced))
    }

    /// For the failure of a part, which is left unread if the type never asked for it.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_offering(&mut self, error: Error, is_announced: bool) -> Error {
        if self.is_offering {
            self.not_begun(error, is_announced)
        } else {
            error
        }
    }

    /// For the failure of a tuple or struct that began at `start`.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_cut(
        &mut self,
        error: Error,
        start: Mark,
        is_announced: bool,
        count: Count,
    ) -> Error {
        if count.remaining > 0 || (count.failed && self.has_absent_value()) {
            self.lost_unless_absent(error, if is_announced { Mark::PRESENT } else { start })
        } else {
            error
        }
    }

    /// For the failure of an enum whose variant has been read.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_unfinished(&mut self, error: Error) -> Error {
        if self.is_offering || self.has_absent_value() {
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
            Some(fault) if error.kind() != fault.kind() && error.kind() != ErrorKind::Custom => {
                ignored(fault)
            }
            _ => self.locate(error),
        }
    }
}

/// Tells the compiler that the branch which calls it is rare.
#[cold]
#[inline]
fn cold_path() {}

#[cold]
fn ignored(fault: &Error) -> Error {
    fault.echo("an error that left a value unread was ignored: ")
}
