//! Finds a value among the entries of a cache, through one hash table for all caches.

use super::fields::Names;
use super::index::{Index, hash, mix};
use super::matcher::Matcher;
use super::templates::template_hash;
use crate::adaptive::model::{CacheOf, EntryId, Model, Search, TableId, range_of};

/// What lets an encoder search a model.
#[derive(Clone)]
pub struct Indexes {
    /// By [`key`]. A template, and a string that may serve as its example, go by its hash.
    pub entries: Index,
    pub matcher: Matcher,
    pub names: Names,
}

impl Indexes {
    pub const EMPTY: Self = Self {
        entries: Index::EMPTY,
        matcher: Matcher::EMPTY,
        names: Names::EMPTY,
    };

    pub fn of_dictionary(model: &Model) -> Self {
        let (store, tables, mut entries) = (&model.state.store, &model.tables, Index::EMPTY);
        for slot in &model.state.nodes.slots {
            for (of, cache) in CacheOf::ALL
                .into_iter()
                .filter_map(|of| Some((of, slot.cache(of)?)))
            {
                for &entry in tables.by_rank(cache.table()) {
                    let word = tables.entries[entry as usize].word;
                    let key = match of {
                        CacheOf::Integers | CacheOf::Floats => key(cache.table(), word),
                        CacheOf::Strings => key(cache.table(), text_hash(&store[range_of(word)])),
                        CacheOf::Templates => {
                            let latest = &store[range_of(tables.templates[word as usize].latest)];
                            key(slot.strings.table(), template_hash(latest).unwrap_or(0))
                        }
                    };
                    entries.insert(key, entry);
                }
            }
        }
        let (matcher, names) = (
            Matcher::of_dictionary(store),
            Names::of_dictionary(&model.state.nodes),
        );
        Self {
            entries,
            matcher,
            names,
        }
    }

    pub fn forget_values(&mut self) {
        (self.entries, self.matcher) = (Index::EMPTY, Matcher::EMPTY);
    }
}

#[inline]
pub fn key(table: TableId, hash: u64) -> u32 {
    mix(u64::from(table) << 40, hash) as u32
}

/// A long string is told from others by its ends, which spares a pass over all of it.
#[inline]
pub fn text_hash(text: &[u8]) -> u64 {
    const END: usize = 512;
    match text.len().checked_sub(END) {
        Some(tail @ END..) => hash(hash(tail as u64, &text[..END]), &text[tail..]),
        _ => hash(0, text),
    }
}

/// The indexes as one message sees them.
pub struct Lookup<'a> {
    pub own: &'a mut Indexes,
    pub dictionary: Option<&'a Indexes>,
}

impl<'a> Lookup<'a> {
    /// A dictionary's message adds no entries of its own.
    #[inline]
    pub fn entries(&self) -> &Index {
        &self.dictionary.unwrap_or(self.own).entries
    }

    #[inline(always)]
    pub fn number(&mut self, value: u64) -> impl Search + use<'_, 'a> {
        NumberSearch(self, value)
    }

    #[inline(always)]
    pub fn text<'s>(&'s self, text: &'s [u8]) -> TextSearch<'s, 'a> {
        TextSearch {
            lookup: self,
            text,
            hash: None,
        }
    }
}

struct NumberSearch<'s, 'a>(&'s mut Lookup<'a>, u64);

impl Search for NumberSearch<'_, '_> {
    #[inline]
    fn find(&mut self, table: TableId, is_match: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        self.0.entries().find(key(table, self.1), is_match)
    }

    #[inline]
    fn added(&mut self, table: TableId, entry: EntryId) {
        self.0.own.entries.insert(key(table, self.1), entry);
    }
}

/// The text is hashed only if the cache's guess misses.
pub struct TextSearch<'s, 'a> {
    lookup: &'s Lookup<'a>,
    text: &'s [u8],
    hash: Option<u64>,
}

impl TextSearch<'_, '_> {
    #[inline(always)]
    pub fn hash(&mut self) -> u64 {
        *self.hash.get_or_insert_with(|| text_hash(self.text))
    }
}

impl Search for TextSearch<'_, '_> {
    #[inline(always)]
    fn find(&mut self, table: TableId, is_match: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        self.lookup
            .entries()
            .find(key(table, self.hash()), is_match)
    }
}
