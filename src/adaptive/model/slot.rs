//! A slot, which holds what has been learned about the values at one path in the data. See "The
//! model" in docs/adaptive.md.

use alloc::{boxed::Box, vec::Vec};

use super::cache::Cache;
use super::kind::Kind;
use super::numbers::{Floats, Numbers};
use super::strings::NewStrings;
use super::tables::Tables;
use crate::adaptive::coding::{Codes, MissRate, Ranked};

pub type SlotId = u32;
pub const NO_SLOT: SlotId = SlotId::MAX;

/// Identifies a [`Token`](super::Token), among those of all maps.
pub type TokenId = u32;
pub const NO_TOKEN: TokenId = TokenId::MAX;

/// Selects one of a slot's child slots, which code what is nested in its lists and maps. The slot
/// of a named field is not a child: it is found through [`Slot::tokens`].
#[derive(Clone, Copy, PartialEq)]
pub struct Child(pub(super) usize);

impl Child {
    /// Codes the map keys that are ordinary values rather than fields, and the names of new fields.
    pub const KEYS: Self = Self(0);
    /// Codes the values of the map entries whose keys are not fields.
    pub const VALUES: Self = Self(1);
    pub const ELEMENTS: Self = Self(2);

    pub fn position(index: usize) -> Self {
        Self(3 + index)
    }

    pub fn is_position(self) -> bool {
        self.0 >= 3
    }
}

/// Selects one of a slot's four caches. A variant's index is written in the stream, so the order
/// must not change.
#[derive(Clone, Copy, PartialEq)]
pub enum CacheOf {
    Integers,
    Floats,
    Strings,
    Templates,
}

impl CacheOf {
    pub const ALL: [Self; 4] = [Self::Integers, Self::Floats, Self::Strings, Self::Templates];
}

/// Facts about a slot's path, which guide the encoder's choices. Decoders ignore them, so they are
/// not part of the format.
#[derive(Clone, Copy, Default)]
pub struct PathInfo {
    /// This slot's id. If the slot is a temporary copy of a dictionary's slot, the original's id.
    pub origin: SlotId,
    pub depth: u16,
    /// Whether one message may use the slot many times, because its path goes through
    /// [`Child::ELEMENTS`] (of a list) or [`Child::VALUES`] (of a map).
    pub repeats: bool,
}

#[derive(Clone, Default)]
pub struct Slot {
    pub kind: Ranked<Kind, 16>,
    /// Codes booleans. For a sequence of unstated length, it also codes whether an element follows.
    pub truth: Ranked<bool, 2>,
    /// How often a tuple's length has lately differed from that of the previous list in this slot.
    pub keeps_arity: MissRate,
    /// Codes integers. Its predictor, `integers.series`, also codes the lengths of lists.
    pub integers: Numbers,
    pub strings: Cache,
    /// Codes floats. It is large, so it is allocated on first use.
    pub floats: Option<Box<Floats>>,
    /// Codes the strings that are not in the cache `strings`. It too is allocated on first use.
    pub new_strings: Option<Box<NewStrings>>,
    /// What can come next in this slot's maps (each known field, any other key, or the end),
    /// indexed by [`Token::number`](super::Token::number). Empty until the slot has held a map.
    pub tokens: Vec<TokenId>,
    /// Indexed by [`Child`]. [`NO_SLOT`] marks a child that has not been made yet.
    pub children: Box<[SlotId]>,
    pub path: PathInfo,
}

impl Slot {
    #[inline(always)]
    pub fn child(&self, child: Child) -> Option<SlotId> {
        (self.children.get(child.0).copied()).filter(|&child| child != NO_SLOT)
    }

    /// Whether this slot's integers have lately been signed more often than unsigned.
    #[inline]
    pub fn prefers_signed(&self) -> bool {
        self.kind.prefers(Kind::Signed, Kind::Unsigned)
    }

    pub fn cache(&self, of: CacheOf) -> Option<&Cache> {
        Some(match of {
            CacheOf::Integers => &self.integers.cache,
            CacheOf::Floats => &self.floats.as_ref()?.numbers.cache,
            CacheOf::Strings => &self.strings,
            CacheOf::Templates => &self.new_strings.as_ref()?.templating.cache,
        })
    }

    pub fn cache_mut(&mut self, of: CacheOf) -> &mut Cache {
        match of {
            CacheOf::Integers => &mut self.integers.cache,
            CacheOf::Floats => &mut made(&mut self.floats).numbers.cache,
            CacheOf::Strings => &mut self.strings,
            CacheOf::Templates => &mut made(&mut self.new_strings).templating.cache,
        }
    }

    /// Resets the state for numbers and strings. Call it when [`Tables`] is emptied, since that
    /// state has indices into the tables.
    pub fn forget_values(&mut self) {
        (self.integers, self.strings) = Default::default();
        self.new_strings = None;
        if let Some(floats) = &mut self.floats {
            floats.numbers = Numbers::default();
        }
    }

    pub fn end_training(&mut self, tables: &mut Tables, codes: &mut Codes) {
        self.integers.end_training(tables, codes);
        self.strings.end_training(tables, codes);
        if let Some(floats) = &mut self.floats {
            floats.numbers.end_training(tables, codes);
        }
        if let Some(new_strings) = &mut self.new_strings {
            new_strings.end_training(tables, codes);
        }
    }
}

/// Returns a boxed part of a slot, and allocates it on first use.
#[inline(always)]
pub fn made<T: Default>(part: &mut Option<Box<T>>) -> &mut T {
    #[cold]
    #[inline(never)]
    fn make<T: Default>() -> Box<T> {
        Box::default()
    }
    part.get_or_insert_with(make)
}
