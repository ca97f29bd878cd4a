//! Decides when to reconsider a cache's *mode*, which is how the cache guesses its next value. Now
//! and then it records a *stretch*, a sample of consecutive values, and asks `estimate` which mode
//! suits that stretch best.

use alloc::vec::Vec;

use super::estimate::{LONGEST, Sample, best_mode};
use crate::adaptive::model::{Mode, Recent, key_of};

/// A cache's mode is first chosen after only this many sampled values, so that short streams
/// benefit too.
const FIRST_LOOK: usize = 32;
/// How many values go unsampled after a cache's first stretch of samples, and after a stretch that
/// changed its mode.
const SHORT_PAUSE: u16 = 4096;
/// How many values go unsampled after a later stretch of samples that left the cache's mode as it
/// was.
const LONG_PAUSE: u16 = 32768;
/// Sampling does not start at a value that is already predicted well. The sampler then skips this
/// many values and tries again.
const PREDICTED_PAUSE: u16 = 8;
/// The most stretches of samples that are recorded at once. Each belongs to a different cache.
const MOST_STRETCHES: usize = 512;
/// How many values a cache skips before it tries again, if all the sample buffers are in use.
const BUSY_PAUSE: u16 = 64;

/// A pool of buffers. Each holds a *stretch*: the consecutive values being sampled for one cache.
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

/// Decides which of one cache's values are sampled, in order to choose how that cache guesses.
#[derive(Clone, Copy)]
pub struct Sampler {
    to_skip: u16,
    /// While values are being sampled: the index of their buffer in `Samples::stretches`.
    stretch: Option<u16>,
    is_first: bool,
}

impl Default for Sampler {
    fn default() -> Self {
        // Skip the first three values. A small document has many caches that see no more than that,
        // and they then never allocate a sample buffer.
        Self {
            to_skip: 3,
            stretch: None,
            is_first: true,
        }
    }
}

impl Sampler {
    /// Counts one value off the pause between samples. Returns `true` if the pause is over, so that
    /// this value may be sampled.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        let left = self.to_skip.checked_sub(1);
        left.map(|left| self.to_skip = left).is_none()
    }

    /// Whether to sample the current value, once [`Self::tick`] has returned `true`. If not, this
    /// starts another pause.
    #[inline]
    pub fn wants_sample(&mut self, is_learning: bool, is_predicted: bool) -> bool {
        if !is_learning {
            self.to_skip = u16::MAX;
        } else if is_predicted && self.stretch.is_none() {
            self.to_skip = PREDICTED_PAUSE;
        }
        self.to_skip == 0
    }

    /// Records a sample, where `word` is the number itself or the string's hash. Once there are
    /// enough samples, returns a new mode for the cache if they show that it beats the present
    /// `mode`.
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
            // When training a dictionary, pause for as long as possible. Another change of mode
            // would empty the cache's table of guesses, which the remaining samples should fill.
            self.to_skip = if samples.is_training { u16::MAX } else { pause };
        }
        (best != mode).then_some(best)
    }
}
