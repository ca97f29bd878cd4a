//! The bit reader, over any source.

#[cfg(feature = "alloc")]
mod list;

use super::code::Wide;
use super::{CHUNK_BITS, Code, Integer, IntegerType, SHORTCUTS, Source, Taken, delta};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub struct Reader<S> {
    pub(crate) source: S,
    /// Unread bits, at the top. Below them are zeros, or the bits that the source yields next.
    bits: u64,
    /// How many of `bits` count, under 64: the rest of the open byte, then bytes read ahead.
    /// In a `u32` it would cost every codeword an instruction, to widen its length.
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

    /// How many bytes of the message have been read, the open one included.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.source.offset() - self.available / 8
    }

    /// How many bits of the message have been read, whole bytes included.
    #[inline]
    pub(crate) fn bit_offset(&self) -> u64 {
        self.source.offset() * 8 - self.available
    }

    /// Reads a codeword. It may have moved into it when it fails.
    #[inline]
    pub(crate) fn read<T: Integer>(&mut self, code: Code) -> Result<T> {
        match self.read_quickly(code) {
            Some(value) => Ok(value),
            None => self.read_out_of_line(code, T::TYPE).map(T::unpad),
        }
    }

    /// The part of [`Self::read`] that is worth inlining. It moves on only if it succeeds.
    #[inline]
    pub(crate) fn read_quickly<T: Integer>(&mut self, code: Code) -> Option<T> {
        let (value, len) = self.peek_short(code)?;
        self.consume(len);
        Some(value)
    }

    /// As [`Self::read_quickly`], without a refill, for a type that is known only at run time.
    #[inline]
    fn read_short_as(&mut self, code: Code, target: IntegerType) -> Option<u128> {
        let (value, len) = self.peek_short::<i64>(code)?;
        if !target.holds(value < 0, i64::BITS - (value ^ value >> 63).leading_zeros()) {
            return None;
        }
        self.skip(len);
        Some(value as u128)
    }

    /// The usual case, with its length: a short δ codeword that is all there, and fits `T`.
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

    /// Reads 64 bits in one step, where [`Self::take_word`] takes two.
    #[inline]
    pub(crate) fn take_64(&mut self) -> Result<u64> {
        let word = match self.word_ahead() {
            Some(word) => {
                self.source.advance(8);
                word
            }
            None => self.take_last_word()?,
        };
        // Exactly one word comes in and one goes out, so `available` stays as it is.
        let value = self.bits | word >> self.available;
        self.bits = word << 1 << (63 - self.available);
        Ok(value)
    }

    /// The eight bytes after the open one, where fewer are at hand.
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
        // One bit is not worth a refill.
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

    /// Whether the bits that it holds are all padding.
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

    /// Tops up to at least `CHUNK_BITS`, with no branch on how many there were, if a word is at hand.
    #[inline]
    pub(crate) fn refill(&mut self) {
        (self.bits, self.available) = self.refilled(self.bits, self.available);
    }

    /// The new `bits` and `available`. They go by value, so that the caller stores them only once.
    #[inline]
    fn refilled(&mut self, bits: u64, available: u64) -> (u64, u64) {
        let Some(word) = self.word_ahead() else {
            return (bits, available);
        };
        self.source.advance(bytes_that_fit(available));
        (bits | word >> available, available | u64::from(CHUNK_BITS))
    }

    /// The source's next eight bytes, if it has them in memory. To read ahead is a shortcut.
    #[inline]
    fn word_ahead(&self) -> Option<u64> {
        self.source.peek_word().filter(|_| SHORTCUTS)
    }

    #[inline]
    pub(super) fn keep_only_open_byte(&mut self) {
        self.source.give_back(self.available as usize / 8);
        self.available %= 8;
        self.bits &= !(u64::MAX >> self.available);
    }

    /// Whether the bits that it holds are all zeros.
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

    /// Moves past bits that are available.
    #[inline]
    pub(crate) fn consume(&mut self, count: u32) {
        debug_assert!(self.holds(count));
        let (bits, available) = (self.bits << count, self.available - u64::from(count));
        // Half a word serves a float or a few codewords. On records, refilling always is slower.
        (self.bits, self.available) = if available < 32 {
            self.refilled(bits, available)
        } else {
            (bits, available)
        };
    }

    /// Tops up with whatever is at hand.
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

    /// Takes one more byte, which the caller knows that the message must have.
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

    /// Pulls bytes until a short δ codeword is complete, or it is plain that this is not one.
    #[inline]
    fn await_short(&mut self) -> Result<()> {
        loop {
            let len = delta::short_len(self.bits);
            if self.holds(len) || (len == delta::NOT_SHORT && self.holds(delta::PREFIX_BITS)) {
                return Ok(());
            }
            self.pull_byte()?;
        }
    }

    #[cold]
    #[inline(never)]
    fn read_out_of_line<P: Integer>(&mut self, code: Code, target: IntegerType) -> Result<P> {
        self.read_carefully(code, target).map(P::truncate)
    }

    /// Everything but the usual case: γ, long codewords, the end of the input and errors.
    /// The number is in two's complement, and fits `target`.
    #[inline]
    pub(crate) fn read_carefully(&mut self, code: Code, target: IntegerType) -> Result<u128> {
        self.refill_near_end();
        if code.is_delta() {
            self.await_short()?;
        }
        match self.read_short_as(code, target) {
            Some(value) => Ok(value),
            None => self.read_wide(code, target),
        }
    }

    /// Reads a codeword of any length. A δ codeword must have been through [`Self::await_short`].
    #[cfg_attr(not(feature = "small"), cold, inline(never))]
    fn read_wide(&mut self, code: Code, target: IntegerType) -> Result<u128> {
        let tail_bits = if code.is_delta() {
            self.read_delta_prefix()?
        } else {
            self.read_gamma_prefix()?
        };
        if tail_bits > Wide::MAX_TAIL_BITS {
            return Err(Error::new(ErrorKind::CodewordTooLong));
        }
        let mut x = [0, 1];
        if tail_bits >= 64 {
            x = [self.take_after_one(tail_bits - 64)?, self.take_word(64)?];
        } else {
            x[1] = self.take_after_one(tail_bits)?;
        }
        let low = u128::from(x[0]) << 64 | u128::from(x[1]);
        code.value_of_wide(tail_bits == Wide::MAX_TAIL_BITS, low, target)
    }

    /// Reads `0..=64` bits, and puts a one before them if a word has room for it.
    #[cfg_attr(not(feature = "small"), inline)]
    fn take_after_one(&mut self, count: u32) -> Result<u64> {
        Ok(1u64.checked_shl(count).unwrap_or(0) | self.take_word(count)?)
    }

    /// Reads the γ(B) that starts a δ codeword, and returns B − 1: how many bits follow.
    #[inline]
    fn read_delta_prefix(&mut self) -> Result<u32> {
        let zeros = self.bits.leading_zeros();
        if zeros > (Wide::MAX_TAIL_BITS + 1).ilog2() {
            return Err(Error::new(ErrorKind::CodewordTooLong));
        }
        self.consume(zeros + 1);
        Ok(self.take_after_one(zeros)? as u32 - 1)
    }

    /// Reads the zeros that start a γ codeword and the one that ends them, and counts the zeros.
    /// It stops at the first zero that is too many.
    #[inline]
    fn read_gamma_prefix(&mut self) -> Result<u32> {
        let mut zeros = 0;
        while zeros <= Wide::MAX_TAIL_BITS {
            self.await_bits(1)?;
            let most = (self.available as u32).min(Wide::MAX_TAIL_BITS + 1 - zeros);
            let more = self.bits.leading_zeros();
            if more < most {
                self.consume(more + 1);
                return Ok(zeros + more);
            }
            self.consume(most);
            zeros += most;
        }
        Ok(zeros)
    }
}

/// How many whole bytes a reader has room for.
#[inline]
fn bytes_that_fit(available: u64) -> usize {
    7 - available as usize / 8 % 8
}
