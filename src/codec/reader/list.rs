//! The inner loop of `decode_list`.

use alloc::vec::Vec;

use super::Reader;
use crate::codec::{CHUNK_BITS, Code, Integer, SHORTCUTS, SliceSource, delta};

impl Reader<SliceSource<'_>> {
    /// Reads δ codewords into `values` until under 16 bytes of input are left, or a codeword needs
    /// the general [`Self::read`]. It works on a local copy of the reader, which the compiler can
    /// keep in registers.
    #[inline]
    pub(in crate::codec) fn read_while_easy<T: Integer>(
        &mut self,
        code: Code,
        values: &mut Vec<T>,
    ) {
        let mut reader = self.clone();
        while SHORTCUTS && code.is_delta() && reader.source.left() >= 16 {
            let Some(value) = reader
                .read_short(code)
                .or_else(|| reader.read_word_sized(code))
            else {
                break;
            };
            reader.refill();
            values.push(value);
        }
        *self = reader;
    }

    /// As [`Self::read_quickly`], without a refill.
    #[inline]
    fn read_short<T: Integer>(&mut self, code: Code) -> Option<T> {
        let (value, len) = self.peek_short(code)?;
        self.skip(len);
        Some(value)
    }

    /// Reads a δ codeword that holds a number of 33 to 63 bits, if the decoded value fits `T`. At
    /// least 16 bytes of input must be left.
    #[inline]
    fn read_word_sized<T: Integer>(&mut self, code: Code) -> Option<T> {
        let x_bits = (self.bits >> (64 - delta::PREFIX_BITS)) as u32;
        if !self.holds(CHUNK_BITS) || !(33..64).contains(&x_bits) {
            return None;
        }
        let mut ahead = self.clone();
        let head = ahead.bits << (delta::PREFIX_BITS - 1) | 1 << 63;
        ahead.skip(delta::PREFIX_BITS + 31);
        ahead.refill();
        let x = (head >> 32 << 32 | ahead.bits >> 32) >> (64 - x_bits);
        ahead.skip(x_bits - 32);
        let value = code.value_of_word(x - 1)?;
        *self = ahead;
        Some(value)
    }
}
