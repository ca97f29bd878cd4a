//! Reads the bits of one message: the decoder's implementation of [`Lane`].
//!
//! It keeps only a bit offset, and each read loads the 64 bits at that offset. The usual bit buffer
//! would need refills, at moments that the branch predictor cannot foresee.

use super::lane::{BITS_AT_ONCE, Lane, NO_MORE_MISSES, RICE_ESCAPE};
use crate::codec::{BitReader, Code, delta};
use crate::{Error, ErrorKind, Result};

pub struct ReadingLane<'a> {
    bytes: &'a [u8],
    /// The next bit to read. It may lie past the end of the input.
    bit_offset: u64,
    /// [`Lane::check`] fails once `bit_offset` reaches this. It is the input's length in bits plus
    /// one. An error sets it to zero, so that one comparison detects both overruns and errors.
    bound: u64,
    /// The input's last eight bytes (or all, if fewer), for reads that are too near the end to load
    /// 64 bits.
    tail: u64,
    /// How many more run-length coded predictions hold (hits) before one fails (a miss). It is huge
    /// if the message has no further miss.
    hits: u64,
    expects_miss: bool,
    fault: Option<Error>,
}

impl<'a> ReadingLane<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        let tail = match bytes.last_chunk() {
            Some(last) => u64::from_be_bytes(*last),
            None => (bytes.iter()).fold(0, |tail, &byte| tail << 8 | u64::from(byte)),
        };
        Self {
            bytes,
            bit_offset: 0,
            bound: 8 * bytes.len() as u64 + 1,
            tail,
            hits: 0,
            expects_miss: false,
            fault: None,
        }
    }

    /// Reads the number that starts every message: how many predictions hold before the first miss.
    #[inline]
    pub fn start(&mut self) -> Result<()> {
        self.read_count();
        self.check()
    }

    /// How many bytes have been read, counting a byte that is partly read.
    pub fn offset(&self) -> usize {
        self.bit_offset.div_ceil(8).min(self.bytes.len() as u64) as usize
    }

    pub fn bit_offset(&self) -> u64 {
        self.bit_offset
    }

    /// If the next `count` run-length coded predictions are all hits, consumes them and returns
    /// `true`. Otherwise it consumes nothing.
    #[inline(always)]
    pub fn try_hits(&mut self, count: u64) -> bool {
        let left = self.hits.checked_sub(count);
        left.map(|left| self.hits = left).is_some()
    }

    pub fn bits_left(&self) -> u64 {
        (8 * self.bytes.len() as u64).saturating_sub(self.bit_offset)
    }

    /// Checks the end of the message, including the zeros that fill its last byte. Returns its
    /// length in bytes.
    #[inline]
    pub fn finish(&mut self) -> Result<usize> {
        self.check()?;
        if self.expects_miss {
            return Err(Error::malformed("a miss lies past the end of the message"));
        }
        match self.bits(0, self.bit_offset.wrapping_neg() as u32 % 8) {
            0 => Ok(self.offset()),
            _ => Err(Error::new(ErrorKind::NonZeroPadding)),
        }
    }

    #[inline]
    fn read_count(&mut self) {
        let count = self.delta(0);
        (self.hits, self.expects_miss) = (count.wrapping_sub(1), count != NO_MORE_MISSES);
    }

    #[cold]
    fn long_delta(&mut self) -> u64 {
        let start = (self.bit_offset / 8).min(self.bytes.len() as u64);
        let mut reader = BitReader::new(&self.bytes[start as usize..]);
        let value = (reader.read_bits(self.bit_offset as u32 % 8))
            .and_then(|_| reader.read(Code::DeltaPlusOne));
        self.bit_offset = self.bit_offset.max(8 * start + reader.bit_offset());
        value.map_err(|fault| self.fail(fault)).unwrap_or(0)
    }

    #[cold]
    fn long_rice(&mut self, zeros: u32, low_bits: u32) -> u64 {
        self.skip((zeros + 1).min(RICE_ESCAPE));
        let high = match zeros {
            ..RICE_ESCAPE => Some(zeros.into()),
            _ => self.delta(0).checked_add(RICE_ESCAPE.into()),
        };
        let Some(high) = high.filter(|&high| high <= u64::MAX >> low_bits) else {
            self.fail(Error::too_wide());
            return 0;
        };
        high << low_bits | self.bits(0, low_bits)
    }

    #[cold]
    fn fault(&self) -> Error {
        (self.fault.as_ref()).map_or_else(
            || Error::new(ErrorKind::UnexpectedEnd),
            |fault| fault.echo(""),
        )
    }
}

impl Lane for ReadingLane<'_> {
    const READS: bool = true;

    #[inline(always)]
    fn peek(&self) -> u64 {
        let at = (self.bit_offset / 8) as usize;
        match self.bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_be_bytes(*word) << (self.bit_offset % 8),
            None => {
                let passed = self.bit_offset + 64 - 8 * self.bytes.len() as u64;
                if passed < 64 { self.tail << passed } else { 0 }
            }
        }
    }

    #[inline(always)]
    fn skip(&mut self, count: u32) {
        self.bit_offset += u64::from(count);
    }

    #[inline(always)]
    fn try_hit(&mut self, _: bool) -> bool {
        self.try_hits(1)
    }

    #[inline(never)]
    fn miss(&mut self) {
        self.read_count();
    }

    #[inline(always)]
    fn bit(&mut self, _: bool) -> bool {
        let byte = self.bytes.get((self.bit_offset / 8) as usize).unwrap_or(&0);
        let bit = byte << (self.bit_offset % 8) >= 128;
        self.skip(1);
        bit
    }

    #[inline]
    fn bits(&mut self, _: u64, count: u32) -> u64 {
        let mut take = |count| {
            let value = self.peek() >> 1 >> (63 - count);
            self.skip(count);
            value
        };
        match count {
            ..=BITS_AT_ONCE => take(count),
            _ => take(count - 32) << 32 | take(32),
        }
    }

    #[inline]
    fn delta(&mut self, _: u64) -> u64 {
        let bits = self.peek();
        let len = delta::short_len(bits);
        if len > BITS_AT_ONCE {
            return self.long_delta();
        }
        self.skip(len);
        delta::short_value(bits, len)
    }

    #[inline(always)]
    fn rice(&mut self, _: u64, low_bits: u32) -> u64 {
        let bits = self.peek();
        let zeros = (bits | 1).leading_zeros();
        let len = zeros + 1 + low_bits;
        if zeros >= RICE_ESCAPE || len > BITS_AT_ONCE {
            return self.long_rice(zeros, low_bits);
        }
        self.skip(len);
        // The codeword is `zeros` zeros, a 1, and the low bits, so as a number it is
        // `(1 << low_bits) + low`. The value is `(zeros << low_bits) + low`: add the difference.
        (bits >> (64 - len)).wrapping_add(u64::from(zeros).wrapping_sub(1) << low_bits)
    }

    #[cold]
    fn fail(&mut self, fault: Error) {
        if self.bit_offset < self.bound {
            (self.fault, self.bound) = (Some(fault), 0);
        }
    }

    #[inline(always)]
    fn check(&self) -> Result<()> {
        match self.bit_offset < self.bound {
            true => Ok(()),
            false => Err(self.fault()),
        }
    }
}
