//! An error's contents with no allocator: the kind and the offset, in one `usize`.

use core::fmt;
use core::num::NonZeroUsize;

use super::{ErrorKind, Step};

/// The low byte is the kind's number plus one. The other bytes are the offset plus one, or zero if
/// the offset is unknown or does not fit.
///
/// A single nonzero integer lets a `Result` be returned in registers. With a struct of two fields,
/// a small firmware is about a sixth larger.
pub(super) struct Storage(NonZeroUsize);

const KIND_BITS: u32 = 8;
const KIND_MASK: usize = (1 << KIND_BITS) - 1;

impl Storage {
    #[inline]
    pub(super) fn new(kind: ErrorKind) -> Self {
        Self(NonZeroUsize::MIN.saturating_add(kind as usize))
    }

    #[inline]
    pub(super) fn kind(&self) -> ErrorKind {
        ErrorKind::from_number((self.0.get() as u8).wrapping_sub(1))
    }

    pub(super) fn set_kind(&mut self, kind: ErrorKind) {
        self.0 = Self::new(kind).0 | (self.0.get() & !KIND_MASK);
    }

    pub(super) fn offset(&self) -> Option<u64> {
        (self.0.get() as u64 >> KIND_BITS).checked_sub(1)
    }

    pub(super) fn set_offset(&mut self, offset: u64) {
        if offset < (usize::MAX >> KIND_BITS) as u64 {
            self.0 = Self::new(self.kind()).0 | (offset as usize + 1) << KIND_BITS;
        }
    }

    pub(super) fn message(&self) -> Option<&str> {
        None
    }

    #[inline(always)]
    pub(super) fn with_message(self, _: fmt::Arguments<'_>) -> Self {
        self
    }

    pub(super) fn path(&self) -> Option<&str> {
        None
    }

    pub(super) fn prepend(&mut self, _: Step<'_>) {}
}
