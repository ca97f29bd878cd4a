//! Values that a slot has had before: a guess at which one comes, or else its rank.
//!
//! Strings, the shapes of strings and numbers are all recalled alike, each as one 64-bit *word*.

mod guesses;
mod trial;

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::choice::{Habit, MissRate};
use super::coder::Io;
use super::index::{Index, mix};
use super::magnitude::Magnitude;
use super::tables::Tables;
use crate::adaptive::lane::Lane;
use crate::{Error, Result};
use guesses::Guesses;
pub(super) use trial::Trials;
use trial::Watch;

/// In place of the number of an entry or a history.
const NONE: u32 = u32::MAX;
/// A history this short is searched without an index.
const UNINDEXED: usize = 4;

/// The parts of a slot that each have a rule.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Integers,
    Floats,
    Strings,
    Shapes,
}

impl Part {
    pub(super) const ALL: [Self; 4] = [Self::Integers, Self::Floats, Self::Strings, Self::Shapes];
}

/// How values are recalled. The encoder chooses it, and says so in the stream.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Rule(u8);

impl Rule {
    /// Not at all. Only for numbers.
    pub(super) const OFF: Self = Self(0);
    /// By rank alone.
    const RANKS: Self = Self(1);
    /// Guess the previous value, or the one that followed it last time.
    const RECENT: Self = Self(2);
    /// From here on: first guess what came last time after the scalar that is 0, 1, … back.
    const FIRST_FIELD: u8 = 3;
    const FIELDS: usize = 6;

    pub(super) fn new(number: u64, part: Part) -> Result<Self> {
        let least = u64::from(part == Part::Strings || part == Part::Shapes);
        match (least..u64::from(Self::FIRST_FIELD) + Self::FIELDS as u64).contains(&number) {
            true => Ok(Self(number as u8)),
            false => Err(Error::malformed("a slot's rule is unknown")),
        }
    }

    pub(super) fn number(self) -> u64 {
        self.0.into()
    }

    /// How far back the scalar is that it guesses from.
    #[inline]
    fn field(self) -> Option<usize> {
        self.0.checked_sub(Self::FIRST_FIELD).map(usize::from)
    }
}

/// A value that has been new once.
#[derive(Clone)]
pub(super) struct Entry {
    word: u64,
    /// The entry that came after it last time.
    follower: u32,
    /// For the encoder.
    rank: u16,
    /// How often a decoder has read its rank, for a dictionary to order them by.
    uses: u16,
}

/// The entries of one [`Recall`].
#[derive(Clone, Default)]
pub(super) struct History {
    by_rank: Vec<u32>,
    guesses: Guesses,
    /// For the encoder: from a value to its entry.
    index: Index,
}

impl History {
    #[inline]
    fn find<'e>(&self, entries: &'e [Entry], sought: &impl Sought, hash: u32) -> Option<&'e Entry> {
        let is_match = |entry: u32| sought.is(entries[entry as usize].word);
        let entry = match self.by_rank.len() {
            ..=UNINDEXED => self.by_rank.iter().copied().find(|&entry| is_match(entry)),
            _ => self.index.find(hash, is_match),
        };
        entries.get(entry? as usize)
    }
}

/// The value that an encoder has. A decoder's is never asked.
pub(super) trait Sought {
    fn is(&self, word: u64) -> bool;
    fn hashed(&self) -> u32;
    /// The hash of another value of its sort.
    fn hash_of(&self, word: u64) -> u32;
}

/// A value that is its word.
pub(super) struct Word(pub(super) u64);

impl Word {
    #[inline]
    pub(super) fn hashed(&self) -> u32 {
        mix(0, self.0) as u32
    }
}

impl Sought for Word {
    #[inline]
    fn is(&self, word: u64) -> bool {
        word == self.0
    }

    #[inline]
    fn hashed(&self) -> u32 {
        self.hashed()
    }

    fn hash_of(&self, word: u64) -> u32 {
        Self(word).hashed()
    }
}

