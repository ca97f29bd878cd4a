//! The bits of one message, behind one interface for both directions.
//!
//! The model calls the same methods in the same order to write and to read. A writer takes the
//! value passed in and returns it. A reader ignores it and returns what it finds.
//!
//! Predictions that nearly always hold take no bits. Instead, the count of them up to the next one
//! that fails is spliced in ahead of them.

use alloc::vec::Vec;

use crate::codec::{BitWriter, Code, Reader, SliceSource, Source};
use crate::{Error, ErrorKind, Result};

const NUMBER: Code = Code::DeltaPlusOne;
/// The count of hits is stored plus one, and this says that no miss is left in the message.
const NO_MORE_MISSES: u64 = 0;

const MOST_ZEROS: u32 = 4;

pub(super) trait Lane {
    const READS: bool;

    /// Whether a prediction held, at no cost if it did.
    fn silent(&mut self, hit: bool) -> Result<bool>;

    /// Does what [`Self::silent`] would for a hit, and nothing for a miss.
    fn try_silent_hit(&mut self, hit: bool) -> bool;

    fn bit(&mut self, bit: bool) -> Result<bool>;

    /// Up to 64 bits.
    fn bits(&mut self, value: u64, count: u32) -> Result<u64>;

    /// δ(`value` + 1).
    fn number(&mut self, value: u64) -> Result<u64>;

    /// A number of about `low_bits` bits, at most 63: its high part, then its low bits as they are.
    /// The high part is a count of zeros and a one, or [`MOST_ZEROS`] zeros and δ of the rest.
    fn split_number(&mut self, value: u64, low_bits: u32) -> Result<u64>;

    /// Bytes of `WIDTH` bits each. A writer takes `bytes`, and a reader appends `len` to `out`.
    fn bytes<const WIDTH: u32>(&mut self, bytes: &[u8], len: u64, out: &mut Vec<u8>) -> Result<()>;

    /// For a writer: up to 56 bits.
    fn put(&mut self, _value: u64, _count: u32) -> Result<()> {
        Ok(())
    }

    /// For a reader: the coming bits at the top of a word, and how many of them are at hand.
    fn peek(&self) -> (u64, u32) {
        (0, 0)
    }

    /// For a reader: moves past bits that are at hand.
    fn consume(&mut self, _count: u32) {}

    /// For a reader: brings 56 bits to hand, or all that are left.
    fn top_up(&mut self) {}
}

/// The bytes that one step of the codec carries.
const STEP: usize = 7;

pub(super) struct WritingLane {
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
    pub(super) fn new() -> Self {
        Self {
            values: BitWriter::new(Vec::new()),
            misses: Vec::new(),
            hits: 0,
        }
    }

    pub(super) fn offset(&self) -> u64 {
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
    pub(super) fn finish(&mut self, out: Vec<u8>) -> Result<Vec<u8>> {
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

pub(super) struct ReadingLane<'a> {
    reader: Reader<SliceSource<'a>>,
    /// The hits before the next miss. With no miss to come, more than any message has.
    hits: u64,
    expects_miss: bool,
}

impl<'a> ReadingLane<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(SliceSource::new(bytes));
        reader.refill_near_end();
        let mut lane = Self {
            reader,
            hits: 0,
            expects_miss: false,
        };
        lane.read_count().map(|()| lane)
    }

    pub(super) fn offset(&self) -> u64 {
        self.reader.offset()
    }

    pub(super) fn bit_offset(&self) -> u64 {
        self.reader.bit_offset()
    }

    /// Ends the message's bits.
    pub(super) fn finish(&mut self) -> Result<()> {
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
        if high == MOST_ZEROS.into() {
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
