//! A shortcut for `Vec<u8>` and `[u8; N]`: take all the bytes at once, then hand them out.

use serde::de::{DeserializeSeed, IntoDeserializer, SeqAccess, Visitor};

use super::ValueDeserializer;
use crate::codec::Source;
use crate::{Error, ErrorKind, Result};

#[inline]
pub(super) fn visit<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    container.whole_bytes(len, |bytes| visitor.visit_seq(Bytes(bytes.bytes().iter())))
}

struct Bytes<'a>(core::slice::Iter<'a, u8>);

impl<'de> SeqAccess<'de> for Bytes<'_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        // This function is compiled for every element type, but only ever runs for `u8`. The
        // `const` test stops the compiler from generating the rest of it for larger types.
        if const { size_of::<T::Value>() != 1 } {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        let byte = self.0.next();
        byte.map(|&byte| seed.deserialize(byte.into_deserializer()))
            .transpose()
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}