fn past_table() -> Error {
    Error::malformed("a rank is past its table")
}

pub(super) enum Found {
    Known(u64),
    /// The caller codes it, and gives it to [`Recall::add`] with this hash.
    New(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Recall {
    /// The latest value, if there has been one, and its entry, if it has one.
    word: u64,
    has_word: bool,
    previous: u32,
    history: u32,
    rule: Rule,
    /// Of the previous value, of its follower, and of the guess from a field.
    rates: [MissRate; 3],
    is_known: Habit,
    rank: Magnitude,
    watch: Watch,
}

impl Default for Recall {
    fn default() -> Self {
        Self::under(Rule::OFF)
    }
}

impl Recall {
    fn under(rule: Rule) -> Self {
        Self {
            word: 0,
            has_word: false,
            previous: NONE,
            history: NONE,
            rule,
            rates: Default::default(),
            is_known: Habit::default(),
            rank: Magnitude::default(),
            watch: Watch::new(rule),
        }
    }

    /// For strings and shapes, which are always recalled.
    pub(super) fn of_recent() -> Self {
        Self::under(Rule::RECENT)
    }

    #[inline]
    pub(super) fn rule(&self) -> Rule {
        self.rule
    }

    #[inline]
    pub(super) fn latest(&self) -> Option<u64> {
        self.has_word.then_some(self.word)
    }

    pub(super) fn adopt(&mut self, tables: &mut Tables, rule: Rule) {
        if let Some(history) = tables.histories.get_mut(self.history as usize) {
            tables.guess_cells -= core::mem::take(&mut history.guesses).cells();
        }
        (self.rule, self.rates[2]) = (rule, MissRate::default());
    }

    /// The shortcut of a field that never changes: its value, if that comes again.
    #[inline(always)]
    pub(super) fn settled<L: Lane>(&self, lane: &mut L, sought: &impl Sought) -> Option<u64> {
        let is_settled = self.rates[0].is_settled() && self.has_word && self.rule == Rule::RECENT;
        (is_settled && lane.try_silent_hit(L::READS || sought.is(self.word))).then_some(self.word)
    }

    /// Codes the value if it is known, and otherwise only that it is new.
    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        sought: &impl Sought,
    ) -> Result<Found> {
        if let Some(word) = self.settled(&mut io.lane, sought) {
            return Ok(Found::Known(word));
        }
        let (mut entry, mut word, mut is_hit, mut guessed) = (NONE, 0, false, (None, NONE));
        if self.rule != Rule::RANKS {
            guessed = self.guesses(io);
            let rate;
            (entry, rate) = match guessed {
                (Some(entry), _) if self.rates[2].is_worth_asking() => (entry, self.rates[2]),
                _ if !self.has_word => (NONE, MissRate::ALWAYS),
                (_, follower) if self.rates[1] < self.rates[0] && follower != NONE => {
                    (follower, self.rates[1])
                }
                _ => (self.previous, self.rates[0]),
            };
            if rate.is_worth_asking() {
                // Only a previous value that is new in a dictionary's message has no entry.
                word =
                    (io.tables.entries.get(entry as usize)).map_or(self.word, |entry| entry.word);
                is_hit = rate.ask(&mut io.lane, !L::READS && sought.is(word))?;
            }
        }
        if !is_hit {
            let hash = if L::READS { 0 } else { sought.hashed() };
            let Some(known) = self.code_by_rank(io, sought, hash)? else {
                return Ok(Found::New(hash));
            };
            (entry, word) = known;
        }
        self.learn(io, entry, word, guessed);
        Ok(Found::Known(word))
    }

    /// The guess from a field, and the follower of the previous value.
    #[inline(always)]
    fn guesses(&self, io: &Io<'_, impl Lane>) -> (Option<u32>, u32) {
        (self.guess_by_field(io), self.follower(&io.tables))
    }

    #[inline]
    fn follower(&self, tables: &Tables) -> u32 {
        (tables.entries.get(self.previous as usize)).map_or(NONE, |entry| entry.follower)
    }

    #[inline(always)]
    fn guess_by_field(&self, io: &Io<'_, impl Lane>) -> Option<u32> {
        let context = io.recent.scalar(self.rule.field()?);
        (io.tables.histories.get(self.history as usize)?.guesses).get(context)
    }

    /// Returns the entry and its word, unless the value is new.
    #[inline(always)]
    fn code_by_rank<L: Lane>(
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
    pub(super) fn code_from_last<L: Lane>(&self, io: &mut Io<'_, L>, entry: u32) -> Result<u64> {
        let history = io.tables.histories.get(self.history as usize);
        let last = history.map_or(0, |history| history.by_rank.len() as u64 - 1);
        let rank = (io.tables.entries.get(entry as usize)).map_or(0, |entry| entry.rank);
        let back = io.lane.number(last.wrapping_sub(rank.into()))?;
        let entry = self.entry_at(&io.tables, last.checked_sub(back).unwrap_or(u64::MAX))?;
        Ok(io.tables.entries[entry as usize].word)
    }

    pub(super) fn has_had(&self, tables: &Tables, sought: &impl Sought) -> bool {
        let history = tables.histories.get(self.history as usize);
        history.is_some_and(|history| {
            history
                .find(&tables.entries, sought, sought.hashed())
                .is_some()
        })
    }

    /// The words of all its entries.
    pub(super) fn words<'t>(&self, tables: &'t Tables) -> impl Iterator<Item = u64> + 't {
        let history = tables.histories.get(self.history as usize);
        (history.into_iter().flat_map(|history| &history.by_rank))
            .map(|&entry| tables.entries[entry as usize].word)
    }

