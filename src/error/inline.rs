//! An error's contents with no allocator: the kind and the offset, in one word.

use core::fmt;

use super::{ErrorKind, Step};

const OFFSET_BYTES: usize = size_of::<usize>() - 1;

pub(super) struct Storage {
    kind: ErrorKind,
    /// The offset plus one, little-endian; zero if it is unknown or does not fit.
    offset: [u8; OFFSET_BYTES],
}

impl Storage {
    pub(super) fn new(kind: ErrorKind) -> Self {
        Self {
            kind,
            offset: [0; OFFSET_BYTES],
        }
    }

    pub(super) fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn set_kind(&mut self, kind: ErrorKind) {
        self.kind = kind;
    }

    pub(super) fn offset(&self) -> Option<u64> {
        let mut bytes = [0; 8];
        bytes[..OFFSET_BYTES].copy_from_slice(&self.offset);
        u64::from_le_bytes(bytes).checked_sub(1)
    }

    pub(super) fn set_offset(&mut self, offset: u64) {
        let stored = offset.saturating_add(1);
        if stored >> (8 * OFFSET_BYTES) == 0 {
            self.offset
                .copy_from_slice(&stored.to_le_bytes()[..OFFSET_BYTES]);
        }
    }

    pub(super) fn message(&self) -> Option<&str> {
        None
    }

    pub(super) fn with_message(self, _: fmt::Arguments<'_>) -> Self {
        self
    }

    pub(super) fn path(&self) -> Option<&str> {
        None
    }

    pub(super) fn prepend(&mut self, _: Step<'_>) {}
}
