//! A field under the `described` adapter, offered to its visitor as a map of one entry.

use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess};

use super::ValueDeserializer;
use crate::codec::Source;
use crate::markers::DESCRIBED;
use crate::packed::described;
use crate::{Error, Result};

pub(super) struct Entry<'a, S> {
    value: Option<ValueDeserializer<'a, S>>,
    has_key: bool,
}

impl<'a, S> Entry<'a, S> {
    #[inline]
    pub(super) fn new(value: ValueDeserializer<'a, S>) -> Self {
        Self {
            value: Some(value),
            has_key: true,
        }
    }
}

impl<'de, S: Source<'de>> MapAccess<'de> for Entry<'_, S> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let key = core::mem::take(&mut self.has_key).then_some(DESCRIBED);
        key.map(|key| seed.deserialize(key.into_deserializer()))
            .transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let value = self.value.take().ok_or_else(Error::unpaired_entry)?;
        let ValueDeserializer { decoder, nesting } = value;
        // Stop if an earlier fatal error was ignored. A `described` field that failed that way was
        // not counted against the limits, so each later field could use the same allowance again.
        decoder.check_fault()?;
        let options = decoder.budget.left_for_described(nesting);
        let len = decoder.read_len(nesting.is_announced())?;
        let start = decoder.reader.offset();
        let outcome = ValueDeserializer::new(decoder, nesting)
            .announced()
            .whole_bytes(len, |bytes| {
                described::decode(seed, bytes.bytes(), options).map_err(|error| error.after(start))
            });
        let (value, size) = outcome.map_err(|error| decoder.lost(error))?;
        let spent = decoder.budget.spend_described(size);
        spent.map_err(|error| decoder.lost(error))?;
        value.map_err(|error| error.after(start))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.has_key.into())
    }
}
