//! Decides when to reconsider the mode of a cache. Now and then it records a *stretch* of
//! consecutive values, and asks `estimate` for the best mode.

use alloc::vec::Vec;

use super::estimate::{LONGEST, Sample, best_mode};
use crate::adaptive::model::{Mode, Recent, key_of};

/// A cache's first stretch is also evaluated at this length, so that short streams benefit too.
const FIRST_LOOK: usize = 32;
/// How many values to skip between stretches. The short pause comes after the first stretch and
/// after a change of mode.
const SHORT_PAUSE: u16 = 4096;
const LONG_PAUSE: u16 = 32768;
/// A stretch does not start at a value that the slot already predicts. The sampler skips this many
/// values and tries again.
const PREDICTED_PAUSE: u16 = 8;
/// The most caches that are sampled at once. Any other cache skips `BUSY_PAUSE` values and tries
/// again.
const MOST_STRETCHES: usize = 512;
const BUSY_PAUSE: u16 = 64;

/// A pool of buffers for the stretches that are being recorded.
#[derive(Clone, Default)]
pub struct Samples {
    stretches: Vec<Vec<Sample>>,
    free: Vec<u16>,
    /// Whether the encoder is training a dictionary.
    pub is_training: bool,
}

impl Samples {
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

/// The sampling schedule of one cache.
#[derive(Clone, Copy)]
pub struct Sampler {
    to_skip: u16,
    /// The index of this cache's buffer in [`Samples`], while a stretch is being recorded.
    stretch: Option<u16>,
    is_first: bool,
}

impl Default for Sampler {
    fn default() -> Self {
        // Skip the first values, so that the many rarely used caches of a small document need no
        // buffer.
        Self {
            to_skip: 3,
            stretch: None,
            is_first: true,
        }
    }
}

impl Sampler {
    /// Counts a value, and returns whether the pause is over, so that the value may be sampled.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        let left = self.to_skip.checked_sub(1);
        left.map(|left| self.to_skip = left).is_none()
    }

    /// Call it when [`Self::tick`] returns true. Returns whether to sample this value, and
    /// otherwise starts another pause.
    #[inline]
    pub fn wants_sample(&mut self, is_learning: bool, is_predicted: bool) -> bool {
        if !is_learning {
            self.to_skip = u16::MAX;
        } else if is_predicted && self.stretch.is_none() {
            self.to_skip = PREDICTED_PAUSE;
        }
        self.to_skip == 0
    }

    /// Records a sample, where `word` is the number itself or the string's hash. Returns a new mode
    /// if the stretch shows one that is better than the present `mode`.
    #[inline]
    pub fn take(
        &mut self,
        samples: &mut Samples,
        recent: &Recent,
        mode: Mode,
        word: u64,
        bucket: Option<u8>,
    ) -> Option<Mode> {
        self.stretch = self.stretch.or_else(|| samples.start_stretch());
        let Some(index) = self.stretch else {
            self.to_skip = BUSY_PAUSE;
            return None;
        };
        let stretch = &mut samples.stretches[usize::from(index)];
        let short_hash = |word| (key_of(word) >> 16) as u16 | 1;
        stretch.push(Sample {
            value: short_hash(word),
            contexts: core::array::from_fn(|back| short_hash(recent.scalar(back))),
            bucket: bucket.unwrap_or(0),
        });
        let is_complete = stretch.len() == LONGEST;
        if !(is_complete || self.is_first && stretch.len() == FIRST_LOOK) {
            return None;
        }
        let best = best_mode(stretch, mode, bucket.is_some(), samples.is_training);
        if is_complete {
            stretch.clear();
            samples.free.extend(self.stretch.take());
            let is_unsure = core::mem::take(&mut self.is_first) || best != mode;
            let pause = if is_unsure { SHORT_PAUSE } else { LONG_PAUSE };
            // A change of mode empties the context table. So training stops sampling here, to let
            // the remaining samples fill that table.
            self.to_skip = if samples.is_training { u16::MAX } else { pause };
        }
        (best != mode).then_some(best)
    }
}
