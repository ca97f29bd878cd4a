//! Where a reader is in a message.

use crate::ErrorKind;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Cursor, Elements, Kind, SlotId};

/// What must be read before the reader can move on.
#[derive(Clone, Copy)]
pub(super) enum Due {
    Nothing,
    /// A value of which only the kind has been read.
    Value(Kind, SlotId),
    /// What remains of a null once a visitor has entered a `Some` around it.
    Null {
        somes: u32,
    },
    /// An element of a byte string that is read as a list.
    Byte(u8),
    /// The type left something unread, which was skipped. Only skipping can go on.
    Abandoned,
    /// The place is lost, whatever the type does with the error.
    Lost(ErrorKind),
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

#[derive(Clone, Copy)]
pub(super) enum Source {
    Slots(Elements),
    /// A byte string, by where it starts among the model's strings.
    Bytes(usize),
}

/// A map that the reader is inside.
#[derive(Clone, Copy)]
pub(super) struct Map {
    pub(super) cursor: Cursor,
    /// For the keys and values.
    pub(super) depth: Depth,
    /// How many entries are begun.
    pub(super) count: usize,
    pub(super) phase: Phase,
}

/// What a map has read last.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// Its start, or the start of an entry's value.
    Between,
    /// A field's name. Its value is in this slot.
    Field(SlotId),
    /// The start of a key that is a value.
    OtherKey,
    End,
}
