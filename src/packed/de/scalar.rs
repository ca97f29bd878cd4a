//! Bits, bytes, numbers and lengths, and whether the decoder can recover when reading each fails.
//!
//! These functions are inlined into every field, so each moves its rare cases into as few calls as
//! it can. A value `is_announced` if a length or a `Some` has said that it follows.

use super::Decoder;
use crate::codec::{Code, Integer, IntegerType, SHORTCUTS, Source, shared};
use crate::packed::{INDEX, INT, UNKNOWN_LENGTH};
use crate::{Error, ErrorKind, Result};

impl<'de, S: Source<'de>> Decoder<S> {
    #[inline]
    pub(super) fn read_bit(&mut self, is_announced: bool) -> Result<bool> {
        shared(|| (self.reader.read_bit()).map_err(|error| self.not_begun(error, is_announced)))
    }

    /// Reads one byte-aligned `u8`. This is not inlined, and returns a `usize` so that the result
    /// comes back in registers. Both keep its caller, `deserialize_u8`, small enough to be inlined.
    #[inline(never)]
    pub(super) fn read_byte(&mut self, is_announced: bool) -> Result<usize> {
        let byte = self.reader.read_byte().map(usize::from);
        byte.map_err(|error| self.not_begun(error, is_announced))
    }

    #[inline]
    pub(super) fn read_number<T: Integer>(&mut self, code: Code, is_announced: bool) -> Result<T> {
        let padded = match self.reader.read_quickly(code) {
            Some(number) => return Ok(number),
            // Refill the bit buffer and retry, unless the source is a plain `Read`
            // (`WANTS_PROMISES`). That seldom has bytes in memory to refill from.
            None if SHORTCUTS && !S::WANTS_PROMISES => {
                self.refill_and_read::<T>(code, is_announced)
            }
            None => self.read_carefully(code, T::TYPE, is_announced),
        };
        padded.map(T::unpad)
    }

    /// Refills the bit buffer after `read_quickly` has failed, and tries it again. This happens
    /// once in most messages, near their end, and when the buffer held only part of a codeword.
    #[cold]
    #[inline(never)]
    fn refill_and_read<T: Integer>(&mut self, code: Code, is_announced: bool) -> Result<T::Padded> {
        self.reader.refill_near_end();
        match self.reader.read_quickly::<T>(code) {
            Some(number) => Ok(number.pad()),
            None => self.read_carefully(code, T::TYPE, is_announced),
        }
    }

    /// The slow path for reading a number that must fit `target`. Returns it widened to `P`, that
    /// type's `Padded` type, so that all types with the same `P` share this code.
    ///
    /// It is not `#[cold]`: with the `small` feature every number comes here, and the compiler
    /// would stop inlining in all the code that follows a call.
    #[inline(never)]
    fn read_carefully<P: Integer>(
        &mut self,
        code: Code,
        target: IntegerType,
        is_announced: bool,
    ) -> Result<P> {
        let start = self.mark(is_announced);
        let number = self.reader.read_carefully(code, target).map(P::truncate);
        number.map_err(|error| match error.kind() {
            // The whole codeword was consumed, so decoding can go on if this error is ignored.
            ErrorKind::OutOfRange => error,
            _ => self.lost_unless_absent(error, start),
        })
    }

    /// Reads a length or a variant number. If it does not fit `T`, the error has the kind `misfit`,
    /// and decoding cannot go on, since the size of what follows is unknown.
    #[inline]
    fn read_header<T: Integer>(
        &mut self,
        code: Code,
        misfit: ErrorKind,
        is_announced: bool,
    ) -> Result<T> {
        (self.read_number(code, is_announced))
            .map_err(|error| self.lost_if_out_of_range(error, misfit))
    }

    #[cold]
    #[inline(never)]
    fn lost_if_out_of_range(&mut self, error: Error, misfit: ErrorKind) -> Error {
        match error.kind() {
            ErrorKind::OutOfRange => self.lost(error.rekind(ErrorKind::OutOfRange, misfit)),
            _ => error,
        }
    }

    #[inline]
    pub(super) fn read_variant(&mut self, is_announced: bool) -> Result<u32> {
        self.read_header(INDEX, ErrorKind::InvalidVariant, is_announced)
    }

    /// Reads the length of a string or a map.
    #[inline]
    pub(super) fn read_len(&mut self, is_announced: bool) -> Result<usize> {
        self.read_header(INT, ErrorKind::InvalidLength, is_announced)
    }

    /// Reads the length of a sequence, which may be unknown.
    #[inline]
    pub(super) fn read_seq_len(&mut self, is_announced: bool) -> Result<Option<usize>> {
        let len: i64 = self.read_header(INT, ErrorKind::InvalidLength, is_announced)?;
        match usize::try_from(len) {
            Ok(len) => self.declare(len).map(Some),
            Err(_) if len == UNKNOWN_LENGTH => Ok(None),
            Err(_) => Err(self.lost(Error::new(ErrorKind::InvalidLength))),
        }
    }
}
