//! A cache of the values that a slot has held. A value that recurs is coded as a correct guess, or
//! else by its rank in the cache.
//!
//! Strings, templates and numbers are all cached alike, each identified by one 64-bit *word*. A
//! cache can guess the next value in three ways, and chooses by how often each has lately missed:
//!
//! - the previous value;
//! - its *follower*, the value that came after it last time (an order-1 predictor);
//! - the value that came the last time that an earlier field (the *context*) had its current value.
//!
//! See "Caches" in docs/adaptive.md.

use core::cmp::Reverse;

use super::tables::{CacheId, CacheTable, Entry, EntryId, NONE, Shared, Tables};
use crate::Error;
use crate::adaptive::coding::{Codes, Flag, Lane, Magnitude, MissRate};

/// Which guesses a cache makes. The encoder chooses the mode, and writes each change into the
/// stream.
#[derive(Clone, Copy, PartialEq)]
pub struct Mode(pub(super) u8);

impl Mode {
    /// The cache is not used. Only a cache of numbers can be off.
    pub const OFF: Self = Self(0);
    /// Make no guess: always code a cached value by its rank, which is its index in the cache.
    pub const RANKS: Self = Self(1);
    /// Guess that the previous value repeats, or that it is followed by the same value as last
    /// time.
    pub const ORDER_1: Self = Self(2);
    /// A cache can base its guess on one of the last few numbers or strings coded in any field.
    /// This is how many of them it can choose from.
    pub const CONTEXTS: usize = 6;
    const FIRST_CROSS_FIELD: u8 = 3;
    pub(super) const LAST: Self = Self::cross_field(Self::CONTEXTS - 1);

    /// The mode that also guesses from another field's value: the number or string that was coded
    /// `back` values before the latest one (0 is the latest).
    pub const fn cross_field(back: usize) -> Self {
        Self(Self::FIRST_CROSS_FIELD + back as u8)
    }

    /// Which recent value this mode guesses from, counted back from the latest as in
    /// [`Self::cross_field`]. `None` if it does not guess from another field.
    #[inline(always)]
    pub fn context(self) -> Option<usize> {
        self.0.checked_sub(Self::FIRST_CROSS_FIELD).map(usize::from)
    }
}

/// How an encoder looks up the value that it is writing. A decoder has no value to look up, and
/// passes `()`.
pub trait Search {
    /// Finds an entry of the cache for which the predicate `is` returns true. The search may
    /// overlook an entry that exists: the value is then just coded as new.
    fn find(&mut self, _cache: CacheId, _is: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        None
    }

    /// Reports the entry that has been made for a new value, so that later searches can find it.
    fn added(&mut self, _cache: CacheId, _entry: EntryId) {}
}

impl Search for () {}

/// For an encoder that has already looked the value up: `find` just returns that result.
impl Search for Option<EntryId> {
    fn find(&mut self, _: CacheId, _: impl Fn(EntryId) -> bool) -> Option<EntryId> {
        *self
    }
}

/// A cache of the values seen at one path in the data. This struct has only the small state for
/// guessing the next value. The cached values are in [`Tables`].
#[derive(Clone, Copy)]
pub struct Cache {
    /// The previous value: a number, a string's `word` (its id in the store), or a template's
    /// index. Valid only if `has_word`.
    word: u64,
    has_word: bool,
    /// The cache entry of the previous value, or [`NONE`] if it has none. That happens with a
    /// dictionary, whose caches are read-only and so cannot add a new value.
    pub entry: EntryId,
    /// The cache's index in [`Tables::caches`], or [`NONE`] until it has an entry.
    pub id: CacheId,
    pub mode: Mode,
    /// The miss rate of the guess that the previous value repeats.
    repeats: MissRate,
    /// The miss rate of the guess that the previous value is followed by the same value as last
    /// time.
    follows: MissRate,
    /// The miss rate of the guess that is made from another field's value.
    fits_context: MissRate,
    is_known: Flag,
    rank: Magnitude,
}

/// A cache that is switched on, as for strings and templates. `Numbers` switches its cache off.
impl Default for Cache {
    fn default() -> Self {
        Self {
            word: 0,
            has_word: false,
            entry: NONE,
            id: NONE,
            mode: Mode::ORDER_1,
            repeats: MissRate::default(),
            follows: MissRate::default(),
            fits_context: MissRate::default(),
            is_known: Flag::default(),
            rank: Magnitude::default(),
        }
    }
}

