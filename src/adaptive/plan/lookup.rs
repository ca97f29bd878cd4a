//! Lets the encoder find a value in a cache, the list of a slot's earlier values. One hash table
//! serves all the caches. A decoder needs none of this, since it reads the value's index.

use super::index::{Index, Sort, hash, key, mix};
use super::matcher::{Finder, Matcher};
use super::names::Names;
use super::templates::template_hash;
use crate::adaptive::model::{CacheId, CacheOf, EntryId, Model, NONE, Search, Store, range_of};

/// The hash tables with which an encoder searches its model.
#[derive(Clone, Default)]
pub struct Indexes {
    /// Finds cache entries by their [`key`]. It also finds, by the hash of a string without its
    /// digits, the templates that the string may fit and the earlier strings that may make a
    /// template with it.
    pub entries: Index,
    pub matcher: Matcher,
    pub names: Names,
}

impl Indexes {
    pub fn of_dictionary(model: &Model) -> Self {
        let (store, tables, mut indexes) = (&model.state.store, &model.tables, Self::default());
        let text = |word| &store[range_of(word)];
        for slot in &model.state.nodes.slots {
            for of in CacheOf::ALL {
                let cache_id = slot.cache(of).map_or(NONE, |cache| cache.id);
                for &entry in tables.by_rank(cache_id) {
                    let word = tables.entries[entry as usize].word;
                    let key = match of {
                        CacheOf::Strings => key(Sort::Text, cache_id, text_hash(text(word))),
                        CacheOf::Templates => {
                            let hash = template_hash(text(tables.templates[word as usize].latest));
                            key(Sort::Template, slot.strings.id, hash.unwrap_or(0))
                        }
                        _ => key(Sort::Number, cache_id, mix(0, word)),
                    };
                    indexes.entries.insert(key, entry);
                }
            }
        }
        indexes.matcher = Matcher::of_dictionary(store);
        indexes.names = Names::of_dictionary(&model.state.nodes);
        indexes
    }

    pub fn forget_values(&mut self) {
        (self.entries, self.matcher) = Default::default();
    }
}

/// Hashes a string. To save time, only the length and both ends of a long string are hashed.
#[inline]
pub fn text_hash(text: &[u8]) -> u64 {
    const END: usize = 512;
    match text.len().checked_sub(END) {
        Some(tail @ END..) => hash(hash(tail as u64, &text[..END]), &text[tail..]),
        _ => hash(0, text),
    }
}

/// The hash tables that the encoder searches while it writes a message: its own, and those of its
/// dictionary if it has one.
pub struct Lookup<'a> {
    pub own: &'a mut Indexes,
    pub dictionary: Option<&'a Indexes>,
}

impl<'a> Lookup<'a> {
    /// The hash table of cached values. If there is a dictionary, this is the dictionary's table,
    /// because a message that uses a dictionary adds nothing to the caches.
    #[inline]
    pub fn entries(&self) -> &Index {
        &self.dictionary.unwrap_or(self.own).entries
    }

    /// Returns a search for `value` in a cache of numbers. If the cache then adds the value, the
    /// search records the new entry in the hash table.
    #[inline(always)]
    pub fn number(&mut self, value: u64) -> impl Search + use<'_, 'a> {
        NumberSearch(self, value)
    }

    #[inline(always)]
    pub fn text<'s>(&'s self, text: &'s [u8]) -> TextSearch<'s, 'a> {
        TextSearch(self, text, None)
    }

    /// Prepares to search for LZ77 matches in `text`, which is about to be appended to `store`.
    #[inline]
    pub fn finder(&mut self, store: &Store, text: &[u8]) -> Finder<'_> {
        let (own, has_found) = (&mut self.own.matcher, false);
        own.fit(store.own, text.len());
        let trained = self.dictionary.map(|dictionary| &dictionary.matcher);
        Finder {
            own,
            trained,
            has_found,
        }
    }
}

struct NumberSearch<'s, 'a>(&'s mut Lookup<'a>, u64);

impl Search for NumberSearch<'_, '_> {
    #[inline(always)]
    fn find(&mut self, cache_id: CacheId, is: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        (self.0.entries()).find(key(Sort::Number, cache_id, mix(0, self.1)), is)
    }

    #[inline]
    fn added(&mut self, cache_id: CacheId, entry: EntryId) {
        let key = key(Sort::Number, cache_id, mix(0, self.1));
        self.0.own.entries.insert(key, entry);
    }
}

/// A search for a string in a cache. The string's hash is computed lazily, because it is not needed
/// if the cache guesses the string.
pub struct TextSearch<'s, 'a>(&'s Lookup<'a>, &'s [u8], Option<u64>);

impl TextSearch<'_, '_> {
    #[inline(always)]
    pub fn hash(&mut self) -> u64 {
        *self.2.get_or_insert_with(|| text_hash(self.1))
    }
}

impl Search for TextSearch<'_, '_> {
    #[inline(always)]
    fn find(&mut self, cache_id: CacheId, is: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        (self.0.entries()).find(key(Sort::Text, cache_id, self.hash()), is)
    }
}
