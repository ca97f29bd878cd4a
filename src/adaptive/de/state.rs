//! The reader's progress: which value is pending, and how much of a list or a map has been read.

use core::ops::Range;

use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Elements, Key, Kind, SlotId};
use crate::error::Step;
use crate::{Error, ErrorKind};

/// The value that the reader has started, and that a visitor is to receive next.
#[derive(Clone, Copy)]
pub(super) enum Pending {
    Nothing,
    /// A null that has been read, with the number of `Some`s around it that the visitor has yet to
    /// enter.
    Null {
        somes: u32,
    },
    /// One byte of a byte string that the type is reading as a list.
    Byte(u8),
    /// A value whose kind has been read, and whose contents are to be read in this slot.
    Value(Kind, SlotId),
    /// The type left part of a container unread, and the reader skipped it. From here on, the rest
    /// of the message can only be skipped.
    Abandoned,
    /// The reader is out of sync with the stream. Every further read fails with this kind of error.
    Lost(ErrorKind),
}

impl Pending {
    /// Whether all the bits of the latest value have been read, so that the reader may move on.
    #[inline]
    pub(super) fn is_read(self) -> bool {
        matches!(self, Self::Nothing | Self::Null { .. } | Self::Byte(_))
    }
}

/// A list that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) source: Source,
    /// The depth that remains for the elements.
    pub(super) depth: Depth,
    /// How many elements have been started.
    pub(super) count: u64,
    /// The list's length. For an open sequence, it is the number of elements that are known so far.
    pub(super) len: u64,
    pub(super) is_open: bool,
}

impl List {
    /// Presents a byte string, which is at `range` in the store, as a list of integers.
    #[inline]
    pub(super) fn of_bytes(range: Range<usize>, depth: Depth) -> Self {
        Self {
            source: Source::Bytes(range.start),
            depth,
            count: 0,
            len: range.len() as u64,
            is_open: false,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Slots(Elements),
    /// The bytes of a byte string, which starts at this offset in the store.
    Bytes(usize),
}

/// A map that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct Map {
    pub(super) key: Key,
    pub(super) keys: Keys,
    /// The depth that remains for the keys and values.
    pub(super) depth: Depth,
    /// How many keys have been read.
    pub(super) count: usize,
    pub(super) phase: Phase,
}

impl Map {
    /// Adds the latest key's index to the path of an error in that key. For the name of a field or
    /// a variant it adds nothing, since the error's message has the name.
    #[cold]
    pub(super) fn blame_key(&self, error: Error) -> Error {
        match self.keys {
            Keys::Names => error,
            Keys::Values => error.within(Step::Key(self.count - 1)),
        }
    }
}

/// How the type reads a map's keys.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    /// As values of any type, as a `HashMap` does.
    Values,
    /// As the names of a struct's fields or of an enum's variants.
    Names,
}

/// Which part of a map was read last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// The start of the map, or an entry's value. A key or the end comes next.
    Between,
    /// A field's name and the kind of its value. That value is pending.
    Field,
    /// The kind of a key that is not a field. The key and then its value come next.
    OtherKey,
    End,
}
