//! The bit writer.
//!
//! Every write stores a whole word and moves on by the bytes that are complete, so nothing
//! branches on how long a codeword is.

use super::swap::Swap;
use super::{Code, Integer, Output, STEP_BITS, bytes, delta};
use crate::{Error, ErrorKind, Result};

/// Writes bits, codewords and whole bytes to an [`Output`].
///
/// Bits fill the *open byte*, most significant first. Whole bytes are appended behind it and leave
/// it open, so they are aligned and cost no padding.
///
/// A slice of exactly the right size is enough, and a shorter one gives
/// [`ErrorKind::BufferFull`]. In a longer one, up to eight bytes past the end may be overwritten.
#[derive(Debug)]
pub struct BitWriter<O> {
    output: O,
    /// The latest bits, at the low end.
    recent: u64,
    /// The bits in the window.
    position: u64,
    /// What turns `position` into the count of bits written, by wrapping addition.
    base: u64,
    swap: Swap,
}

/// The low `count` bits of `recent`, as they are stored.
#[inline(always)]
pub(super) fn leading(recent: u64, count: u32) -> [u8; 8] {
    recent.wrapping_shl(count.wrapping_neg()).to_be_bytes()
}

#[cfg(feature = "adaptive")]
impl BitWriter<alloc::vec::Vec<u8>> {
    /// Starts again in the same memory, and returns it. Only for a writer of bits alone.
    pub(crate) fn rewind(&mut self) -> &[u8] {
        self.position = 0;
        &self.output
    }
}

impl<O: Output> BitWriter<O> {
    /// Starts writing to `output`.
    #[inline]
    pub fn new(mut output: O) -> Self {
        let position = output.start() as u64 * 8;
        Self {
            output,
            recent: 0,
            position,
            base: position.wrapping_neg(),
            swap: Swap::NONE,
        }
    }

    /// How many bits have been written, whole bytes included.
    #[inline]
    pub fn bit_len(&self) -> u64 {
        self.base.wrapping_add(self.position)
    }

    /// Writes one bit.
    #[inline(always)]
    pub fn write_bit(&mut self, bit: bool) -> Result<()> {
        self.put(bit.into(), 1)
    }

    /// Writes `value` in `count` bits, most significant first.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfRange`] if `count` is over 64, or too few for `value`.
    #[inline]
    pub fn write_bits(&mut self, value: u64, count: u32) -> Result<()> {
        if count > 64 || value.checked_shr(count).unwrap_or(0) != 0 {
            return Err(Error::new(ErrorKind::OutOfRange));
        }
        self.put_word(value, count)
    }

    /// Writes the codeword for `value`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfRange`] if the code does not cover `value`.
    #[inline(always)]
    pub fn write<T: Integer>(&mut self, code: Code, value: T) -> Result<()> {
        // The compiler does not see for itself that a narrow integer's codeword is always short.
        let is_narrow = size_of::<T>() <= 4;
        match code.to_word(value) {
            Some(x) if code.is_delta() && (is_narrow || x < delta::SHORT_LIMIT) => {
                let (codeword, len) = delta::short_codeword(x);
                self.put(codeword, len)
            }
            Some(x) if code.is_delta() => self.put_long_delta(x),
            Some(x) if x < 1 << (STEP_BITS / 2) => self.put_gamma(x),
            _ => self.write_wide(code, value),
        }
    }

