//! A recall's entries in the order of their ranks, and how an encoder finds one.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::guesses::Guesses;
use super::watch::Watch;
use super::{NONE, Recall, Sought};
use crate::adaptive::lane::Lane;
use crate::adaptive::model::coder::Io;
use crate::adaptive::model::index::Index;
use crate::adaptive::model::tables::Tables;
use crate::{Error, Result};

/// A history this short is searched without an index.
const UNINDEXED: usize = 4;

/// A value that has been new once.
#[derive(Clone)]
pub(in crate::adaptive::model) struct Entry {
    pub(super) word: u64,
    /// The entry that came after it last time.
    pub(super) follower: u32,
    /// For the encoder.
    rank: u16,
    /// How often a decoder has read its rank, for a dictionary to order them by.
    uses: u16,
}

/// The entries of one [`Recall`].
#[derive(Clone, Default)]
pub(in crate::adaptive::model) struct History {
    by_rank: Vec<u32>,
    pub(super) guesses: Guesses,
    /// For the encoder: from a value to its entry.
    index: Index,
}

impl History {
    #[inline]
    fn find<'e>(&self, entries: &'e [Entry], sought: &impl Sought, hash: u32) -> Option<&'e Entry> {
        let is_match = |entry: u32| sought.is(entries[entry as usize].word);
        let entry = match self.by_rank.len() {
            _ if sought.entry().is_some() => sought.entry(),
            ..=UNINDEXED => self.by_rank.iter().copied().find(|&entry| is_match(entry)),
            _ => self.index.find(hash, is_match),
        };
        entries.get(entry? as usize)
    }
}

fn past_table() -> Error {
    Error::malformed("a rank is past its table")
}

impl Recall {
    /// Returns the entry and its word, unless the value is new.
    #[inline(always)]
    pub(super) fn code_by_rank<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        sought: &impl Sought,
        hash: u32,
    ) -> Result<Option<(u32, u64)>> {
        let Some(history) = io.tables.histories.get(self.history as usize) else {
            return Ok(None);
        };
        let rank = match L::READS {
            true => None,
            false => history
                .find(&io.tables.entries, sought, hash)
                .map(|entry| entry.rank),
        };
        if !self.is_known.code(&mut io.lane, rank.is_some())? {
            if !L::READS {
                self.start_index(io, sought);
            }
            return Ok(None);
        }
        let rank = self.rank.code(io, rank.unwrap_or(0).into())?;
        let Some(tables) = io.tables.learning() else {
            let entry = self.entry_at(&io.tables, rank)?;
            return Ok(Some((entry, io.tables.entries[entry as usize].word)));
        };
        let by_rank = &mut tables.histories[self.history as usize].by_rank[..];
        if rank >= by_rank.len() as u64 {
            return Err(past_table());
        }
        // Swapping with the one at half the rank gathers those in use at the front.
        let (rank, better) = (rank as usize, rank as usize / 2);
        let (number, rival) = (by_rank[rank], by_rank[better]);
        (by_rank[rank], by_rank[better]) = (rival, number);
        if !L::READS {
            tables.entries[rival as usize].rank = rank as u16;
            tables.entries[number as usize].rank = better as u16;
        }
        let entry = &mut tables.entries[number as usize];
        entry.uses = entry.uses.saturating_add(L::READS.into());
        Ok(Some((number, entry.word)))
    }

    /// Indexes a history that the coming value makes too long to search.
    #[inline]
    fn start_index(&self, io: &mut Io<'_, impl Lane>, sought: &impl Sought) {
        let Some(tables) = io.tables.learning() else {
            return;
        };
        let History { by_rank, index, .. } = &mut tables.histories[self.history as usize];
        if by_rank.len() == UNINDEXED {
            for &entry in by_rank.iter() {
                index.insert(sought.hash_of(tables.entries[entry as usize].word), entry);
            }
        }
    }

    #[inline]
    fn entry_at(&self, tables: &Tables, rank: u64) -> Result<u32> {
        let history = tables.histories.get(self.history as usize);
        let entry = history.and_then(|history| history.by_rank.get(usize::try_from(rank).ok()?));
        entry.copied().ok_or_else(past_table)
    }

    /// Codes an entry by how far its rank is from the last, with no change to the ranks.
    pub(in crate::adaptive::model) fn code_from_last<L: Lane>(
        &self,
        io: &mut Io<'_, L>,
        entry: u32,
    ) -> Result<u64> {
        let history = io.tables.histories.get(self.history as usize);
        let last = history.map_or(0, |history| history.by_rank.len() as u64 - 1);
        let rank = (io.tables.entries.get(entry as usize)).map_or(0, |entry| entry.rank);
        let back = io.lane.number(last.wrapping_sub(rank.into()))?;
        let entry = self.entry_at(&io.tables, last.checked_sub(back).unwrap_or(u64::MAX))?;
        Ok(io.tables.entries[entry as usize].word)
    }

    pub(in crate::adaptive::model) fn has_had(
        &self,
        tables: &Tables,
        sought: &impl Sought,
    ) -> bool {
        let history = tables.histories.get(self.history as usize);
        history.is_some_and(|history| {
            history
                .find(&tables.entries, sought, sought.hashed())
                .is_some()
        })
    }

    /// All its entries, each with its word.
    pub(in crate::adaptive::model) fn entries<'t>(
        &self,
        tables: &'t Tables,
    ) -> impl Iterator<Item = (u32, u64)> + 't {
        let history = tables.histories.get(self.history as usize);
        (history.into_iter().flat_map(|history| &history.by_rank))
            .map(|&entry| (entry, tables.entries[entry as usize].word))
    }

    /// The word of `entry`, if that is one of its own.
    pub(in crate::adaptive::model) fn word_of(&self, tables: &Tables, entry: u32) -> Option<u64> {
        let &Entry { word, rank, .. } = tables.entries.get(entry as usize)?;
        (self.entry_at(tables, rank.into()).ok()? == entry).then_some(word)
    }

    /// Gives a new word an entry, at the last rank.
    #[inline(always)]
    pub(super) fn add_entry<L: Lane>(&mut self, tables: &mut Tables, word: u64, hash: u32) -> u32 {
        if self.history == NONE {
            self.history = tables.histories.len() as u32;
            tables.histories.push(History::default());
        }
        let History { by_rank, index, .. } = &mut tables.histories[self.history as usize];
        let entry = tables.entries.len() as u32;
        if !L::READS && by_rank.len() >= UNINDEXED {
            index.insert(hash, entry);
        }
        tables.entries.push(Entry {
            word,
            follower: NONE,
            rank: by_rank.len() as u16,
            uses: 0,
        });
        by_rank.push(entry);
        tables.check_room(0);
        entry
    }

    /// For a dictionary: orders the entries by their use, and lets an encoder find them.
    pub(in crate::adaptive::model) fn settle(
        &mut self,
        tables: &mut Tables,
        hash_of: impl Fn(u64) -> u32,
    ) {
        self.watch = Watch::never(self.rule);
        self.rank.settle();
        let Some(History { by_rank, index, .. }) = tables.histories.get_mut(self.history as usize)
        else {
            return;
        };
        let entries = &mut tables.entries;
        by_rank.sort_by_key(|&entry| Reverse(entries[entry as usize].uses));
        let mut counts = Vec::with_capacity(by_rank.len());
        for (rank, &number) in by_rank.iter().enumerate() {
            let entry = &mut entries[number as usize];
            entry.rank = rank as u16;
            index.insert(hash_of(entry.word), number);
            counts.push(entry.uses.saturating_mul(2) | 1);
        }
        self.rank.settle_on(tables, counts.into_iter());
    }
}
