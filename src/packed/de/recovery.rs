//! Recovery: whether decoding can go on after the type has ignored an error. "What a decoder
//! refuses" in docs/format.md gives the rules.
//!
//! Ignoring an error is harmless if the whole value had been read, as with a number out of range or
//! a value that the type rejects. Otherwise the decoder is *lost*: it no longer knows where the
//! next value starts. It then keeps the error as its `fault`, and the message fails with it. Each
//! function named `lost…` takes an error, decides whether the decoder is lost, and returns the
//! error.
//!
//! Ignoring an error is also harmless if the value is *absent*: only padding was left where it
//! began, as when an old message lacks a new last field. But a container that began earlier, and
//! fails because that value is absent, has been cut in its middle.
//!
//! A value is *announced* if a length or a `Some` has said that it follows. It then cannot be
//! absent. So a struct in a list may not lack all its fields, and only the list's last element may
//! lack any.

use super::Decoder;
use super::parts::Count;
use crate::codec::{Source, shared};
use crate::{Error, ErrorKind, Result};

/// The bit offset at which a value began. If reading the value fails, this tells whether it was
/// *absent*: whether only the message's final padding was left there.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub(super) struct Mark(u64);

impl Mark {
    /// The mark of a value that is known to be in the message, not cut off by its end. No input is
    /// long enough to end at this offset.
    pub(super) const PRESENT: Self = Self(u64::MAX);
}

impl<'de, S: Source<'de>> Decoder<S> {
    /// Records that `error` left part of a value unread, and returns it.
    #[cold]
    #[inline(never)]
    pub(super) fn lost(&mut self, error: Error) -> Error {
        if self.fault.is_none() {
            self.fault = Some(self.locate(error.echo("")));
            // The type being decoded may ignore the error and read on from the wrong place. Stop
            // the stream, so that it cannot block on bytes that the sender will never write.
            self.reader.source.stop();
        }
        error
    }

    #[cold]
    #[inline(never)]
    pub(super) fn left_unread(&mut self) -> Error {
        self.lost(Error::new(ErrorKind::UnreadElements))
    }

    /// Notes where a value starts, in case the message turns out to end there. Returns
    /// `Mark::PRESENT` if that is ruled out: a 1 bit is buffered, or `is_announced` says that the
    /// value must follow. Whether a stream really ends here is not known until a read fails.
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

    /// Handles the error of a value that began at `start` and was not read to its end. If the
    /// message ends at `start`, and no sequence elements remain, the value is recorded as absent.
    /// Otherwise the error is fatal: see [`Self::lost`].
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

    /// Fails the message, because it ends before a value that a length or a `Some` said would
    /// follow.
    #[cold]
    #[inline(never)]
    pub(super) fn ended_early(&mut self) -> Error {
        self.lost(Error::new(ErrorKind::UnexpectedEnd))
    }

    /// Whether the message ends at `start`, where a tuple or struct began, although a length or a
    /// `Some` had said that it follows (`is_announced`).
    #[inline]
    pub(super) fn is_missing(&self, start: Mark, is_announced: bool) -> bool {
        self.has_absent_value() && is_announced && self.first_absent == start
    }

    /// Handles an error that came before any of a value was read. Decoding can go on only if the
    /// message ends where that value would start.
    #[cold]
    #[inline(never)]
    pub(super) fn not_begun(&mut self, error: Error, is_announced: bool) -> Error {
        self.lost_unless_absent(error, self.mark(is_announced))
    }

    /// Handles an error from a field or element. If its `Deserialize` failed without calling the
    /// deserializer (`is_offering` is still set), the whole value is still unread.
    #[cold]
    #[inline(never)]
    pub(super) fn lost_if_offering(&mut self, error: Error, is_announced: bool) -> Error {
        if self.is_offering {
            self.not_begun(error, is_announced)
        } else {
            error
        }
    }

    /// Handles the error of a tuple or struct that began at `start`. Decoding can go on if all its
    /// fields were read, or if the message ends before the first of them.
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

    /// Handles the error of an enum whose variant number has been read. Decoding cannot go on if
    /// the visitor never asked for the variant's contents, or if the message ended before them.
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
    pub(super) fn check_fault(&self) -> Result<()> {
        match &self.fault {
            Some(fault) => Err(ignored(fault)),
            None => Ok(()),
        }
    }

    /// Chooses which error to report when decoding has failed with `error`. If the type being
    /// decoded ignored an earlier error that left a value unread (`fault`), that is the real cause.
    #[cold]
    #[inline(never)]
    pub(super) fn report(&self, error: Error) -> Error {
        match &self.fault {
            // Report `fault` instead, unless `error` is of the same kind or is `Custom`. A `Custom`
            // error may be the decoded type's own description of `fault`.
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
