//! Writes the bits of one message: the encoder's implementation of [`Lane`].
//!
//! Predictions that hold (hits) are run-length coded. A decoder needs each count of hits before the
//! other bits that were coded during those hits, but the encoder knows the count only at the next
//! miss or the end of the message. So it holds those other bits in a second buffer until then.

use alloc::vec::Vec;
use core::borrow::BorrowMut;
use core::mem;

use super::lane::{BITS_AT_ONCE, Lane, NO_MORE_MISSES, RICE_ESCAPE};
use crate::codec::delta;

/// The bytes to reserve at a time, so that most small messages take a single allocation.
const FIRST_ROOM: usize = 64;

/// Appends bits to a byte vector, 64 at a time.
struct Bits<V> {
    bytes: V,
    /// The latest bits, which have not been moved to `bytes` yet. Only the low `64 - free` are
    /// used.
    pending: u64,
    /// How many more bits fit in `pending`. It is never zero.
    free: u32,
}

impl<V: BorrowMut<Vec<u8>>> Bits<V> {
    fn new(bytes: V) -> Self {
        let (pending, free) = (0, 64);
        Self {
            bytes,
            pending,
            free,
        }
    }

    /// Appends the low `count` bits of `value`, at most 64. Its higher bits must be zero.
    #[inline(always)]
    fn put(&mut self, value: u64, count: u32) {
        if count >= self.free {
            return self.fill_word(value, count);
        }
        (self.pending, self.free) = (self.pending << count | value, self.free - count);
    }

    #[inline(never)]
    fn fill_word(&mut self, value: u64, count: u32) {
        let spill = count - self.free;
        let word = self.pending << 1 << (self.free - 1) | value >> spill;
        let bytes = self.bytes.borrow_mut();
        bytes.reserve(FIRST_ROOM);
        bytes.extend_from_slice(&word.to_be_bytes());
        (self.pending, self.free) = (value & !(u64::MAX << spill), 64 - spill);
    }

    #[inline]
    fn put_delta(&mut self, value: u64) {
        if value < delta::SHORT_LIMIT - 1 {
            let (codeword, len) = delta::short_codeword(value + 1);
            return self.put(codeword, len);
        }
        let log = (u128::from(value) + 1).ilog2();
        self.put(u64::from(log) + 1, 2 * (log + 1).ilog2() + 1);
        self.put(value.wrapping_add(1) & u64::MAX >> (64 - log), log);
    }
}

pub struct WritingLane<'a> {
    out: Bits<&'a mut Vec<u8>>,
    /// The length that `out` is truncated to on drop. It is where this message starts, so that a
    /// failed message is removed, until [`Self::keep`] moves it to the message's end.
    kept: usize,
    /// The bits coded since the last failed prediction. They must follow the count `hits` in the
    /// output, so they wait here until that count is final.
    held: Bits<Vec<u8>>,
    hits: u64,
}

impl<'a> WritingLane<'a> {
    /// Starts a message at the end of `out`, by writing `header`. `spare` is an empty vector whose
    /// allocation is reused.
    #[inline]
    pub fn new(out: &'a mut Vec<u8>, header: &[u8], spare: Vec<u8>) -> Self {
        let (kept, mut out) = (out.len(), Bits::new(out));
        header.iter().for_each(|&byte| out.put(byte.into(), 8));
        let (held, hits) = (Bits::new(spare), 0);
        Self {
            out,
            kept,
            held,
            hits,
        }
    }

    /// About how many bytes of this message have been written, including those still buffered.
    pub fn offset(&self) -> u64 {
        let pending = (128 - self.out.free - self.held.free).div_ceil(8);
        (self.out.bytes.len() - self.kept + self.held.bytes.len()) as u64 + u64::from(pending)
    }

    /// Ends the message, pads it with zeros to at least `least_len` bytes, and returns its length.
    #[inline]
    pub fn finish(&mut self, least_len: usize) -> usize {
        self.write_count(NO_MORE_MISSES);
        let Bits {
            bytes,
            pending,
            free,
        } = &mut self.out;
        let end = bytes.len() + (64 - *free).div_ceil(8) as usize;
        bytes.extend_from_slice(&(*pending << 1 << (*free - 1)).to_be_bytes());
        bytes.resize(end.max(self.kept + least_len), 0);
        bytes.len() - self.kept
    }

    /// Commits the finished message to the output. Returns the emptied scratch buffer, which can be
    /// passed to [`Self::new`] as `spare` for the next message.
    #[inline]
    pub fn keep(&mut self) -> Vec<u8> {
        self.kept = self.out.bytes.len();
        mem::take(&mut self.held.bytes)
    }

    /// Writes `count`, which says how many predictions held, and then the bits waiting in `held`.
    #[inline]
    fn write_count(&mut self, count: u64) {
        self.out.put_delta(count);
        let mut rest = &self.held.bytes[..];
        while let Some((word, later)) = rest.split_first_chunk() {
            self.out.fill_word(u64::from_be_bytes(*word), 64);
            rest = later;
        }
        self.out.put(self.held.pending, 64 - self.held.free);
        self.held.bytes.clear();
        (self.held.pending, self.held.free, self.hits) = (0, 64, 0);
    }

    #[cold]
    fn long_rice(&mut self, high: u64, low: u64, low_bits: u32) {
        match high.checked_sub(RICE_ESCAPE.into()) {
            None => self.put(1, high as u32 + 1),
            Some(rest) => {
                self.put(0, RICE_ESCAPE);
                self.held.put_delta(rest);
            }
        }
        self.put(low, low_bits);
    }
}

/// Removes the message from the output if encoding failed or panicked.
impl Drop for WritingLane<'_> {
    #[inline]
    fn drop(&mut self) {
        self.out.bytes.truncate(self.kept);
    }
}

impl Lane for WritingLane<'_> {
    const READS: bool = false;

    #[inline(always)]
    fn put(&mut self, value: u64, count: u32) {
        self.held.put(value, count);
    }

    #[inline(always)]
    fn try_hit(&mut self, hit: bool) -> bool {
        if hit {
            self.hits += 1;
        }
        hit
    }

    #[inline(never)]
    fn miss(&mut self) {
        self.write_count(self.hits + 1);
    }

    #[inline(always)]
    fn bit(&mut self, bit: bool) -> bool {
        self.put(bit.into(), 1);
        bit
    }

    #[inline(always)]
    fn bits(&mut self, value: u64, count: u32) -> u64 {
        self.put(value, count);
        value
    }

    #[inline(never)]
    fn delta(&mut self, value: u64) -> u64 {
        self.held.put_delta(value);
        value
    }

    #[inline(always)]
    fn rice(&mut self, value: u64, low_bits: u32) -> u64 {
        let (high, low) = (value >> low_bits, value & !(u64::MAX << low_bits));
        match high < RICE_ESCAPE.into() && low_bits <= BITS_AT_ONCE {
            true => self.put(1 << low_bits | low, high as u32 + 1 + low_bits),
            false => self.long_rice(high, low, low_bits),
        }
        value
    }
}
