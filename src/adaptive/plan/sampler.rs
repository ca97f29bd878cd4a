//! Chooses the mode of a cache: now and then it samples a stretch of values, and asks for an estimate.

use alloc::vec::Vec;

use super::estimate::{Estimate, LONGEST, Sample};
use crate::adaptive::coding::{Series, bucket_of};
use crate::adaptive::model::{Cache, Mode, Shared, key_of};

/// The first stretch is judged at this length too, so that a short stream gains something.
const FIRST_LOOK: usize = 32;
/// The values between stretches. The pause grows while the mode stays the same.
const SHORTEST_PAUSE: u16 = 4096;
const LONGEST_PAUSE: u16 = 8 * SHORTEST_PAUSE;
/// A cache whose values are predicted already is looked at again after this many.
const PREDICTED_PAUSE: u16 = 8;
/// This many caches are sampled at a time, and any other tries again after this many values.
const MOST_STRETCHES: usize = 512;
const BUSY_PAUSE: u16 = 64;

/// The stretches that are being sampled.
#[derive(Clone)]
pub struct Samples {
    stretches: Vec<Vec<Sample>>,
    free: Vec<u16>,
    /// Whether the model is to be a dictionary, whose messages stand alone.
    pub is_training: bool,
}

impl Samples {
    pub const EMPTY: Self = Self {
        stretches: Vec::new(),
        free: Vec::new(),
        is_training: false,
    };

    pub fn clear(&mut self) {
        (self.stretches, self.free) = Default::default();
    }

    fn start_stretch(&mut self) -> Option<u16> {
        if self.free.is_empty() && self.stretches.len() < MOST_STRETCHES {
            self.free.push(self.stretches.len() as u16);
            self.stretches.push(Vec::with_capacity(FIRST_LOOK));
        }
        self.free.pop()
    }
}

/// When one cache is next sampled, and what came of the last time.
#[derive(Clone, Copy)]
pub struct Sampler {
    to_skip: u16,
    /// The latest pause, or zero before the first.
    pause: u16,
    stretch: Option<u16>,
    /// A mode that is yet to be announced.
    pub wanted: Option<Mode>,
}

impl Default for Sampler {
    fn default() -> Self {
        // Most caches of a small document never get this far.
        Self {
            to_skip: 3,
            pause: 0,
            stretch: None,
            wanted: None,
        }
    }
}

impl Sampler {
    #[inline]
    pub fn is_sampling(&self) -> bool {
        self.stretch.is_some()
    }

    /// Counts a value, and says whether to sample it.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let left = self.to_skip.checked_sub(1);
        left.map(|left| self.to_skip = left).is_none()
    }

    /// Samples a number that is about to be coded.
    #[inline(never)]
    pub fn take_number<L>(
        &mut self,
        samples: &mut Samples,
        shared: &Shared<L>,
        (series, cache): (&Series, &Cache),
        value: u64,
        signed: bool,
    ) {
        if series.miss_rate().is_run_coded() && cache.mode() == Mode::OFF && !self.is_sampling() {
            self.to_skip = PREDICTED_PAUSE;
            return;
        }
        let bucket = bucket_of(series.residual_of(value, signed, shared.recent.neighbour));
        let was_guessed = cache.guessed_word(&shared.tables, &shared.recent) == Some(value);
        self.take(
            samples,
            shared,
            cache.mode(),
            (value, was_guessed),
            Some(bucket),
        );
    }

    /// Samples the string or template that was just coded, for which the cache had this `guess`.
    #[inline(never)]
    pub fn take_word<L>(
        &mut self,
        samples: &mut Samples,
        shared: &Shared<L>,
        cache: &Cache,
        guess: Option<u64>,
    ) {
        let (word, was_guessed) = (cache.previous().unwrap_or(0), guess == cache.previous());
        if was_guessed && !self.is_sampling() {
            self.to_skip = PREDICTED_PAUSE;
            return;
        }
        self.take(samples, shared, cache.mode(), (word, was_guessed), None);
    }

    #[inline]
    fn take<L>(
        &mut self,
        samples: &mut Samples,
        shared: &Shared<L>,
        mode: Mode,
        (word, was_guessed): (u64, bool),
        bucket: Option<u8>,
    ) {
        if !shared.tables.is_learning() {
            self.to_skip = u16::MAX;
            return;
        }
        self.stretch = self.stretch.or_else(|| samples.start_stretch());
        let Some(index) = self.stretch else {
            self.to_skip = BUSY_PAUSE;
            return;
        };
        let stretch = &mut samples.stretches[usize::from(index)];
        let short_hash = |word| (key_of(word) >> 16) as u16 | 1;
        stretch.push(Sample {
            value: short_hash(word),
            contexts: core::array::from_fn(|back| short_hash(shared.recent.scalar(back))),
            bucket: bucket.unwrap_or(0),
            was_guessed,
        });
        let is_complete = stretch.len() == LONGEST;
        if is_complete || (self.pause == 0 && stretch.len() == FIRST_LOOK) {
            let best = Estimate::new(stretch, bucket.is_some(), samples.is_training).best(mode);
            self.wanted = (best != mode).then_some(best);
        }
        if is_complete {
            stretch.clear();
            samples.free.extend(self.stretch.take());
            self.pause = match self.wanted {
                None => self
                    .pause
                    .saturating_mul(4)
                    .clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
                Some(_) => SHORTEST_PAUSE,
            };
            // A dictionary's tables need the rest of the samples to fill.
            self.to_skip = if samples.is_training {
                u16::MAX
            } else {
                self.pause
            };
        }
    }
}
