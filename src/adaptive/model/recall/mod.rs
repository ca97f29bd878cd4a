//! Values that a slot has had before: a guess at which one comes, or else its rank.
//!
//! Strings, the shapes of strings and numbers are all recalled alike, each as one 64-bit *word*.

mod guesses;
mod ranks;
mod rule;
mod trial;
mod watch;

use super::choice::{Habit, MissRate};
use super::coder::Io;
use super::index::mix;
use super::magnitude::Magnitude;
use super::tables::Tables;
use crate::Result;
use crate::adaptive::lane::Lane;
pub(super) use ranks::{Entry, History};
pub(super) use rule::{Part, Rule};
pub(super) use watch::Trials;
use watch::Watch;

/// In place of the number of an entry or a history.
const NONE: u32 = u32::MAX;

/// The value that an encoder has. A decoder's is never asked.
pub(super) trait Sought {
    fn is(&self, word: u64) -> bool;
    fn hashed(&self) -> u32;
    /// The hash of another value of its sort.
    fn hash_of(&self, word: u64) -> u32;

    /// Its entry, if the encoder need not search for that. A search may miss one.
    #[inline]
    fn entry(&self) -> Option<u32> {
        None
    }
}

/// A value that is its word.
pub(super) struct Word(pub(super) u64);

impl Sought for Word {
    #[inline]
    fn is(&self, word: u64) -> bool {
        word == self.0
    }

    #[inline]
    fn hashed(&self) -> u32 {
        mix(0, self.0) as u32
    }

    fn hash_of(&self, word: u64) -> u32 {
        Self(word).hashed()
    }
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

    /// Takes in a value that [`Self::code`] found new, and returns its entry.
    #[inline(always)]
    pub(super) fn add<L: Lane>(&mut self, io: &mut Io<'_, L>, word: u64, hash: u32) -> u32 {
        let guessed = self.guesses(io);
        let entry =
            (io.tables.learning()).map_or(NONE, |tables| self.add_entry::<L>(tables, word, hash));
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
}
