//! The bit reader, over any source.
//!
//! It keeps a bit buffer of one word. A refill loads eight bytes at once and advances by as many as
//! fit, without branching on how many that is. Before whole bytes are read, the bytes that the
//! buffer has read ahead go back to the source. "The stream" in docs/format.md gives the layout.
//!
//! - `careful`: reading any codeword, with every error.
//! - `list`: the inner loop of `decode_list`.

mod careful;
#[cfg(feature = "alloc")]
mod list;

use super::{CHUNK_BITS, Code, Integer, IntegerType, SHORTCUTS, Source, Taken, delta};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub struct Reader<S> {
    pub(crate) source: S,
    /// The bit buffer, with the next bit at the top. Only the top `available` bits are valid. The
    /// rest are zeros, or the bits that the source yields next.
    bits: u64,
    /// How many bits of `bits` are valid, always under 64: the rest of the partly read byte, and
    /// then bytes that were read ahead. It is a `u64` because a `u32` would cost an extra
    /// instruction for each codeword.
    available: u64,
}

impl<'de, S: Source<'de>> Reader<S> {
    #[inline]
    pub(crate) fn new(source: S) -> Self {
        Self {
            source,
            bits: 0,
            available: 0,
        }
    }

    /// How many bytes of the message have been read, including a partly read byte.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.source.offset() - self.available / 8
    }

    /// How many bits of the message have been read, counting 8 for each byte read as a byte.
    #[inline]
    pub(crate) fn bit_offset(&self) -> u64 {
        self.source.offset() * 8 - self.available
    }

    /// Reads a codeword. After a failure, part of the codeword may have been consumed.
    #[inline]
    pub(crate) fn read<T: Integer>(&mut self, code: Code) -> Result<T> {
        match self.read_quickly(code) {
            Some(value) => Ok(value),
            None => self.read_out_of_line(code, T::TYPE).map(T::unpad),
        }
    }

    /// The fast path of [`Self::read`], small enough to inline. If it returns `None`, it has
    /// consumed nothing.
    #[inline]
    pub(crate) fn read_quickly<T: Integer>(&mut self, code: Code) -> Option<T> {
        let (value, len) = self.peek_short(code)?;
        self.consume(len);
        Some(value)
    }

    /// The next number and its codeword's length, if the buffer holds a whole short δ codeword and
    /// the number fits `T`.
    #[inline]
    fn peek_short<T: Integer>(&self, code: Code) -> Option<(T, u32)> {
        let len = delta::short_len(self.bits);
        if !SHORTCUTS || !code.is_delta() || !self.holds(len) {
            return None;
        }
        Some((code.value_of_word(delta::short_value(self.bits, len))?, len))
    }

    /// Reads `1..=CHUNK_BITS` bits.
    #[cfg_attr(not(feature = "small"), inline)]
    pub(crate) fn take(&mut self, count: u32) -> Result<u64> {
        debug_assert!((1..=CHUNK_BITS).contains(&count));
        if !self.holds(count) {
            self.top_up(count)?;
        }
        let value = self.bits >> (64 - count);
        self.consume(count);
        Ok(value)
    }

    /// Reads 64 bits at once. [`Self::take_word`] would need two reads.
    #[inline]
    pub(crate) fn take_64(&mut self) -> Result<u64> {
        let word = match self.word_ahead() {
            Some(word) => {
                self.source.advance(8);
                word
            }
            None => self.take_last_word()?,
        };
        // The buffer gains the 64 bits of `word` and gives up 64, so `available` does not change.
        let value = self.bits | word >> self.available;
        self.bits = word << 1 << (63 - self.available);
        Ok(value)
    }

    /// The slow path of [`Self::take_64`], for when the source cannot peek at eight bytes. Takes
    /// the eight bytes that follow the partly read byte.
    #[inline(never)]
    fn take_last_word(&mut self) -> Result<u64> {
        let mut word = [0; 8];
        word.copy_from_slice(self.read_bytes(8)?.bytes());
        Ok(u64::from_be_bytes(word))
    }

    /// Reads `0..=64` bits.
    #[cfg_attr(not(feature = "small"), inline)]
    pub(crate) fn take_word(&mut self, count: u32) -> Result<u64> {
        debug_assert!(count <= 64);
        match count {
            0 => Ok(0),
            1..=CHUNK_BITS => self.take(count),
            _ => Ok(self.take(count - 32)? << 32 | self.take(32)?),
        }
    }

    #[inline]
    pub(crate) fn read_bit(&mut self) -> Result<bool> {
        if self.available == 0 {
            self.top_up(1)?;
        }
        // Use `skip`, not `consume`: taking one bit is not worth a check for a refill.
        let bit = self.bits >> 63 == 1;
        self.skip(1);
        Ok(bit)
    }

    #[inline]
    pub(crate) fn read_byte(&mut self) -> Result<u8> {
        self.keep_only_open_byte();
        self.source.take_byte()
    }

    /// Reads whole bytes. Call [`Self::refill`] afterwards to speed up the next codeword.
    #[inline]
    pub(crate) fn read_bytes(&mut self, len: usize) -> Result<Taken<'de, '_>> {
        self.keep_only_open_byte();
        self.source.take(len)
    }

    /// Whether the buffer holds nothing but zeros, and less than a byte of them.
    #[inline]
    pub(crate) fn holds_only_padding(&self) -> bool {
        self.holds_only_zeros() && self.available < 8
    }

    /// Checks the padding, and leaves the source just past the message.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.keep_only_open_byte();
        if self.bits != 0 {
            return Err(Error::new(ErrorKind::NonZeroPadding));
        }
        self.available = 0;
        Ok(())
    }

    /// Fills the buffer to at least `CHUNK_BITS`, if the source has eight bytes in memory.
    #[inline]
    pub(crate) fn refill(&mut self) {
        (self.bits, self.available) = self.refilled(self.bits, self.available);
    }

    /// The values of `bits` and `available` after a refill. They are passed and returned by value,
    /// so that the caller stores them only once.
    #[inline]
    fn refilled(&mut self, bits: u64, available: u64) -> (u64, u64) {
        let Some(word) = self.word_ahead() else {
            return (bits, available);
        };
        self.source.advance(bytes_that_fit(available));
        (bits | word >> available, available | u64::from(CHUNK_BITS))
    }

    /// The source's next eight bytes, if it has them in memory. Always `None` with the `small`
    /// feature, which does not read ahead.
    #[inline]
    fn word_ahead(&self) -> Option<u64> {
        self.source.peek_word().filter(|_| SHORTCUTS)
    }

    /// Gives the bytes that were read ahead back to the source, so that the buffer keeps only the
    /// rest of the open (partly read) byte.
    #[inline]
    pub(super) fn keep_only_open_byte(&mut self) {
        self.source.give_back(self.available as usize / 8);
        self.available %= 8;
        self.bits &= !(u64::MAX >> self.available);
    }

    /// Whether every bit in the buffer is zero.
    #[inline]
    pub(crate) fn holds_only_zeros(&self) -> bool {
        self.bits == 0
    }

    #[inline]
    fn holds(&self, count: u32) -> bool {
        self.available >= count.into()
    }

    #[inline]
    fn skip(&mut self, count: u32) {
        debug_assert!(self.holds(count));
        self.bits <<= count;
        self.available -= u64::from(count);
    }

    /// Drops `count` bits from the buffer, and refills it if it runs low.
    #[inline]
    pub(crate) fn consume(&mut self, count: u32) {
        debug_assert!(self.holds(count));
        let (bits, available) = (self.bits << count, self.available - u64::from(count));
        // Refill only below 32 bits, which are enough for an `f32` or a few codewords. Refilling
        // after every read makes structs slower to decode.
        (self.bits, self.available) = if available < 32 {
            self.refilled(bits, available)
        } else {
            (bits, available)
        };
    }

    /// As [`Self::refill`], but it also works when the source has fewer than eight bytes left.
    #[inline]
    pub(crate) fn refill_near_end(&mut self) {
        if !SHORTCUTS || self.source.peek_word().is_some() {
            return self.refill();
        }
        let (word, len) = self.source.peek_tail();
        let taken = len.min(bytes_that_fit(self.available));
        self.bits |= word >> self.available;
        self.source.advance(taken);
        self.available += 8 * taken as u64;
    }

    /// Adds one byte to the buffer. Call it only if the message needs that byte, since a stream
    /// blocks until the byte arrives.
    #[cfg_attr(not(feature = "small"), inline)]
    fn pull_byte(&mut self) -> Result<()> {
        debug_assert!(!self.holds(CHUNK_BITS));
        self.bits |= u64::from(self.source.take_byte()?) << (56 - self.available);
        self.available += 8;
        Ok(())
    }

    #[inline]
    fn await_bits(&mut self, count: u32) -> Result<()> {
        while !self.holds(count) {
            self.pull_byte()?;
        }
        Ok(())
    }

    #[cfg_attr(not(feature = "small"), cold, inline(never))]
    fn top_up(&mut self, count: u32) -> Result<()> {
        self.refill_near_end();
        self.await_bits(count)
    }

    #[cold]
    #[inline(never)]
    fn read_out_of_line<P: Integer>(&mut self, code: Code, target: IntegerType) -> Result<P> {
        self.read_carefully(code, target).map(P::truncate)
    }
}

/// How many whole bytes fit in a buffer that holds `available` bits.
#[inline]
fn bytes_that_fit(available: u64) -> usize {
    7 - available as usize / 8 % 8
}
