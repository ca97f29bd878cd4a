//! The bit writer.
//!
//! Every write stores a whole word and advances by the bits that count, so nothing branches on
//! how full the open byte is.
//!
//! Whole bytes go behind the open byte, yet later bits must fill it. Tracking its address on every
//! write would be slow, so bits carry on as if the *last byte of the run* were the open byte. That
//! stand-in is moved home, and the byte that it displaced put back, at the next run or the end.

use super::{Code, Integer, Output, STEP_BITS, bytes, delta};
use crate::{Error, ErrorKind, Result};

/// Writes bits, codewords and whole bytes to an [`Output`].
///
/// Bits fill the *open byte*, most significant first. Whole bytes are appended behind it and leave
/// it open, so they are aligned and cost no padding.
///
/// A slice of exactly the right size is enough, and a shorter one gives
/// [`ErrorKind::BufferFull`]. In a longer one, up to eight bytes past the end may be zeroed.
#[derive(Debug)]
pub struct BitWriter<O> {
    output: O,
    /// The latest bits, at the low end.
    recent: u64,
    /// The bits in the window.
    position: u64,
    /// What turns `position` into the count of bits written, by wrapping addition.
    base: u64,
    /// `position` after the latest run of whole bytes; zero if there is none to settle.
    run_end: u64,
    /// Where the byte that was open during that run belongs.
    home: usize,
    /// The last byte of that run.
    displaced: u8,
}

