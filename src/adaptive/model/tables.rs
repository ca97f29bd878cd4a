//! The large things that slots learn. A slot refers to them by number, and so stays small.

use alloc::vec::Vec;

use super::context_table::ContextTable;
use super::recent::Recent;
use crate::adaptive::coding::{Access, Codes, Series};

/// The caps that make the model forget: on entries and holes together, and on the store's bytes.
const MOST_ITEMS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;

/// Indices in [`Tables::entries`] and [`Tables::caches`].
pub type EntryId = u32;
pub type CacheId = u32;
/// In place of either.
pub const NONE: u32 = u32::MAX;

/// A value in a cache.
#[derive(Clone)]
pub struct Entry {
    pub word: u64,
    /// The entry that came after it last time.
    pub follower: EntryId,
    /// Its index in [`CacheTable::by_rank`]. A decoder has no use for it, and lets it go stale.
    pub rank: u16,
    /// How often a decoder has read its rank, for a dictionary to order the entries by.
    pub uses: u16,
}

/// The entries of one cache.
#[derive(Clone, Default)]
pub struct CacheTable {
    pub by_rank: Vec<EntryId>,
    pub by_context: ContextTable,
}

#[derive(Clone, Copy)]
pub struct Template {
    /// The word of the latest string that filled it.
    pub latest: u64,
    pub first_hole: u32,
    pub hole_count: u32,
}

#[derive(Clone, Copy)]
pub struct Hole {
    /// Its previous value is the number in the template's latest string.
    pub series: Series,
    /// The bytes between the hole before and this hole.
    pub gap: u16,
    /// Its digits in the latest string.
    pub width: u8,
    /// Zeros fill it to at least this width.
    pub pad: u8,
}

#[derive(Clone, Default)]
pub struct Tables {
    pub entries: Vec<Entry>,
    pub caches: Vec<CacheTable>,
    /// The cells of all context tables.
    pub cells: usize,
    pub templates: Vec<Template>,
    pub holes: Vec<Hole>,
}

impl Tables {
    /// The entry, if it belongs to `table`.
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

/// What every slot needs to code a value.
pub struct Shared<'a, L> {
    pub lane: L,
    pub codes: Access<'a, Codes>,
    pub tables: Access<'a, Tables>,
    pub recent: Recent,
    /// Whether the tables are full.
    pub is_full: bool,
}

impl<'a, L> Shared<'a, L> {
    /// What a series or a magnitude takes.
    #[inline(always)]
    pub fn coding(&mut self) -> (&mut L, &mut Access<'a, Codes>) {
        (&mut self.lane, &mut self.codes)
    }

    /// Call it after entries, holes or bytes were added.
    #[inline]
    pub fn check_room(&mut self, stored_bytes: usize) {
        if let Some(tables) = self.tables.learning() {
            self.is_full |= tables.are_full(stored_bytes);
        }
    }
}
