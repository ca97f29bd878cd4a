//! The bit writer.
//!
//! Every write first fills the *open byte*, the byte that earlier bits left partly filled. It
//! stores the remaining bits as a 64-bit word at the end of the output, and advances by the number
//! of bytes that those bits touch. So nothing branches on how long a codeword is. If there is no
//! room for a word, and always with the `small` feature, `put_carefully` stores only the bytes that
//! the bits touch. "The stream" in docs/format.md gives the layout.

use super::bytes::{self, SHORT};
use super::code::Wide;
use super::cursor::Cursor;
use super::{CHUNK_BITS, Code, Integer, Output, SHORTCUTS, delta, shared};
use crate::{Error, ErrorKind, Result};

/// Writes bits, codewords and whole bytes to an [`Output`].
///
/// Bits fill the *open byte*, most significant first. Whole bytes are appended after it, and later
/// bits go back to fill it. So whole bytes are aligned and cost no padding.
///
/// A slice of exactly the right size is enough, and a shorter one gives
/// [`ErrorKind::BufferFull`]. In a longer one, up to eight bytes past the end may be overwritten.
///
/// ```
/// use serde_elias::codec::{BitWriter, Code};
///
/// let mut buffer = [0; 3];
/// let mut writer = BitWriter::new(&mut buffer[..]);
/// writer.write(Code::Delta, 7u8)?; // 01111
/// writer.write_bytes(b"hi")?;
/// writer.write_bit(true)?; // into the first byte, which is still open
/// assert_eq!(writer.finish()?, [0b0111_1100, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Debug)]
pub struct BitWriter<O> {
    output: O,
    cursor: Cursor,
    start: Cursor,
}

impl<O: Output> BitWriter<O> {
    /// Starts writing to `output`.
    #[inline]
    pub fn new(mut output: O) -> Self {
        let start = Cursor::at(output.start());
        Self {
            output,
            cursor: start,
            start,
        }
    }

    /// How many bits have been written, counting 8 for each byte from [`Self::write_bytes`].
    #[inline]
    pub fn bit_len(&self) -> u64 {
        self.cursor.bits_since(self.start)
    }

    /// Writes one bit.
    #[cfg_attr(not(feature = "small"), inline)]
    pub fn write_bit(&mut self, bit: bool) -> Result<()> {
        shared(|| self.put(bit.into(), 1))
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
    #[inline]
    pub fn write<T: Integer>(&mut self, code: Code, value: T) -> Result<()> {
        // An integer of up to 32 bits is always below `SHORT_LIMIT`, but the compiler cannot prove
        // that. `is_narrow` lets it drop the comparison.
        let is_narrow = size_of::<T>() <= 4;
        match code.to_word(value) {
            Some(x) if code.is_delta() && (is_narrow || x < delta::SHORT_LIMIT) => {
                self.put_short_delta(x)
            }
            Some(x) if code.is_delta() => self.put_long_delta(x),
            Some(x) if x < 1 << (CHUNK_BITS / 2) => self.put_gamma(x),
            _ => self.write_wide(code, value),
        }
    }

    /// Appends `bytes` at a byte boundary. If an earlier byte is only partly filled with bits,
    /// later bits still go into it.
    #[cfg_attr(not(feature = "small"), inline)]
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let (cursor, end) = (self.cursor, self.end());
        if !O::COUNTS_ONLY {
            match self.output.window().get_mut(end..end + bytes.len()) {
                Some(room) => bytes::copy(room, bytes),
                None => return self.write_bytes_past_window(bytes),
            }
        }
        self.cursor = cursor.past_bytes(bytes.len());
        Ok(())
    }

    /// Pads the partly filled byte with zeros, and returns the output, cut to what was written.
    #[inline]
    pub fn finish(self) -> Result<O> {
        let len = self.end();
        self.output.finish(len)
    }

    /// Writes the codeword for the length of `bytes`, and then the bytes.
    #[inline]
    pub(crate) fn write_counted(&mut self, code: Code, bytes: &[u8]) -> Result<()> {
        // A short string takes the fast path below, which checks for room once and calls no
        // function, so it needs no stack frame. The assertion checks that `x` will fit a `u8`.
        const { assert!(2 * SHORT < u8::MAX as usize) };
        let has_table = SHORTCUTS && code.is_delta();
        let (true, ..=SHORT, Some(x)) = (has_table, bytes.len(), code.to_word(bytes.len())) else {
            return self.write_count_then_bytes(code, bytes);
        };
        let (codeword, count) = delta::byte_codeword(x as u8);
        let (cursor, word) = (self.cursor, self.cursor.split(codeword, count));
        let Some(room) = cursor.store(&mut self.output, word as u8, word, 8 + SHORT) else {
            return self.write_count_then_bytes(code, bytes);
        };
        let counted = cursor.past_bits(count);
        self.cursor = counted.past_bytes(bytes.len());
        // The `%` changes nothing, but lets the compiler drop a bounds check.
        let at = counted.end().wrapping_sub(cursor.end()) % 8;
        bytes::copy(&mut room[at..at + bytes.len()], bytes);
        Ok(())
    }