/// The index of the byte that holds the last of `bits` bits; past any window if there are none.
#[inline(always)]
fn last_byte(bits: u64) -> usize {
    (bits.wrapping_sub(1) / 8) as usize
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
            run_end: 0,
            home: 0,
            displaced: 0,
        }
    }

    /// How many bits have been written, whole bytes included.
    #[inline]
    pub fn bit_len(&self) -> u64 {
        self.position.wrapping_add(self.base)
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
            Some(x) if !code.is_delta() && x < 1 << (STEP_BITS / 2) => self.put_gamma(x),
            _ => self.write_long(code, value),
        }
    }

    /// Appends whole bytes, and leaves the open byte open.
    #[inline(always)]
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(&last) = bytes.last() else {
            return Ok(());
        };
        if !O::COUNTS_ONLY {
            self.begin_run();
            let at = self.position.div_ceil(8) as usize;
            match self.output.window().get_mut(at..at + bytes.len()) {
                Some(room) => bytes::copy(room, bytes),
                None => return self.write_bytes_past_window(bytes),
            }
        }
        self.extend_run(bytes.len(), last);
        Ok(())
    }

    /// Pads the open byte with zeros and returns the output, cut to what was written.
    #[inline]
    pub fn finish(mut self) -> Result<O> {
        self.begin_run();
        self.output.finish(self.position.div_ceil(8) as usize)
    }

    /// Stores the `index`th byte of a coming run, if the window has room for it.
    #[inline(always)]
    pub(crate) fn stage_byte(&mut self, index: usize, byte: u8) -> bool {
        let at = ((self.position + 7) / 8) as usize + index;
        self.output.window().get_mut(at).map(|slot| *slot = byte).is_some()
    }

    /// Makes a run of the `len` bytes that were just staged.
    #[inline(always)]
    pub(crate) fn commit_bytes(&mut self, len: usize) {
        self.begin_run();
        let last = self.output.window()[last_byte(self.position + len as u64 * 8)];
        self.extend_run(len, last);
    }

    #[inline(never)]
    pub(crate) fn write_byte(&mut self, byte: u8) -> Result<()> {
        self.write_bytes(&[byte])
    }

    /// Writes the δ zigzag codeword of `bytes.len()`, then the bytes.
    #[inline]
    pub(crate) fn write_counted_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        // One check of the room and no call on the usual path, which then needs no stack frame.
        let at = (self.position / 8) as usize;
        let window = self.output.window();
        let (Some(room), 1..=bytes::SHORT) = (window.get_mut(at..at + bytes::SHORT + 8), bytes.len()) else {
            return self.write_counted_bytes_in_steps(bytes);
        };
        let (codeword, count) = delta::short_codeword(2 * bytes.len() as u64 + 1);
        let pending = (self.position % 8) as u32 + count;
        self.recent = self.recent << count | codeword;
        room[..8].copy_from_slice(&self.recent.wrapping_shl(pending.wrapping_neg()).to_be_bytes());
        // The remainder changes nothing, and spares a bounds check.
        let start = (pending as usize + 7) / 8 % 8;
        bytes::copy(&mut room[start..start + bytes.len()], bytes);
        self.position += u64::from(count);
        self.settle();
        self.extend_run(bytes.len(), bytes[bytes.len() - 1]);
        Ok(())
    }

    #[inline(never)]
    fn write_counted_bytes_in_steps(&mut self, bytes: &[u8]) -> Result<()> {
        self.write(Code::DeltaZigzag, bytes.len())?;
        self.write_bytes(bytes)
    }

    /// Writes `1..=STEP_BITS` bits. `value` has no others set.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: u64, count: u32) -> Result<()> {
        let mut position = self.position;
        if !O::COUNTS_ONLY {
            let recent = self.recent << count | value;
            let pending = (position % 8) as u32 + count;
            let word = recent.wrapping_shl(pending.wrapping_neg());
            let at = (position / 8) as usize;
            match self.output.window().get_mut(at..at + 8) {
                Some(room) => room.copy_from_slice(&word.to_be_bytes()),
                None => position = self.store_past_window(word, pending)?,
            }
            // Both paths end in the same stores, so the next write can take them from registers.
            self.recent = recent;
        }
        self.position = position + u64::from(count);
        Ok(())
    }

    /// Writes δ codewords until a value or the window's end needs [`Self::write`], and returns the
    /// values left. With no call in the loop, the writer stays in registers.
    #[inline(always)]
    pub(super) fn write_while_easy<'v, T: Integer>(&mut self, code: Code, values: &'v [T]) -> &'v [T] {
        let (mut recent, mut position, window) = (self.recent, self.position, self.output.window());
        let mut rest = values;
        while let [value, later @ ..] = rest {
            let at = (position / 8) as usize;
            let (Some(x), Some(room)) = (code.to_word(*value), window.get_mut(at..at + 16)) else {
                break;
            };
            let mut pending = (position % 8) as u32;
            position -= u64::from(pending);
            let mut put = |value: u64, count: u32| {
                let at = pending as usize / 8 % 8;
                recent = recent << count | value;
                let word = recent.wrapping_shl((pending % 8 + count).wrapping_neg());
                room[at..at + 8].copy_from_slice(&word.to_be_bytes());
                pending += count;
            };
            if x < delta::SHORT_LIMIT {
                let (codeword, len) = delta::short_codeword(x);
                put(codeword, len);
            } else {
                let (codeword, len) = delta::long_codeword_head(x);
                put(codeword, len);
                put(x & 0xffff_ffff, 32);
            }
            position += u64::from(pending);
            rest = later;
        }
        (self.recent, self.position) = (recent, position);
        rest
    }

    /// Writes 64 bits.
    #[inline(always)]
    pub(crate) fn put_64(&mut self, value: u64) -> Result<()> {
        let (at, fill) = ((self.position / 8) as usize, self.position % 8);
        let Some(room) = self.output.window().get_mut(at..at + 9) else {
            return self.put_word_out_of_line(value, 64);
        };
        let word = (u128::from(self.recent) << 64 | u128::from(value)) >> fill;
        room[..8].copy_from_slice(&(word as u64).to_be_bytes());
        room[8] = (value << 8 >> fill) as u8;
        self.recent = value;
        self.position += 64;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_word_out_of_line(&mut self, value: u64, count: u32) -> Result<()> {
        self.put_word(value, count)
    }

    /// Writes `0..=64` bits. `value` has no others set.
    #[inline(always)]
    pub(crate) fn put_word(&mut self, value: u64, count: u32) -> Result<()> {
        match count {
            0 => Ok(()),
            1..=STEP_BITS => self.put(value, count),
            _ => {
                self.put(value >> 32, count - 32)?;
                self.put(value & 0xffff_ffff, 32)
            }
        }
    }

    #[inline(always)]
    fn put_gamma(&mut self, x: u64) -> Result<()> {
        self.put(x, 2 * (x | 1).ilog2() + 1)
    }

    #[cold]
    #[inline(never)]
    fn write_long<T: Integer>(&mut self, code: Code, value: T) -> Result<()> {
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

    /// Stores the top `pending` bits of `word`, and returns the position, which may have moved.
    #[cold]
    #[inline(never)]
    fn store_past_window(&mut self, word: u64, pending: u32) -> Result<u64> {
        self.release()?;
        let (at, len) = ((self.position / 8) as usize, pending.div_ceil(8) as usize);
        self.output.grow(at + 8);
        let room = self.output.window().get_mut(at..at + len);
        room.ok_or_else(|| Error::new(ErrorKind::BufferFull))?
            .copy_from_slice(&word.to_be_bytes()[..len]);
        Ok(self.position)
    }

    #[cold]
    #[inline(never)]
    fn write_bytes_past_window(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            self.release()?;
            let at = self.position.div_ceil(8) as usize;
            let taken = self.output.spill(at, bytes)?;
            self.extend_run(taken, bytes[taken - 1]);
            bytes = &bytes[taken..];
        }
        self.output.grow(self.position.div_ceil(8) as usize + 8);
        Ok(())
    }

    /// Puts every byte in its real place, and notes where the open one is.
    #[inline(always)]
    fn begin_run(&mut self) {
        if self.position != self.run_end {
            self.settle();
            self.run_end = self.position;
        }
    }

    /// The work of [`Self::begin_run`], once bits have been written since the latest run.
    #[inline(always)]
    fn settle(&mut self) {
        let stand_in = last_byte(self.run_end);
        let home = if self.run_end % 8 == 0 {
            stand_in
        } else {
            self.home
        };
        let window = self.output.window();
        if let Some(slot) = window.get_mut(stand_in) {
            let open_byte = core::mem::replace(slot, self.displaced);
            if let Some(slot) = window.get_mut(home) {
                *slot = open_byte;
            }
        }
        let open = last_byte(self.position);
        self.home = if open == stand_in { home } else { open };
    }

    #[inline(always)]
    fn extend_run(&mut self, len: usize, last: u8) {
        self.position += len as u64 * 8;
        self.run_end = self.position;
        self.displaced = last;
    }

    /// Lets the output pass on the bytes that no later write changes.
    fn release(&mut self) -> Result<()> {
        self.begin_run();
        let done = match self.position % 8 {
            0 => (self.position / 8) as usize,
            _ => self.home,
        };
        let released = self.output.release(done)?;
        let released_bits = released as u64 * 8;
        self.home = self.home.saturating_sub(released);
        self.position -= released_bits;
        self.run_end = self.position;
        self.base = self.base.wrapping_add(released_bits);
        Ok(())
    }
}
