//! The reader's progress: which value it has started, and how much of a list or a map it has read.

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
    /// A value whose type tag has been read, but not its contents. The slot is the part of the
    /// model that predicts those contents.
    Value(Kind, SlotId),
    /// A `Deserialize` impl left part of a container unread, and the reader skipped that part. From
    /// here on, the rest of the message can only be skipped.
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
    /// How much deeper the elements may nest.
    pub(super) depth: Depth,
    /// How many elements have been started.
    pub(super) count: u64,
    /// The list's length. If the length was not stored up front (`is_open`), this is the number of
    /// elements found so far.
    pub(super) len: u64,
    pub(super) is_open: bool,
}

impl List {
    /// Presents a byte string as a list of integers. `range` locates the bytes in the model's
    /// string buffer, the `Store`.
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
    /// The elements are the bytes of a byte string, which starts at this offset in the model's
    /// `Store`.
    Bytes(usize),
}

/// A map that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct Map {
    pub(super) key: Key,
    pub(super) keys: Keys,
    /// How much deeper the keys and values may nest.
    pub(super) depth: Depth,
    /// How many keys have been read.
    pub(super) count: usize,
    pub(super) phase: Phase,
}

impl Map {
    /// Takes an `error` from reading the latest key, and adds that key's index to the error's path.
    /// If the keys are names of fields or variants, it adds nothing: the error's message has the
    /// name.
    #[cold]
    pub(super) fn blame_key(&self, error: Error) -> Error {
        match self.keys {
            Keys::Names => error,
            Keys::Values => error.within(Step::Key(self.count - 1)),
        }
    }
}

/// How the Rust type that is being deserialized reads a map's keys.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    /// Keys may be values of any type, as in a `HashMap`.
    Values,
    /// Keys are the names of a struct's fields or of an enum's variants.
    Names,
}

/// Which part of a map was read last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// The reader is at the start of the map, or has begun an entry's value. After that comes a key
    /// or the map's end.
    Between,
    /// A field's name has been read, and so has the type tag of its value. The value's contents
    /// come next.
    Field,
    /// Only the type tag of a key has been read, because the key is not a remembered field name.
    /// The key's contents come next, and then its value.
    OtherKey,
    End,
}