    #[inline(never)]
    fn write_count_then_bytes(&mut self, code: Code, bytes: &[u8]) -> Result<()> {
        self.write(code, bytes.len())?;
        self.write_bytes(bytes)
    }

    /// Writes `value`, which must fit in `count` bits. `count` is at most [`CHUNK_BITS`].
    #[cfg_attr(not(feature = "small"), inline)]
    #[cfg_attr(feature = "small", inline(never))]
    pub(crate) fn put(&mut self, value: u64, count: u32) -> Result<()> {
        let word = self.cursor.split(value, count);
        self.put_split(word as u8, word, count)
    }

    /// Writes `value`, which must fit in `count` bits. `count` is at most 64.
    #[inline]
    pub(crate) fn put_word(&mut self, value: u64, count: u32) -> Result<()> {
        if count <= CHUNK_BITS {
            return self.put(value, count);
        }
        self.put(value >> 32, count - 32)?;
        self.put(value & 0xffff_ffff, 32)
    }

    /// Writes 64 bits at once. [`Self::put_word`] would need two writes.
    #[inline]
    pub(crate) fn put_64(&mut self, value: u64) -> Result<()> {
        let (head, rest) = self.cursor.split_64(value);
        self.put_split(head, rest, 64)
    }

    #[inline]
    fn put_gamma(&mut self, x: u64) -> Result<()> {
        self.put(x, 2 * (x | 1).ilog2() + 1)
    }

    #[cfg_attr(not(feature = "small"), inline)]
    #[cfg_attr(feature = "small", inline(never))]
    fn put_short_delta(&mut self, x: u64) -> Result<()> {
        let (codeword, len) = delta::short_codeword(x);
        self.put(codeword, len)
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
        self.put_wide(code, code.widen(value)?)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn put_wide(&mut self, code: Code, x: Wide) -> Result<()> {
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

    /// Writes `count` bits that are already split in two. `head` goes into the free bits of the
    /// open (partly filled) byte, and the others are at the top of `rest`.
    #[inline]
    fn put_split(&mut self, head: u8, rest: u64, count: u32) -> Result<()> {
        let cursor = self.cursor;
        if !O::COUNTS_ONLY && cursor.store(&mut self.output, head, rest, 8).is_none() {
            return self.put_carefully(head, rest, count);
        }
        self.cursor = cursor.past_bits(count);
        Ok(())
    }

    /// The slow path of [`Self::put_split`]. It grows the output if need be, and stores only the
    /// bytes that the bits touch, instead of a whole 64-bit word.
    #[cfg_attr(not(feature = "small"), cold)]
    #[inline(never)]
    fn put_carefully(&mut self, head: u8, mut rest: u64, count: u32) -> Result<()> {
        if !self.cursor.has_room(&mut self.output, 8) {
            self.release()?;
            self.grow(8);
        }
        let (open, end) = (self.open(), self.end());
        let begun = count.saturating_sub(self.cursor.free()).div_ceil(8) as usize;
        let window = self.output.window();
        let room = window.get_mut(end..end + begun);
        // A loop, since `memcpy` is large for a microcontroller.
        for byte in room.ok_or_else(|| Error::new(ErrorKind::BufferFull))? {
            rest = rest.rotate_left(8);
            *byte = rest as u8;
        }
        if head != 0 {
            window[open] |= head;
        }
        self.cursor = self.cursor.past_bits(count);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn write_bytes_past_window(&mut self, bytes: &[u8]) -> Result<()> {
        let mut rest = bytes;
        while !rest.is_empty() {
            self.release()?;
            let taken = self.output.spill(self.end(), rest)?;
            self.cursor = self.cursor.past_bytes(taken);
            rest = &rest[taken..];
        }
        // A short string is likely to be followed by more, so grow the buffer for them now. After a
        // long string, do not: new room must be zeroed, and appending a long string is quicker.
        if bytes.len() <= 2 * SHORT {
            self.grow(0);
        }
        Ok(())
    }

    /// Grows the output's buffer, if it can grow, so that at least `room` bytes are free.
    fn grow(&mut self, room: usize) {
        // `ahead` is how much more to grow than was asked for. Those bytes must be zeroed, so keep
        // them in proportion to the message and few enough for the CPU cache.
        let ahead = (self.bit_len() / 8).clamp(64, 1 << 16) as usize;
        self.output.grow(self.end() + room, ahead);
    }

    /// Lets a stream output write out the bytes that can no longer change: those before the partly
    /// filled byte, or all of them if there is no such byte.
    fn release(&mut self) -> Result<()> {
        let done = if self.cursor.free() > 0 {
            self.open()
        } else {
            self.end()
        };
        self.output.release(done)
    }

    /// The index in the output's window (its in-memory buffer) just past the last byte written.
    #[inline]
    fn end(&self) -> usize {
        self.output.index_of(self.cursor.end())
    }

    #[inline]
    fn open(&self) -> usize {
        self.output.index_of(self.cursor.open())
    }
}
