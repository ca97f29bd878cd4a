//! The bit writer.
//!
//! Every write stores a whole word and moves on by the bytes that are complete, so nothing
//! branches on how long a codeword is.
//!
//! Whole bytes go behind the open byte, yet later bits must fill it. Tracking its address on every
//! store would be slow, so bits carry on as if the *last byte of the run* were the open byte. That
//! stand-in is moved home, and the byte that it displaced put back, at the next run or the end.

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
    /// The place of the latest run's last byte, or [`NO_RUN`] if it found no byte open.
    stand_in: usize,
    /// That last byte.
    displaced: u8,
    /// Where the byte at `stand_in` belongs.
    home: usize,
}

/// An index past any window.
const NO_RUN: usize = usize::MAX;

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
            stand_in: NO_RUN,
            displaced: 0,
            home: NO_RUN,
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
        match code.to_word(value) {
            Some(x) if code.is_delta() && x < delta::SHORT_LIMIT => {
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
        let Some(&last) = bytes.last() else {
            return Ok(());
        };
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
        self.pass_run(bytes.len(), last);
        Ok(())
    }

    /// Pads the open byte with zeros and returns the output, cut to what was written.
    #[inline]
    pub fn finish(mut self) -> Result<O> {
        self.store_open_byte()?;
        self.settle();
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
        let (at, fill) = (self.at(), self.fill());
        let room = self.output.window().get_mut(at..at + bytes::SHORT + 8);
        let (Some(room), 1..=bytes::SHORT) = (room, bytes.len()) else {
            return self.write_counted_bytes_in_steps(bytes);
        };
        let (codeword, count) = delta::short_codeword(2 * bytes.len() as u64 + 1);
        self.recent = self.recent << count | codeword;
        room[..8].copy_from_slice(&leading(self.recent, fill + count));
        // The remainder changes nothing, and spares a bounds check.
        let start = (fill + count - 1) as usize / 8 % 8 + 1;
        bytes::copy(&mut room[start..start + bytes.len()], bytes);
        self.position += u64::from(count);
        self.pass_run(bytes.len(), bytes[bytes.len() - 1]);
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
        let mut position = self.position;
        if !O::COUNTS_ONLY {
            let (recent, pending) = (self.recent << count | value, self.fill() + count);
            let (at, word) = (self.at(), leading(recent, pending));
            match self.output.window().get_mut(at..at + 8) {
                Some(room) => room.copy_from_slice(&word),
                None => position = self.store_past_window(word, pending)?,
            }
            // Both paths end in the same stores, so the next write can take them from registers.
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
        let word = (u128::from(self.recent) << 64 | u128::from(value)) >> fill;
        room[..8].copy_from_slice(&(word as u64).to_be_bytes());
        room[8] = (value << 8 >> fill) as u8;
        self.recent = value;
        self.position += 64;
        Ok(())
    }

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
        let (head, len) = delta::long_codeword_head(x);
        self.put(head, len)?;
        self.put(x & 0xffff_ffff, 32)
    }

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

    /// Stores the top `count` bits of `word`, and returns the position, which may have moved.
    #[cold]
    #[inline(never)]
    fn store_past_window(&mut self, word: [u8; 8], count: u32) -> Result<u64> {
        self.release()?;
        let (at, len) = (self.at(), count.div_ceil(8) as usize);
        self.output.grow(at + 8);
        let room = self.output.window().get_mut(at..at + len);
        room.ok_or_else(|| Error::new(ErrorKind::BufferFull))?
            .copy_from_slice(&word[..len]);
        Ok(self.position)
    }

    #[cold]
    #[inline(never)]
    fn write_bytes_past_window(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            self.release()?;
            let taken = self.output.spill(self.end(), bytes)?;
            self.pass_run(taken, bytes[taken - 1]);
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

    /// After a store: puts the stand-in and the byte that it displaced in their real places.
    #[inline(always)]
    fn settle(&mut self) {
        let window = self.output.window();
        if let Some(slot) = window.get_mut(self.stand_in) {
            let open_byte = core::mem::replace(slot, self.displaced);
            if let Some(slot) = window.get_mut(self.home) {
                *slot = open_byte;
            }
        }
    }

    /// After a store: moves past `len` whole bytes that were just copied to the end.
    #[inline(always)]
    fn pass_run(&mut self, len: usize, last: u8) {
        self.settle();
        let open = if self.at() == self.stand_in {
            self.home
        } else {
            self.at()
        };
        self.position += len as u64 * 8;
        self.stand_in = if self.fill() > 0 { self.at() } else { NO_RUN };
        (self.home, self.displaced) = (open, last);
    }

    /// Lets the output pass on the bytes that no later write changes.
    fn release(&mut self) -> Result<()> {
        let done = if self.at() == self.stand_in {
            self.home
        } else {
            self.settle();
            self.stand_in = NO_RUN;
            self.at()
        };
        let released = self.output.release(done)?;
        if self.stand_in != NO_RUN {
            self.stand_in -= released;
            self.home -= released;
        }
        self.position -= released as u64 * 8;
        self.base = self.base.wrapping_add(released as u64 * 8);
        Ok(())
    }
}
