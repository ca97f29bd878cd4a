//! Writing sequences, arrays and tuples. Their `u8` elements are written as plain bytes, not as
//! codewords.

use serde::{Serialize, ser};

use super::{Compound, Probe};
use crate::codec::Output;
use crate::peek;
use crate::std_types::is_plain_byte;
use crate::{Error, Result};

const MOST_GATHERED: usize = 64;

/// A sequence, array or tuple that is being written. Serde passes `u8` elements one at a time, and
/// gathering them into one write is several times faster.
#[derive(Debug)]
pub struct List<'a, O, P> {
    compound: Compound<'a, O, P>,
    bytes: [u8; MOST_GATHERED],
    byte_count: usize,
}

impl<'a, O: Output, P: Probe> List<'a, O, P> {
    #[inline]
    pub(super) fn new(compound: Compound<'a, O, P>) -> Self {
        Self {
            compound,
            bytes: [0; MOST_GATHERED],
            byte_count: 0,
        }
    }

    /// Writes all the elements, and ends the list.
    #[inline]
    pub(super) fn collect<T: Serialize>(
        mut self,
        mut elements: impl Iterator<Item = T>,
    ) -> Result<()> {
        while is_plain_byte::<T>() && !O::COUNTS_ONLY && self.compound.declared.is_some() {
            let (mut bytes, mut count) = ([0; 4 * MOST_GATHERED], 0);
            let encoder = &mut *self.compound.encoder;
            for byte in elements.by_ref().take(bytes.len()) {
                bytes[count] = byte_of(&byte)?;
                count += 1;
            }
            encoder.writer.write_bytes(&bytes[..count])?;
            self.compound.written += count;
            if count < bytes.len() {
                return self.compound.close();
            }
        }
        for element in elements {
            self.element(&element)?;
        }
        ser::SerializeSeq::end(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.compound.declared {
            None => self.compound.write(|writer| writer.write_bit(true))?,
            Some(len) if is_plain_byte::<T>() && !O::COUNTS_ONLY => {
                // Flush the gathered bytes if their buffer is full. For a short array `len` is a
                // constant, so the compiler removes this test and turns the caller's loop into a
                // copy.
                if len > MOST_GATHERED && self.byte_count == MOST_GATHERED {
                    self.write_gathered()?;
                }
                let Some(slot) = self.bytes.get_mut(self.byte_count) else {
                    self.compound.failed = true;
                    return Err(Error::length_mismatch(len, MOST_GATHERED + 1));
                };
                *slot = byte_of(value)?;
                self.byte_count += 1;
                return Ok(());
            }
            Some(_) => self.write_gathered()?,
        }
        self.compound.positional(true, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_gathered(&mut self) -> Result<()> {
        if self.byte_count == 0 {
            return Ok(());
        }
        // The writer gets a copy of the bytes. A reference into `self` would force the compiler to
        // keep all of `self` in memory.
        let (bytes, count) = (self.bytes, core::mem::take(&mut self.byte_count));
        self.compound.written += count;
        self.compound
            .write(|writer| writer.write_bytes(&bytes[..count]))
    }
}

macro_rules! lists {
    ($($trait:ident)*) => {$(
        impl<O: Output, P: Probe> ser::$trait for List<'_, O, P> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(mut self) -> Result<()> {
                self.write_gathered()?;
                self.compound.close()
            }
        }
    )*};
}

lists!(SerializeSeq SerializeTuple);

/// The `u8` that `value` serializes as. Fails if it serializes as anything else.
#[inline]
fn byte_of<T: Serialize + ?Sized>(value: &T) -> Result<u8> {
    peek::byte(value).ok_or_else(|| ser::Error::custom(core::fmt::Error))
}
