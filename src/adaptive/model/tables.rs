//! Holds the cached values and the string templates of all slots. A slot refers to them by index,
//! so that it stays small and cheap to copy.

use alloc::vec::Vec;

use super::context_table::ContextTable;
use super::recent::Recent;
use crate::adaptive::coding::{Access, Codes, Series};

/// The cap on cache entries plus template holes. On reaching it, the model forgets all its values.
const MOST_ITEMS: usize = 1 << 16;
/// The cap on the bytes of stored strings. On reaching it, the model forgets all its values.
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
    /// The value: a number, a string's id in the store, or a template's index.
    pub word: u64,
    /// The entry of the value that followed this value, the last time that this value occurred.
    pub follower: EntryId,
    /// The entry's index in [`CacheTable::by_rank`]. Only an encoder needs it, so a decoder does
    /// not keep it up to date.
    pub rank: u16,
    /// How often the entry was coded by its rank rather than guessed. A dictionary's entries are
    /// sorted by this count. Only a decoder keeps it, since a dictionary is made from a decoder.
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
    /// The `word` (id in the store) of the latest string that used this template. The text between
    /// the holes is copied from that string.
    pub latest: u64,
    pub first_hole: u32,
    pub hole_count: u32,
}

#[derive(Clone, Copy)]
pub struct Hole {
    /// Predicts the number that fills this hole. `series.previous()` is the number that filled it
    /// last.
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
    /// The total number of cells in the `by_context` hash tables of all `caches`.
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

/// What all slots share while a message is coded: its bitstream, and the model's common state.
pub struct Shared<'a, L> {
    pub lane: L,
    pub codes: Access<'a, Codes>,
    pub tables: Access<'a, Tables>,
    pub recent: Recent,
    /// Whether `tables` or the stored strings have reached their cap. If so, both are emptied
    /// before the next string or message.
    pub is_full: bool,
}

impl<'a, L> Shared<'a, L> {
    /// The two arguments that `Series::code` and `Magnitude::code` need.
    #[inline(always)]
    pub fn coding(&mut self) -> (&mut L, &mut Access<'a, Codes>) {
        (&mut self.lane, &mut self.codes)
    }

    /// Updates `is_full`. Call it after adding a cache entry, a template or a stored string.
    #[inline]
    pub fn check_room(&mut self, stored_bytes: usize) {
        if let Some(tables) = self.tables.learning() {
            self.is_full |= tables.are_full(stored_bytes);
        }
    }
}
