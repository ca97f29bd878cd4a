//! The general ("careful") path for reading a codeword. It takes any code, length and integer type,
//! and reports every error. The fast paths fall back on it, and the `small` feature uses only it.

use super::Reader;
use crate::codec::code::Wide;
use crate::codec::{Code, IntegerType, Source, delta};
use crate::{Error, ErrorKind, Result};

impl<'de, S: Source<'de>> Reader<S> {
    /// Reads a codeword whose number must fit `target`, and returns the number in two's complement.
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

    /// Reads bytes into the buffer until it holds the whole of the next δ codeword, or enough of it
    /// to show that it is not *short*: that it has over `CHUNK_BITS` bits.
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

    /// Reads a codeword of any length. For a δ code, call [`Self::await_short`] first.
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
        // Half of all random `u64`s have 64 `tail_bits`, and most others have 63. Both take the
        // `else` branch, so that the branch stays predictable.
        let (high, low) = if tail_bits > 64 {
            (self.take_after_one(tail_bits - 64)?, self.take_word(64)?)
        } else {
            ((tail_bits == 64).into(), self.take_after_one(tail_bits)?)
        };
        let x = u128::from(high) << 64 | u128::from(low);
        code.value_of_wide(tail_bits == Wide::MAX_TAIL_BITS, x, target)
    }

    /// Reads `count` bits, at most 64, and returns them with a 1 bit put in front. If `count` is
    /// 64, that bit does not fit and is left out.
    #[cfg_attr(not(feature = "small"), inline)]
    fn take_after_one(&mut self, count: u32) -> Result<u64> {
        Ok(1u64.checked_shl(count).unwrap_or(0) | self.take_word(count)?)
    }

    /// Reads the first part of a δ codeword, which is the number's bit count as a γ codeword.
    /// Returns that count minus 1, which is how many bits of the δ codeword remain.
    #[inline]
    fn read_delta_prefix(&mut self) -> Result<u32> {
        let zeros = self.bits.leading_zeros();
        if zeros > (Wide::MAX_TAIL_BITS + 1).ilog2() {
            return Err(Error::new(ErrorKind::CodewordTooLong));
        }
        self.consume(zeros + 1);
        Ok(self.take_after_one(zeros)? as u32 - 1)
    }

    /// Reads the zeros that start a γ codeword and the 1 bit after them, and returns how many zeros
    /// there were. If there are too many, it stops right after the first excess zero, so that the
    /// error's offset does not depend on how much input was buffered.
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