impl Cache {
    #[inline]
    pub fn previous(&self) -> Option<u64> {
        self.has_word.then_some(self.word)
    }

    pub fn set_mode(&mut self, tables: &mut Tables, mode: Mode) {
        if let Some(table) = tables.caches.get_mut(self.id as usize) {
            tables.cells -= core::mem::take(&mut table.by_context).cells();
        }
        (self.mode, self.fits_context) = (mode, MissRate::default());
    }

    /// Codes a value if it is cached, and returns the `u64` that stands for it in the cache.
    /// Otherwise codes only that the value is new, and returns `None`. An encoder's predicate `is`
    /// says whether a cached `u64` stands for the value being written.
    #[inline(always)]
    pub fn code<L: Lane>(
        &mut self,
        shared: &mut Shared<L>,
        is: impl Fn(u64) -> bool + Copy,
        search: &mut impl Search,
    ) -> Option<u64> {
        let mut by_context = NONE;
        if self.mode != Mode::RANKS && self.has_word {
            by_context = self.by_context(shared);
            let (entry, word, rate) = self.guess(&shared.tables, by_context);
            if rate.is_worth_asking() && rate.ask(&mut shared.lane, !L::READS && is(word)) {
                // If the value always repeats, `learn` would change nothing, so skip it.
                if self.mode != Mode::ORDER_1 || !self.repeats.never_misses() {
                    self.learn(shared, entry, word, by_context);
                }
                return Some(word);
            }
        }
        let (entry, word) = self.code_rank(shared, is, search)?;
        self.learn(shared, entry, word, by_context);
        Some(word)
    }

    /// Adds a value that [`Self::code`] has just reported as new.
    #[inline]
    pub fn add<L>(&mut self, shared: &mut Shared<L>, word: u64, search: &mut impl Search) {
        let (mut entry, by_context) = (NONE, self.by_context(shared));
        if let Some(tables) = shared.tables.learning() {
            if self.id == NONE {
                self.id = tables.caches.len() as CacheId;
                tables.caches.push(CacheTable::default());
            }
            let by_rank = &mut tables.caches[self.id as usize].by_rank;
            let (follower, rank, uses) = (NONE, by_rank.len() as u16, 0);
            entry = tables.entries.len() as EntryId;
            tables.entries.push(Entry {
                word,
                follower,
                rank,
                uses,
            });
            by_rank.push(entry);
            search.added(self.id, entry);
        }
        self.learn(shared, entry, word, by_context);
    }

    /// The value that [`Self::code`] would guess next, if it makes guesses.
    pub fn guessed_word<L>(&self, shared: &Shared<L>) -> Option<u64> {
        let guesses = self.has_word && self.mode != Mode::OFF && self.mode != Mode::RANKS;
        guesses.then(|| self.guess(&shared.tables, self.by_context(shared)).1)
    }

    #[inline(always)]
    fn by_context<L>(&self, shared: &Shared<L>) -> EntryId {
        let lookup = || {
            let context = shared.recent.scalar(self.mode.context()?);
            let table = shared.tables.caches.get(self.id as usize)?;
            table.by_context.get(context)
        };
        lookup().unwrap_or(NONE)
    }

    #[inline(always)]
    fn follower(&self, tables: &Tables) -> EntryId {
        (tables.entries.get(self.entry as usize)).map_or(NONE, |entry| entry.follower)
    }

    /// Guesses the next value. Returns its cache entry, its [`Entry::word`], and how often this way
    /// of guessing has lately missed.
    #[inline(always)]
    fn guess(&self, tables: &Tables, by_context: EntryId) -> (EntryId, u64, MissRate) {
        let (id, rate) = if by_context != NONE && self.fits_context.is_worth_asking() {
            (by_context, self.fits_context)
        } else if self.follows < self.repeats {
            (self.follower(tables), self.follows)
        } else {
            return (self.entry, self.word, self.repeats);
        };
        let guess = tables
            .entries
            .get(id as usize)
            .map(|entry| (id, entry.word, rate));
        guess.unwrap_or((self.entry, self.word, self.repeats))
    }

