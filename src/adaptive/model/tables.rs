//! The entries of all caches, and all templates. They are kept here, and slots refer to them by
//! index, so that a slot stays small and cheap to copy.

use alloc::vec::Vec;

use super::context_table::ContextTable;
use super::recent::Recent;
use crate::adaptive::coding::{Access, Codes, Series};

/// The tables are full at this many cache entries and template holes together, or at `MOST_BYTES`
/// in the store. The model then forgets all its values.
const MOST_ITEMS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;

/// An index in [`Tables::entries`].
pub type EntryId = u32;
/// An index in [`Tables::caches`].
pub type CacheId = u32;
/// The [`EntryId`] or [`CacheId`] that means none.
pub const NONE: u32 = u32::MAX;

/// A value in a cache.
#[derive(Clone)]
pub struct Entry {
    pub word: u64,
    /// The entry that came next, the last time that this value occurred.
    pub follower: EntryId,
    /// The entry's index in [`CacheTable::by_rank`]. Only an encoder needs it, so a decoder does
    /// not keep it up to date.
    pub rank: u16,
    /// How often the entry has been coded by its rank. Only a decoder counts this, to sort a
    /// dictionary's entries.
    pub uses: u16,
}

/// The entries of one cache.
#[derive(Clone, Default)]
pub struct CacheTable {
    pub by_rank: Vec<EntryId>,
    pub by_context: ContextTable,
}

/// A string in which each group of digits is a [`Hole`] that any number can fill.
#[derive(Clone, Copy)]
pub struct Template {
    /// The word of the latest string that used this template, which supplies the text between the
    /// holes.
    pub latest: u64,
    pub first_hole: u32,
    pub hole_count: u32,
}

#[derive(Clone, Copy)]
pub struct Hole {
    /// Predicts the hole's number. Its previous value is the number in the template's latest
    /// string.
    pub series: Series,
    /// How many bytes of text lie between the previous hole (or the string's start) and this hole.
    pub gap: u16,
    /// How many digits the hole has in the template's latest string.
    pub width: u8,
    /// The number is padded with leading zeros to at least this many digits.
    pub pad: u8,
}

#[derive(Clone, Default)]
pub struct Tables {
    pub entries: Vec<Entry>,
    pub caches: Vec<CacheTable>,
    /// The total number of cells in all the context tables.
    pub cells: usize,
    pub templates: Vec<Template>,
    pub holes: Vec<Hole>,
}

impl Tables {
    /// The entry `id`, if it belongs to `cache`.
    #[inline]
    pub fn entry_in(&self, cache: CacheId, id: EntryId) -> Option<&Entry> {
        let (entry, table) = (
            self.entries.get(id as usize)?,
            self.caches.get(cache as usize)?,
        );
        (table.by_rank.get(usize::from(entry.rank)) == Some(&id)).then_some(entry)
    }

    #[inline]
    pub fn by_rank(&self, cache: CacheId) -> &[EntryId] {
        self.caches
            .get(cache as usize)
            .map_or(&[], |table| &table.by_rank)
    }

    #[inline]
    pub fn holes_in(&self, template: Template) -> &[Hole] {
        &self.holes[template.first_hole as usize..][..template.hole_count as usize]
    }

    #[inline]
    pub fn are_full(&self, stored_bytes: usize) -> bool {
        self.entries.len() + self.holes.len() >= MOST_ITEMS || stored_bytes >= MOST_BYTES
    }
}

/// The state that coding a value needs besides the value's own slot.
pub struct Shared<'a, L> {
    pub lane: L,
    pub codes: Access<'a, Codes>,
    pub tables: Access<'a, Tables>,
    pub recent: Recent,
    /// Whether the tables have reached a cap, and are to be emptied before the next string or
    /// message.
    pub is_full: bool,
}

impl<'a, L> Shared<'a, L> {
    /// The two arguments that `Series::code` and `Magnitude::code` need.
    #[inline(always)]
    pub fn coding(&mut self) -> (&mut L, &mut Access<'a, Codes>) {
        (&mut self.lane, &mut self.codes)
    }

    /// Updates `is_full`. Call it after adding entries, holes or bytes of the store.
    #[inline]
    pub fn check_room(&mut self, stored_bytes: usize) {
        if let Some(tables) = self.tables.learning() {
            self.is_full |= tables.are_full(stored_bytes);
        }
    }
}
