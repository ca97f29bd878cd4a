//! Where a value is, and how much of it has been read.

use crate::Result;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Kind, SlotId};

/// How much of a value has been read.
#[derive(Clone, Copy)]
pub(super) enum Head {
    /// Only its kind, so that a type that expects it can take a direct path.
    Kind(Kind),
    /// All of it: a null, with the reader's count of `Some`s around it.
    Null,
    /// All of it: an element of a byte string.
    Byte(u8),
}

/// A head, a slot and a depth in one word, so that they travel in a register.
#[derive(Clone, Copy)]
pub(super) struct Place(u64);

const NULL: u8 = 0xfe;
const BYTE: u8 = 0xff;
const IS_KEY: u64 = 1 << 8;

impl Place {
    #[inline(always)]
    pub(super) fn new(head: Head, slot: SlotId, depth: Depth) -> Self {
        let (tag, operand) = match head {
            Head::Kind(kind) => (kind as u8, slot),
            Head::Null => (NULL, slot),
            Head::Byte(byte) => (BYTE, byte.into()),
        };
        Self(u64::from(tag) | u64::from(operand) << 16 | u64::from(depth.0) << 32)
    }

    #[inline(always)]
    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 as u8 == kind as u8
    }

    #[inline(always)]
    pub(super) fn head(self) -> Head {
        match self.0 as u8 {
            BYTE => Head::Byte(self.slot() as u8),
            tag => Kind::from_number(tag).map_or(Head::Null, Head::Kind),
        }
    }

    #[inline(always)]
    pub(super) fn slot(self) -> SlotId {
        (self.0 >> 16) as u16 as SlotId
    }

    #[inline(always)]
    pub(super) fn depth(self) -> Depth {
        Depth((self.0 >> 32) as u32)
    }

    /// Whether the value is a map's key.
    pub(super) fn is_key(self) -> bool {
        self.0 & IS_KEY != 0
    }

    pub(super) fn as_key(self) -> Self {
        Self(self.0 | IS_KEY)
    }

    /// Enters a `Some` or a newtype.
    #[inline(always)]
    pub(super) fn wrapped(self) -> Result<Self> {
        Ok(Self(
            self.0 & 0xffff_ffff | u64::from(self.depth().wrapped()?.0) << 32,
        ))
    }

    pub(super) fn at_null(self) -> Self {
        Self(self.0 & !0xff | u64::from(NULL))
    }
}