    /// Codes whether the value is in the cache, and if so its rank (its index there). Returns the
    /// entry's `EntryId` and its value, [`Entry::word`], or `None` for a new value.
    #[inline(always)]
    fn code_rank<L: Lane>(
        &mut self,
        shared: &mut Shared<L>,
        is: impl Fn(u64) -> bool,
        search: &mut impl Search,
    ) -> Option<(EntryId, u64)> {
        let (lane, tables) = (&mut shared.lane, &mut shared.tables);
        if self.id == NONE {
            return None;
        }
        let entry = |id: EntryId| &tables.entries[id as usize];
        let found = search.find(
            self.id,
            #[inline(always)]
            |id| is(entry(id).word),
        );
        let rank = found.map(|id| entry(id).rank);
        if !self.is_known.code(lane, rank.is_some()) {
            return None;
        }
        let rank = self
            .rank
            .code(lane, &mut shared.codes, rank.unwrap_or(0).into());
        let rank = usize::try_from(rank).unwrap_or(usize::MAX);
        let Some(&id) = tables.by_rank(self.id).get(rank) else {
            lane.fail(past_table());
            return None;
        };
        let word = tables.entries[id as usize].word;
        if let Some(tables) = tables.learning() {
            // Swap the entry with the one at half its rank. As in move-to-front, common values
            // gather at the low ranks, but this takes constant time.
            let (entries, by_rank) = (
                &mut tables.entries,
                &mut tables.caches[self.id as usize].by_rank,
            );
            let rival = core::mem::replace(&mut by_rank[rank / 2], id);
            by_rank[rank] = rival;
            if L::READS {
                entries[id as usize].uses = entries[id as usize].uses.saturating_add(1);
            } else {
                entries[rival as usize].rank = rank as u16;
                entries[id as usize].rank = (rank / 2) as u16;
            }
        }
        Some((id, word))
    }

    /// Codes the entry `id` by its distance from the end of the cache, without updating the cache,
    /// and returns its [`Entry::word`]. Used to say which earlier string a new template is made
    /// from.
    pub fn code_from_last(
        &self,
        lane: &mut impl Lane,
        tables: &Tables,
        id: EntryId,
    ) -> Option<u64> {
        let by_rank = tables.by_rank(self.id);
        let rank = tables
            .entries
            .get(id as usize)
            .map_or(0, |entry| entry.rank);
        let back = lane.delta((by_rank.len() as u64).wrapping_sub(u64::from(rank) + 1));
        let id = usize::try_from(back)
            .ok()
            .and_then(|back| by_rank.iter().nth_back(back));
        if id.is_none() {
            lane.fail(past_table());
        }
        Some(tables.entries[*id? as usize].word)
    }

    #[inline(always)]
    fn learn<L>(&mut self, shared: &mut Shared<L>, entry: EntryId, word: u64, by_context: EntryId) {
        if self.mode != Mode::RANKS {
            let was_by_context = by_context != NONE && self.fits_context.is_worth_asking();
            if by_context != NONE {
                self.fits_context.learn(entry == by_context);
            }
            if self.has_word && !was_by_context {
                self.repeats.learn(word == self.word);
                self.follows
                    .learn(entry != NONE && entry == self.follower(&shared.tables));
            }
            if let Some(tables) = shared.tables.learning() {
                if let Some(previous) = tables.entries.get_mut(self.entry as usize) {
                    previous.follower = entry;
                }
                if let Some(back) = self.mode.context().filter(|_| entry != by_context) {
                    let table = &mut tables.caches[self.id as usize].by_context;
                    table.set(shared.recent.scalar(back), entry, &mut tables.cells);
                }
            }
        }
        (self.word, self.has_word, self.entry) = (word, true, entry);
    }

    /// Called when the model becomes a dictionary. Sorts the entries, most used first, and rebuilds
    /// the prefix code for their ranks (indices) from those counts.
    pub fn end_training(&mut self, tables: &mut Tables, codes: &mut Codes) {
        self.rank.end_training();
        let (entries, caches) = (&mut tables.entries, &mut tables.caches);
        let Some(CacheTable { by_rank, .. }) = caches.get_mut(self.id as usize) else {
            return;
        };
        by_rank.sort_by_key(|&id| Reverse(entries[id as usize].uses));
        for (rank, &id) in by_rank.iter().enumerate() {
            entries[id as usize].rank = rank as u16;
        }
        let count = |&id: &EntryId| entries[id as usize].uses.saturating_mul(2) | 1;
        self.rank.expect(codes, by_rank.iter().map(count));
    }
}

#[cold]
fn past_table() -> Error {
    Error::malformed("a rank is past its table")
}
