//! The lane of a decoder.

use alloc::vec::Vec;

use super::{Lane, MOST_ZEROS, NO_MORE_MISSES, NUMBER, STEP};
use crate::codec::{Reader, SliceSource, Source};
use crate::{Error, ErrorKind, Result};

pub(in crate::adaptive) struct ReadingLane<'a> {
    reader: Reader<SliceSource<'a>>,
    /// The hits before the next miss. With no miss to come, more than any message has.
    hits: u64,
    expects_miss: bool,
}

impl<'a> ReadingLane<'a> {
    pub(in crate::adaptive) fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(SliceSource::new(bytes));
        reader.refill_near_end();
        let mut lane = Self {
            reader,
            hits: 0,
            expects_miss: false,
        };
        lane.read_count().map(|()| lane)
    }

    pub(in crate::adaptive) fn offset(&self) -> u64 {
        self.reader.offset()
    }

    pub(in crate::adaptive) fn bit_offset(&self) -> u64 {
        self.reader.bit_offset()
    }

    /// Ends the message's bits.
    pub(in crate::adaptive) fn finish(&mut self) -> Result<()> {
        if self.expects_miss {
            return Err(Error::malformed("a miss lies past the end of the message"));
        }
        self.reader.finish()
    }

    #[cold]
    #[inline(never)]
    fn split_in_steps(&mut self, low_bits: u32) -> Result<u64> {
        self.reader.refill();
        let (bits, available) = self.reader.peek();
        let mut high = 0;
        if bits.leading_zeros() >= MOST_ZEROS && available >= MOST_ZEROS {
            self.reader.consume(MOST_ZEROS);
            high = MOST_ZEROS.into();
        }
        while high < MOST_ZEROS.into() && !self.reader.read_bit()? {
            high += 1;
        }
        if high == u64::from(MOST_ZEROS) {
            high = self
                .reader
                .read::<u64>(NUMBER)?
                .checked_add(high)
                .ok_or_else(Error::too_wide)?;
        }
        if high > u64::MAX >> low_bits {
            return Err(Error::too_wide());
        }
        Ok(high << low_bits | self.reader.take_word(low_bits)?)
    }

    #[cold]
    #[inline(never)]
    fn read_count(&mut self) -> Result<()> {
        let count: u64 = self.reader.read(NUMBER)?;
        (self.hits, self.expects_miss) = (count.wrapping_sub(1), count != NO_MORE_MISSES);
        Ok(())
    }
}

impl Lane for ReadingLane<'_> {
    const READS: bool = true;

    #[inline]
    fn peek(&self) -> (u64, u32) {
        self.reader.peek()
    }

    #[inline(always)]
    fn consume(&mut self, count: u32) {
        self.reader.consume(count);
    }

    #[inline]
    fn top_up(&mut self) {
        self.reader.refill_near_end();
    }

    #[inline(always)]
    fn silent(&mut self, _: bool) -> Result<bool> {
        if self.try_silent_hit(true) {
            return Ok(true);
        }
        self.read_count().map(|()| false)
    }

    #[inline]
    fn try_silent_hit(&mut self, _: bool) -> bool {
        self.hits
            .checked_sub(1)
            .map(|hits| self.hits = hits)
            .is_some()
    }

    #[inline(always)]
    fn bit(&mut self, _: bool) -> Result<bool> {
        self.reader.read_bit()
    }

    #[inline(always)]
    fn bits(&mut self, _: u64, count: u32) -> Result<u64> {
        self.reader.take_word(count)
    }

    #[inline]
    fn number(&mut self, _: u64) -> Result<u64> {
        self.reader.read(NUMBER)
    }

    #[inline(always)]
    fn split_number(&mut self, _: u64, low_bits: u32) -> Result<u64> {
        let (bits, available) = self.reader.peek();
        let zeros = (bits | 1).leading_zeros();
        let len = zeros + 1 + low_bits;
        if zeros >= MOST_ZEROS || len > available {
            return self.split_in_steps(low_bits);
        }
        self.reader.consume(len);
        // The one that ends the zeros stands where the high part goes.
        Ok((bits >> (64 - len)).wrapping_add(u64::from(zeros).wrapping_sub(1) << low_bits))
    }

    fn bytes<const WIDTH: u32>(&mut self, _: &[u8], len: u64, out: &mut Vec<u8>) -> Result<()> {
        let bits_left = self.reader.source.known_len() * 8 - self.reader.bit_offset();
        if len > bits_left / u64::from(WIDTH) {
            return Err(Error::new(ErrorKind::UnexpectedEnd));
        }
        let end = out.len() + len as usize;
        out.reserve(len as usize + STEP);
        while out.len() < end {
            let count = (end - out.len()).min(STEP);
            self.reader.refill();
            let word = self.reader.take(WIDTH * count as u32)? << (64 - WIDTH * count as u32);
            // A whole step is quicker to append than a part of one.
            let step: [u8; STEP] =
                core::array::from_fn(|at| (word << (WIDTH * at as u32) >> (64 - WIDTH)) as u8);
            out.extend_from_slice(&step);
            out.truncate(out.len() - (STEP - count));
        }
        Ok(())
    }
}