    /// Appends whole bytes, and leaves the open byte open.
    #[inline(always)]
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        if O::COUNTS_ONLY {
            self.position += bytes.len() as u64 * 8;
            return Ok(());
        }
        self.store_open_byte()?;
        let start = self.end();
        match self.output.window().get_mut(start..start + bytes.len()) {
            Some(room) => bytes::copy(room, bytes),
            None => return self.write_bytes_past_window(bytes),
        }
        self.pass_run(bytes);
        Ok(())
    }

    /// Pads the open byte with zeros and returns the output, cut to what was written.
    #[inline]
    pub fn finish(mut self) -> Result<O> {
        self.store_open_byte()?;
        self.swap.settle(self.output.window());
        let len = self.end();
        self.output.finish(len)
    }

    #[inline(never)]
    pub(crate) fn write_byte(&mut self, byte: u8) -> Result<()> {
        self.write_bytes(&[byte])
    }

    /// Writes the δ zigzag codeword of `bytes.len()`, then the bytes.
    #[inline]
    pub(crate) fn write_counted_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        // One check of the room and no call on the usual path, which then needs no stack frame.
        let (at, fill, len) = (self.at(), self.fill(), bytes.len());
        let window = self.output.window();
        let (Some(room), 1..=bytes::SHORT) = (window.get_mut(at..at + bytes::SHORT + 8), len)
        else {
            return self.write_counted_bytes_in_steps(bytes);
        };
        const { assert!(2 * bytes::SHORT < 256) };
        let (codeword, count) = delta::byte_codeword(2 * len as u8 + 1);
        self.recent = self.recent << count | codeword;
        room[..8].copy_from_slice(&leading(self.recent, fill + count));
        self.position += u64::from(count) + 8 * len as u64;
        // The remainder changes nothing, and spares a bounds check.
        let start = (fill + count).div_ceil(8) as usize % 8;
        self.swap
            .follow(window, at + start, bytes, self.position % 8 != 0);
        bytes::copy(
            &mut window[at..at + bytes::SHORT + 8][start..start + len],
            bytes,
        );
        Ok(())
    }

    #[inline(never)]
    fn write_counted_bytes_in_steps(&mut self, bytes: &[u8]) -> Result<()> {
        self.write(Code::DeltaZigzag, bytes.len())?;
        self.write_bytes(bytes)
    }

    /// Writes up to [`STEP_BITS`] bits. `value` has no others set.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: u64, count: u32) -> Result<()> {
        let position = self.position;
        if !O::COUNTS_ONLY {
            let (recent, at, fill) = (self.recent << count | value, self.at(), self.fill());
            let Some(room) = self.output.window().get_mut(at..at + 8) else {
                return self.put_past_window(value, count);
            };
            room.copy_from_slice(&leading(recent, fill + count));
            self.recent = recent;
        }
        self.position = position + u64::from(count);
        Ok(())
    }

    /// Writes up to 64 bits. `value` has no others set.
    #[inline(always)]
    pub(crate) fn put_word(&mut self, value: u64, count: u32) -> Result<()> {
        if count <= STEP_BITS {
            return self.put(value, count);
        }
        self.put(value >> 32, count - 32)?;
        self.put(value & 0xffff_ffff, 32)
    }

    /// Writes 64 bits.
    #[inline(always)]
    pub(crate) fn put_64(&mut self, value: u64) -> Result<()> {
        let (at, fill) = (self.at(), self.fill());
        let Some(room) = self.output.window().get_mut(at..at + 9) else {
            return self.put_64_in_steps(value);
        };
        room[0] = (((self.recent as u32) << 8 | (value >> 56) as u32) >> fill) as u8;
        room[1..].copy_from_slice(&(value << (8 - fill)).to_be_bytes());
        self.recent = value;
        self.position += 64;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_64_in_steps(&mut self, value: u64) -> Result<()> {
        self.put_word(value, 64)
    }

    #[inline(always)]
    fn put_gamma(&mut self, x: u64) -> Result<()> {
        self.put(x, 2 * (x | 1).ilog2() + 1)
    }

    #[inline(never)]
    fn put_long_delta(&mut self, x: u64) -> Result<()> {
        let [(head, head_len), (tail, tail_len)] = delta::codeword_pieces(x);
        self.put(head, head_len)?;
        self.put(tail, tail_len)
    }

    #[cold]
    #[inline(never)]
    fn write_wide<T: Integer>(&mut self, code: Code, value: T) -> Result<()> {
        let x = code.widen(value)?;
        let high_bits = x.tail_bits.saturating_sub(64);
        let low_bits = x.tail_bits - high_bits;
        if code.is_delta() {
            self.put_gamma(u64::from(x.tail_bits) + 1)?;
        } else {
            self.put_word(0, high_bits)?;
            self.put_word(0, low_bits)?;
            self.put(1, 1)?;
        }
        self.put_word((x.tail >> 64) as u64, high_bits)?;
        self.put_word(x.tail as u64, low_bits)
    }

    /// Makes sure that the open byte is stored, which it is not yet if a run came last.
    #[inline(always)]
    fn store_open_byte(&mut self) -> Result<()> {
        self.put(0, 0)
    }

    #[cold]
    #[inline(never)]
    fn put_past_window(&mut self, value: u64, count: u32) -> Result<()> {
        self.release()?;
        let (recent, pending) = (self.recent << count | value, self.fill() + count);
        let (at, len) = (self.at(), pending.div_ceil(8) as usize);
        // The zeros laid ahead keep in proportion to the message, and stay in the cache.
        let ahead = (self.bit_len() / 8).clamp(64, 1 << 16) as usize;
        self.output.grow(at + 8, ahead);
        let room = self.output.window().get_mut(at..at + len);
        room.ok_or_else(|| Error::new(ErrorKind::BufferFull))?
            .copy_from_slice(&leading(recent, pending)[..len]);
        self.recent = recent;
        self.position += u64::from(count);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn write_bytes_past_window(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            self.release()?;
            let taken = self.output.spill(self.end(), bytes)?;
            self.pass_run(&bytes[..taken]);
            self.store_open_byte()?;
            bytes = &bytes[taken..];
        }
        Ok(())
    }

    /// The index of the open byte, or else of the next one.
    #[inline(always)]
    fn at(&self) -> usize {
        (self.position / 8) as usize
    }

    /// How many bits the open byte holds.
    #[inline(always)]
    fn fill(&self) -> u32 {
        (self.position % 8) as u32
    }

    /// The index just past the output.
    #[inline(always)]
    fn end(&self) -> usize {
        self.position.div_ceil(8) as usize
    }

    /// After a store: moves past whole bytes, at least one, that were just copied to the end.
    #[inline(always)]
    fn pass_run(&mut self, run: &[u8]) {
        let (start, is_open) = (self.end(), self.fill() > 0);
        self.swap.follow(self.output.window(), start, run, is_open);
        self.position += run.len() as u64 * 8;
    }

    /// Lets the output pass on the bytes that no later write changes.
    fn release(&mut self) -> Result<()> {
        let is_standing_in = self.at() == self.swap.stand_in;
        let done = if is_standing_in {
            self.swap.home
        } else {
            core::mem::replace(&mut self.swap, Swap::NONE).settle(self.output.window());
            self.at()
        };
        let released = self.output.release(done)?;
        if is_standing_in {
            self.swap.stand_in -= released;
            self.swap.home -= released;
        }
        self.position -= released as u64 * 8;
        self.base = self.base.wrapping_add(released as u64 * 8);
        Ok(())
    }
}
