//! Where a reader is in a message.

use core::ops::Range;

use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Elements, Key, Kind, SlotId};
use crate::error::Step;
use crate::{Error, ErrorKind};

/// What must be read before the reader can move on.
#[derive(Clone, Copy)]
pub(super) enum Pending {
    Nothing,
    /// What remains of a null once a visitor has entered a `Some` around it.
    Null {
        somes: u32,
    },
    /// An element of a byte string that is read as a list.
    Byte(u8),
    /// A value of which only the kind has been read.
    Value(Kind, SlotId),
    /// The type left something unread, which was skipped. Only skipping can go on.
    Abandoned,
    /// The place is lost, whatever the type does with the error.
    Lost(ErrorKind),
}

impl Pending {
    /// Whether the latest value was read to its end.
    #[inline]
    pub(super) fn is_read(self) -> bool {
        matches!(self, Self::Nothing | Self::Null { .. } | Self::Byte(_))
    }
}

/// A list that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) source: Source,
    /// For the elements.
    pub(super) depth: Depth,
    /// How many elements are begun.
    pub(super) count: u64,
    /// An open sequence grows by an element at a time.
    pub(super) len: u64,
    pub(super) is_open: bool,
}

impl List {
    /// A byte string that has been read, as a list of integers.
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
    /// A byte string, by where it starts among the model's strings.
    Bytes(usize),
}

/// A map that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct Map {
    pub(super) key: Key,
    pub(super) keys: Keys,
    /// For the keys and values.
    pub(super) depth: Depth,
    /// How many keys have been read.
    pub(super) count: usize,
    pub(super) phase: Phase,
}

impl Map {
    /// Adds to an error's path the step to the latest key. The error for a name has the name in it.
    #[cold]
    pub(super) fn blame_key(&self, error: Error) -> Error {
        match self.keys {
            Keys::Names => error,
            Keys::Values => error.within(Step::Key(self.count - 1)),
        }
    }
}

/// What a type takes a map's keys for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    Values,
    /// Of fields or variants.
    Names,
}

/// What a map has read last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// Its start, or an entry's value, which a visitor has been given.
    Between,
    /// A field's name, and the kind of its value, which is pending.
    Field,
    /// The start of a key that is a value.
    OtherKey,
    End,
}
