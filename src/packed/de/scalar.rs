//! Bits, bytes, numbers and lengths, and what the failure of each means for the decoder's place.
//!
//! These are inlined into every field, so each leaves all that is rare to as few calls as it can.
//! A value `is_announced` if a length or a `Some` has said that it follows.

use super::Decoder;
use crate::codec::{Code, Integer, IntegerType, SHORTCUTS, Source, shared};
use crate::packed::{INDEX, INT, UNKNOWN_LENGTH};
use crate::{Error, ErrorKind, Result};

impl<'de, S: Source<'de>> Decoder<S> {
    #[inline]
    pub(super) fn read_bit(&mut self, is_announced: bool) -> Result<bool> {
        shared(|| (self.reader.read_bit()).map_err(|error| self.not_begun(error, is_announced)))
    }

    /// Out of line and a word wide, so that reading a `u8` that is a number stays easy to inline.
    #[inline(never)]
    pub(super) fn read_byte(&mut self, is_announced: bool) -> Result<usize> {
        let byte = self.reader.read_byte().map(usize::from);
        byte.map_err(|error| self.not_begun(error, is_announced))
    }

    #[inline]
    pub(super) fn read_number<T: Integer>(&mut self, code: Code, is_announced: bool) -> Result<T> {
        let padded = match self.reader.read_quickly(code) {
            Some(number) => return Ok(number),
            // A source that wants promises has seldom read ahead, so a refill would find nothing.
            None if SHORTCUTS && !S::WANTS_PROMISES => {
                self.refill_and_read::<T>(code, is_announced)
            }
            None => self.read_carefully(code, T::TYPE, is_announced),
        };
        padded.map(T::unpad)
    }

    /// Most messages come here once, for their last bytes, and so do long codewords.
    #[cold]
    #[inline(never)]
    fn refill_and_read<T: Integer>(&mut self, code: Code, is_announced: bool) -> Result<T::Padded> {
        self.reader.refill_near_end();
        match self.reader.read_quickly::<T>(code) {
            Some(number) => Ok(number.pad()),
            None => self.read_carefully(code, T::TYPE, is_announced),
        }
    }

    /// Reads a number that fits `target`, as that type's padded type `P`. Types with the same `P`
    /// share this code. It is not `#[cold]`, since under `small` every number comes here, and the
    /// compiler would treat all the code after each call as rare.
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
            // The number has been read to its end.
            ErrorKind::OutOfRange => error,
            _ => self.lost_unless_absent(error, start),
        })
    }

    /// Reads a number on which the extent of its value depends. One out of range is a `misfit`.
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
