//! The lane of an encoder.

use alloc::vec::Vec;

use super::{Lane, MOST_ZEROS, NO_MORE_MISSES, NUMBER, STEP};
use crate::Result;
use crate::codec::{BitWriter, Reader, SliceSource};

pub(in crate::adaptive) struct WritingLane {
    values: BitWriter<Vec<u8>>,
    /// For each miss: how many bits of `values` precede it, and the hits since the one before.
    misses: Vec<(u64, u64)>,
    hits: u64,
}

/// It holds nothing between messages.
impl Clone for WritingLane {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl WritingLane {
    pub(in crate::adaptive) fn new() -> Self {
        Self {
            values: BitWriter::new(Vec::new()),
            misses: Vec::new(),
            hits: 0,
        }
    }

    pub(in crate::adaptive) fn offset(&self) -> u64 {
        self.values.bit_len().div_ceil(8)
    }

    #[cold]
    #[inline(never)]
    fn split_in_steps(&mut self, high: u64, low: u64, low_bits: u32) -> Result<()> {
        match high.checked_sub(MOST_ZEROS.into()) {
            None => self.values.put(1, high as u32 + 1)?,
            Some(rest) => {
                self.values.put(0, MOST_ZEROS)?;
                self.values.write(NUMBER, rest)?;
            }
        }
        self.values.put_word(low, low_bits)
    }

    /// Appends the message to `out`, and is ready for the next.
    pub(in crate::adaptive) fn finish(&mut self, out: Vec<u8>) -> Result<Vec<u8>> {
        let last = (self.values.bit_len(), NO_MORE_MISSES);
        let mut values = Reader::new(SliceSource::new(self.values.rewind()));
        let (mut message, mut start) = (BitWriter::new(out), 0);
        let runs = self.misses.drain(..).map(|(end, hits)| (end, hits + 1));
        for (end, count) in runs.chain([last]) {
            message.write(NUMBER, count)?;
            let mut left = end - core::mem::replace(&mut start, end);
            while left > 0 {
                let len = left.min(8 * STEP as u64) as u32;
                values.refill();
                message.put(values.take(len)?, len)?;
                left -= u64::from(len);
            }
        }
        self.hits = 0;
        message.finish()
    }
}

impl Lane for &mut WritingLane {
    const READS: bool = false;

    #[inline(always)]
    fn put(&mut self, value: u64, count: u32) -> Result<()> {
        self.values.put(value, count)
    }

    #[inline(always)]
    fn silent(&mut self, hit: bool) -> Result<bool> {
        if !self.try_silent_hit(hit) {
            self.misses
                .push((self.values.bit_len(), core::mem::take(&mut self.hits)));
        }
        Ok(hit)
    }

    #[inline]
    fn try_silent_hit(&mut self, hit: bool) -> bool {
        self.hits += u64::from(hit);
        hit
    }

    #[inline(always)]
    fn bit(&mut self, bit: bool) -> Result<bool> {
        self.values.write_bit(bit).map(|()| bit)
    }

    #[inline(always)]
    fn bits(&mut self, value: u64, count: u32) -> Result<u64> {
        self.values.put_word(value, count).map(|()| value)
    }

    #[inline]
    fn number(&mut self, value: u64) -> Result<u64> {
        self.values.write(NUMBER, value).map(|()| value)
    }

    #[inline(always)]
    fn split_number(&mut self, value: u64, low_bits: u32) -> Result<u64> {
        let (high, low) = (value >> low_bits, value & !(u64::MAX << low_bits));
        if high < MOST_ZEROS.into() && low_bits <= 52 {
            self.values
                .put(1 << low_bits | low, high as u32 + 1 + low_bits)?;
        } else {
            self.split_in_steps(high, low, low_bits)?;
        }
        Ok(value)
    }

    fn bytes<const WIDTH: u32>(&mut self, bytes: &[u8], _: u64, _: &mut Vec<u8>) -> Result<()> {
        for chunk in bytes.chunks(STEP) {
            let word = chunk
                .iter()
                .fold(0, |word, &byte| word << WIDTH | u64::from(byte));
            self.values.put(word, WIDTH * chunk.len() as u32)?;
        }
        Ok(())
    }
}
