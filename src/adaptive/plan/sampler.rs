//! Chooses the mode of a cache: now and then it samples a stretch of values, and asks for an
//! estimate.

use alloc::vec::Vec;

use super::estimate::{LONGEST, Sample, best_mode};
use crate::adaptive::model::{Mode, Recent, key_of};

/// The first stretch is judged at this length too, so that a short stream gains something.
const FIRST_LOOK: usize = 32;
/// The values between stretches. The short pause follows the first stretch, and a change of mode.
const SHORT_PAUSE: u16 = 4096;
const LONG_PAUSE: u16 = 32768;
/// No stretch starts at a value that is predicted already. The next try is this many values later.
const PREDICTED_PAUSE: u16 = 8;
/// This many caches are sampled at a time, and any other tries again after this many values.
const MOST_STRETCHES: usize = 512;
const BUSY_PAUSE: u16 = 64;

/// The stretches that are being sampled.
#[derive(Clone, Default)]
pub struct Samples {
    stretches: Vec<Vec<Sample>>,
    free: Vec<u16>,
    /// Whether the model is to be a dictionary, whose messages stand alone.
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

/// When one cache is next sampled.
#[derive(Clone, Copy)]
pub struct Sampler {
    to_skip: u16,
    /// Its index in [`Samples`], while the cache is being sampled.
    stretch: Option<u16>,
    is_first: bool,
}

impl Default for Sampler {
    fn default() -> Self {
        // Most caches of a small document never get past the skipped values.
        Self {
            to_skip: 3,
            stretch: None,
            is_first: true,
        }
    }
}

impl Sampler {
    /// Counts a value, and says whether to offer it as a sample.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        let left = self.to_skip.checked_sub(1);
        left.map(|left| self.to_skip = left).is_none()
    }

    /// For a value that is due. If it is not wanted, the sampler waits for a later value.
    #[inline]
    pub fn wants_sample(&mut self, is_learning: bool, is_predicted: bool) -> bool {
        if !is_learning {
            self.to_skip = u16::MAX;
        } else if is_predicted && self.stretch.is_none() {
            self.to_skip = PREDICTED_PAUSE;
        }
        self.to_skip == 0
    }

    /// Takes a sample, of which `word` is the value or its hash. Returns a mode that is better than
    /// the present `mode`, if the stretch has shown any.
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
            // A dictionary's tables need the rest of the samples to fill.
            self.to_skip = if samples.is_training { u16::MAX } else { pause };
        }
        (best != mode).then_some(best)
    }
}
