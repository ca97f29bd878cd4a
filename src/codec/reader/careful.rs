//! The careful path for reading a codeword: it takes any code, length and integer type, and reports
//! every error. The shortcuts fall back on it, and under `small` it is the only path.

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

    /// Pulls bytes until the buffer holds a whole short δ codeword, or enough bits to show that the
    /// codeword is not short.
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
        // Random `u64`s have tails of 63 and 64 bits equally often, so no branch separates those.
        let (high, low) = if tail_bits > 64 {
            (self.take_after_one(tail_bits - 64)?, self.take_word(64)?)
        } else {
            ((tail_bits == 64).into(), self.take_after_one(tail_bits)?)
        };
        let x = u128::from(high) << 64 | u128::from(low);
        code.value_of_wide(tail_bits == Wide::MAX_TAIL_BITS, x, target)
    }

    /// Reads `0..=64` bits, and restores the leading one that the codeword left out. After 64 bits
    /// there is no room for it.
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

    /// Reads the zeros that start a γ codeword and the one that ends them, and counts the zeros. It
    /// stops as soon as there are too many, so that the error's offset does not depend on reading
    /// ahead.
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
