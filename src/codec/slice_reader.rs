//! The public bit reader.

use super::{Code, Integer, Reader, SliceSource};
use crate::{Error, ErrorKind, Result};

/// Reads from a slice what a [`BitWriter`](super::BitWriter) wrote, call for call.
///
/// Reading past the end gives [`ErrorKind::UnexpectedEnd`].
///
/// ```
/// use serde_elias::codec::{BitReader, Code};
///
/// let mut reader = BitReader::new(&[0b0111_1100, b'h', b'i']);
/// assert_eq!(reader.read::<u8>(Code::Delta)?, 7); // 01111
/// assert_eq!(reader.read_bytes(2)?, b"hi");
/// assert!(reader.read_bit()?); // from the first byte, which is still open
/// assert!(reader.finish()?.is_empty());
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitReader<'a>(Reader<SliceSource<'a>>);

impl<'a> BitReader<'a> {
    /// Starts reading at the first bit of `input`.
    #[inline]
    pub fn new(input: &'a [u8]) -> Self {
        Self(Reader::new(SliceSource::new(input)))
    }

    /// How many bits have been read, counting 8 for each byte from [`Self::read_bytes`].
    #[inline]
    pub fn bit_offset(&self) -> u64 {
        self.0.bit_offset()
    }

    /// Reads one bit.
    #[inline]
    pub fn read_bit(&mut self) -> Result<bool> {
        self.0.read_bit().map_err(|error| self.locate(error))
    }

    /// Reads `count` bits, most significant first.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfRange`] if `count` is over 64.
    #[inline]
    pub fn read_bits(&mut self, count: u32) -> Result<u64> {
        if count > 64 {
            return Err(Error::new(ErrorKind::OutOfRange));
        }
        self.0.take_word(count).map_err(|error| self.locate(error))
    }

    /// Reads one codeword.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfRange`] if its value does not fit `T`, and
    /// [`ErrorKind::CodewordTooLong`] if it is longer than that of any integer.
    #[inline]
    pub fn read<T: Integer>(&mut self, code: Code) -> Result<T> {
        self.0.read(code).map_err(|error| self.locate(error))
    }

    /// Borrows the next `len` bytes, at a byte boundary. If an earlier byte is only partly read,
    /// later bits still come from it.
    #[inline]
    pub fn read_bytes(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.keep_only_open_byte();
        let bytes = self.0.source.borrow(len);
        bytes.map_err(|error| self.locate(error))
    }

    /// Returns the bytes that follow what was read.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NonZeroPadding`] unless the rest of the open byte is zero.
    #[inline]
    pub fn finish(mut self) -> Result<&'a [u8]> {
        self.0.finish().map_err(|error| self.locate(error))?;
        Ok(self.0.source.rest())
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        error.at(self.0.offset())
    }
}
