//! A shortcut for `Vec<u8>` and `[u8; N]`: take all the bytes at once, then hand them out.

use core::any::type_name;

use serde::de::{DeserializeSeed, IntoDeserializer, SeqAccess, Visitor};

use super::ValueDeserializer;
use crate::codec::{Source, Taken};
use crate::{Error, ErrorKind, Result};

/// Whether `V` is serde's own visitor for one of those types, which asks for nothing but `u8`s.
///
/// It folds to a constant. Should serde rename them, their bytes are read one at a time.
#[inline(always)]
pub(super) fn wants_only_bytes<V>() -> bool {
    let Some(name) = type_name::<V>().strip_prefix("serde_core::de::impls::") else {
        return false;
    };
    name.starts_with("ArrayVisitor<[u8; ") || name.ends_with("::VecVisitor<u8>")
}

#[inline(always)]
pub(super) fn visit<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let reader = &mut container.decoder.reader;
    let (Taken::Borrowed(bytes) | Taken::Copied(bytes)) = reader.read_bytes(len)?;
    let value = visitor.visit_seq(Bytes(bytes.iter()));
    reader.refill();
    value
}

struct Bytes<'a>(core::slice::Iter<'a, u8>);

impl<'de> SeqAccess<'de> for Bytes<'_> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        // Every visitor is compiled against this type. The test keeps its elements out of that.
        if const { size_of::<T::Value>() != 1 } {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        let byte = self.0.next();
        byte.map(|&byte| seed.deserialize(byte.into_deserializer())).transpose()
    }

    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}
