//! What is known of one place in the data. See "The model" in docs/adaptive.md.

use alloc::{boxed::Box, vec::Vec};

use super::cache::Cache;
use super::kind::Kind;
use super::numbers::{Floats, Numbers};
use super::strings::NewStrings;
use super::tables::Tables;
use crate::adaptive::coding::{Codes, MissRate, Ranked};

pub type SlotId = u32;
pub const NO_SLOT: SlotId = SlotId::MAX;

/// One of the symbols of all maps. As the place in a map, it is the symbol that came last.
pub type TokenId = u32;
pub const NO_TOKEN: TokenId = TokenId::MAX;

/// The slots below a slot, apart from those of its fields.
#[derive(Clone, Copy, PartialEq)]
pub struct Child(pub(super) usize);

impl Child {
    /// For the entries of a map whose keys are not fields.
    pub const KEYS: Self = Self(0);
    pub const VALUES: Self = Self(1);
    pub const ELEMENTS: Self = Self(2);

    pub fn position(index: usize) -> Self {
        Self(3 + index)
    }

    pub fn is_position(self) -> bool {
        self.0 >= 3
    }
}

/// The caches of a slot, by their numbers in the stream.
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

/// Where a slot lies in the tree. No decoder goes by this, so it is not frozen.
#[derive(Clone, Copy, Default)]
pub struct PathInfo {
    /// The slot that it is a copy of, or else itself.
    pub origin: SlotId,
    pub depth: u16,
    /// Whether it lies inside a list or a map's other entries, and so may be used many times.
    pub repeats: bool,
}

#[derive(Clone, Default)]
pub struct Slot {
    pub kind: Ranked<Kind, 16>,
    /// Booleans, and whether an open sequence goes on.
    pub truth: Ranked<bool, 2>,
    /// Of the prediction that a tuple has the previous length.
    pub keeps_arity: MissRate,
    /// Its series also codes the lengths of lists.
    pub integers: Numbers,
    pub strings: Cache,
    /// The large parts are made when they are first needed.
    pub floats: Option<Box<Floats>>,
    pub new_strings: Option<Box<NewStrings>>,
    /// For a map: its symbols, by their numbers.
    pub tokens: Vec<TokenId>,
    /// [`NO_SLOT`] marks a child that is not there yet.
    pub children: Box<[SlotId]>,
    pub path: PathInfo,
}

impl Slot {
    #[inline(always)]
    pub fn child(&self, child: Child) -> Option<SlotId> {
        (self.children.get(child.0).copied()).filter(|&child| child != NO_SLOT)
    }

    /// Whether its integers have lately been written as signed.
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

    /// Drops all that refers to the tables, with what was learned beside it.
    pub fn forget_values(&mut self) {
        (self.integers, self.strings) = Default::default();
        self.new_strings = None;
        if let Some(floats) = &mut self.floats {
            floats.numbers = Numbers::default();
        }
    }

    pub fn freeze(&mut self, tables: &mut Tables, codes: &mut Codes) {
        self.integers.freeze(tables, codes);
        self.strings.freeze(tables, codes);
        if let Some(floats) = &mut self.floats {
            floats.numbers.freeze(tables, codes);
        }
        if let Some(new_strings) = &mut self.new_strings {
            new_strings.freeze(tables, codes);
        }
    }
}

/// A part of a slot, which is made if this is its first use.
#[inline(always)]
pub fn made<T: Default>(part: &mut Option<Box<T>>) -> &mut T {
    #[cold]
    #[inline(never)]
    fn make<T: Default>() -> Box<T> {
        Box::default()
    }
    part.get_or_insert_with(make)
}