    /// The word of `entry`, if that is one of its own.
    pub(super) fn word_of(&self, tables: &Tables, entry: u32) -> Option<u64> {
        let &Entry { word, rank, .. } = tables.entries.get(entry as usize)?;
        (self.entry_at(tables, rank.into()).ok()? == entry).then_some(word)
    }

    /// Takes in a value that [`Self::code`] found new, and returns its entry.
    #[inline(always)]
    pub(super) fn add<L: Lane>(&mut self, io: &mut Io<'_, L>, word: u64, hash: u32) -> u32 {
        let guessed = self.guesses(io);
        let mut entry = NONE;
        if let Some(tables) = io.tables.learning() {
            if self.history == NONE {
                self.history = tables.histories.len() as u32;
                tables.histories.push(History::default());
            }
            let History { by_rank, index, .. } = &mut tables.histories[self.history as usize];
            entry = tables.entries.len() as u32;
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
        }
        self.learn(io, entry, word, guessed);
        entry
    }

    #[inline(always)]
    fn learn<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        entry: u32,
        word: u64,
        (by_field, follower): (Option<u32>, u32),
    ) {
        let (previous, before) = (self.previous, self.latest());
        (self.word, self.has_word, self.previous) = (word, true, entry);
        if self.rule == Rule::RANKS {
            return;
        }
        let was_by_field = by_field.is_some() && self.rates[2].is_worth_asking();
        if let Some(guess) = by_field {
            self.rates[2].learn(guess == entry);
        }
        if let (false, Some(before)) = (was_by_field, before) {
            self.rates[0].learn(word == before);
            self.rates[1].learn(entry == follower && entry != NONE);
        }
        if let Some(tables) = io.tables.learning() {
            if let Some(previous) = tables.entries.get_mut(previous as usize) {
                previous.follower = entry;
            }
            if let Some(back) = self.rule.field().filter(|_| by_field != Some(entry)) {
                let guesses = &mut tables.histories[self.history as usize].guesses;
                guesses.set(io.recent.scalar(back), entry, &mut tables.guess_cells);
            }
        }
    }

    /// For a dictionary: orders the entries by their use, and lets an encoder find them.
    pub(super) fn settle(&mut self, tables: &mut Tables, hash_of: impl Fn(u64) -> u32) {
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
