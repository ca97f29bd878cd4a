//! When the encoder puts a recall's rule on trial: now and then it notes a stretch of values.

use alloc::vec::Vec;

use super::guesses::key_of;
use super::trial::{LONGEST, Sample, Trial};
use super::{NONE, Recall, Rule};
use crate::adaptive::lane::Lane;
use crate::adaptive::model::coder::Io;
use crate::adaptive::model::magnitude::class_of;

/// The first stretch is judged at this length too.
const FIRST_LOOK: usize = 32;
const FIRST_REST: u16 = 4096;
const MOST_TRIALS: usize = 512;
const NO_TRIAL: u16 = u16::MAX;

/// When one [`Recall`] is next on trial, and what came of the last time.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// How many values pass before the next is noted.
    to_skip: u16,
    /// How many were skipped last time.
    rest: u16,
    /// Its place among the [`Trials`], while it has one.
    trial: u16,
    wanted: Rule,
}

impl Watch {
    pub(super) fn new(wanted: Rule) -> Self {
        Self {
            to_skip: 3,
            rest: 0,
            trial: NO_TRIAL,
            wanted,
        }
    }

    pub(super) fn never(wanted: Rule) -> Self {
        Self {
            to_skip: u16::MAX,
            ..Self::new(wanted)
        }
    }
}

/// The stretches that are being noted.
#[derive(Clone, Default)]
pub(in crate::adaptive::model) struct Trials {
    all: Vec<Vec<Sample>>,
    free: Vec<u16>,
}

fn short_hash(word: u64) -> u16 {
    (key_of(word) >> 16) as u16 | 1
}

impl Recall {
    #[inline]
    pub(in crate::adaptive::model) fn has_news(&self) -> bool {
        self.watch.wanted != self.rule
    }

    /// The rule that the encoder wants, if it has not announced it yet.
    #[inline]
    pub(in crate::adaptive::model) fn news(&self) -> Option<Rule> {
        self.has_news().then_some(self.watch.wanted)
    }

    #[inline]
    pub(in crate::adaptive::model) fn is_on_trial(&self) -> bool {
        self.watch.trial != NO_TRIAL
    }

    /// Counts a value, and says whether it is one to note.
    #[inline]
    pub(in crate::adaptive::model) fn is_watching(&mut self) -> bool {
        let left = self.watch.to_skip.checked_sub(1);
        left.map(|left| self.watch.to_skip = left).is_none()
    }

    #[inline(never)]
    pub(in crate::adaptive::model) fn watch_number(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        value: u64,
        residue: u64,
        is_silent: bool,
    ) {
        if is_silent && self.rule == Rule::OFF && self.watch.trial == NO_TRIAL {
            self.watch.to_skip = 8;
        } else {
            self.note(
                io,
                self.guess(io) == Some(value),
                value,
                Some(class_of(residue).0),
            );
        }
    }

    /// Notes the string or shape that was just coded. `guess` is what [`Self::guess`] gave before.
    #[inline(never)]
    pub(in crate::adaptive::model) fn watch_word(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        guess: Option<u64>,
    ) {
        if guess == self.latest() && self.watch.trial == NO_TRIAL {
            self.watch.to_skip = 8;
        } else {
            self.note(io, guess == self.latest(), self.word, None);
        }
    }

    /// The value that the present rule would guess.
    pub(in crate::adaptive::model) fn guess(&self, io: &Io<'_, impl Lane>) -> Option<u64> {
        let entry = match self.guess_by_field(io) {
            Some(entry) => entry,
            None if self.rule == Rule::OFF || self.rule == Rule::RANKS => NONE,
            None if self.rates[1] < self.rates[0] => self.follower(&io.tables),
            None => self.previous,
        };
        Some(io.tables.entries.get(entry as usize)?.word)
    }

    fn note(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        was_guessed: bool,
        word: u64,
        class: Option<u8>,
    ) {
        let watch = &mut self.watch;
        let Some(tables) = io.tables.learning() else {
            watch.to_skip = u16::MAX;
            return;
        };
        let Trials { all, free } = &mut tables.trials;
        if watch.trial == NO_TRIAL {
            if free.is_empty() && all.len() < MOST_TRIALS {
                free.push(all.len() as u16);
                all.push(Vec::with_capacity(FIRST_LOOK));
            }
            let Some(trial) = free.pop() else {
                watch.to_skip = 64;
                return;
            };
            watch.trial = trial;
        }
        let samples = &mut all[usize::from(watch.trial)];
        samples.push(Sample {
            value: short_hash(word),
            fields: core::array::from_fn(|back| short_hash(io.recent.scalar(back))),
            class: class.unwrap_or(0),
            was_guessed,
        });
        let is_complete = samples.len() == LONGEST;
        if is_complete || (watch.rest == 0 && samples.len() == FIRST_LOOK) {
            let trial = Trial::new(samples, class.is_some(), tables.is_training);
            watch.wanted = trial.best(self.rule);
        }
        if is_complete {
            samples.clear();
            free.push(core::mem::replace(&mut watch.trial, NO_TRIAL));
            watch.rest = match watch.wanted == self.rule {
                true => watch
                    .rest
                    .saturating_mul(4)
                    .clamp(FIRST_REST, 8 * FIRST_REST),
                false => FIRST_REST,
            };
            // A dictionary's tables need the rest of the samples to fill.
            watch.to_skip = if tables.is_training {
                u16::MAX
            } else {
                watch.rest
            };
        }
    }
}
