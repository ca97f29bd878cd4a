//! Tuples, structs, maps and enums: handing a visitor their parts, and checking that it took all.
//!
//! A failed part only raises a flag. Its step joins the path once the visitor has returned, which
//! keeps that code out of every field.

use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::ValueDeserializer;
use crate::codec::Source;
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// A known number of parts.
struct Parts<'a, S, const ARE_ELEMENTS: bool> {
    container: ValueDeserializer<'a, S>,
    remaining: usize,
    failed: bool,
}

impl<'a, 'de, S: Source<'de>, const ARE_ELEMENTS: bool> Parts<'a, S, ARE_ELEMENTS> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(container: ValueDeserializer<'a, S>, len: usize) -> Self {
        Self {
            container,
            remaining: len,
            failed: false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let part = (self.container).part(ARE_ELEMENTS, |part| seed.deserialize(part));
        part.inspect_err(|_| self.failed = true)
    }

    /// For a visitor that gave up. Names the part that failed, if one did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blame(&mut self, error: Error, len: usize, name: impl Fn(Error, usize) -> Error) -> Error {
        if self.remaining > 0 {
            self.container.decoder.lose_place(&error);
        }
        if self.failed {
            name(error, len - self.remaining - 1)
        } else {
            error
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_all_read(&mut self) -> Result<()> {
        match self.remaining {
            0 => Ok(()),
            _ => Err(self.unread()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unread(&mut self) -> Error {
        (self.container.decoder).lost(Error::new(ErrorKind::UnreadElements))
    }
}

impl<'de, S: Source<'de>, const ARE_ELEMENTS: bool> de::SeqAccess<'de>
    for Parts<'_, S, ARE_ELEMENTS>
{
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.remaining == 0 {
            return Ok(None);
        }
        self.remaining -= 1;
        self.read(seed).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(core::marker::PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        Some(self.remaining)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn visit_tuple<'de, S: Source<'de>, V: Visitor<'de>, const HAS_ELEMENTS: bool>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut parts = Parts::<S, HAS_ELEMENTS>::new(container, len);
    match visitor.visit_seq(&mut parts) {
        Ok(value) => parts.expect_all_read().map(|()| value),
        Err(error) => Err(parts.blame(error, len, |error, nth| error.within(Step::Index(nth)))),
    }
}

/// Derive lists every `alias` among the fields, so some may stay unread, but not after a failure.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn visit_struct<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    fields: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let mut parts = Parts::<S, false>::new(container, fields.len());
    match visitor.visit_seq(&mut parts) {
        Ok(_) if parts.failed && parts.remaining > 0 => Err(parts.unread()),
        Ok(value) => Ok(value),
        Err(error) => Err(parts.blame(error, fields.len(), |error, nth| {
            within_nth(error, fields, nth)
        })),
    }
}

#[cold]
#[inline(never)]
fn within_nth(error: Error, names: &[&str], index: usize) -> Error {
    error.within(
        names
            .get(index)
            .map_or(Step::Index(index), |name| Step::Name(name)),
    )
}

struct Map<'a, S> {
    entries: Parts<'a, S, false>,
    uniform_from: u64,
    awaits_value: bool,
    /// Whether the latest part was a key.
    is_at_key: bool,
}

impl<'de, S: Source<'de>> de::MapAccess<'de> for Map<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if self.awaits_value {
            // The map ends here, or a visitor that skips bad entries would never stop.
            (self.awaits_value, self.entries.remaining) = (false, 0);
            return Err(self.entries.unread());
        }
        let decoder = &mut self.entries.container.decoder;
        decoder.promise_elements(self.uniform_from, self.entries.remaining);
        (self.awaits_value, self.is_at_key) = (self.entries.remaining > 0, true);
        de::SeqAccess::next_element_seed(&mut self.entries, seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        if !self.awaits_value {
            return Err(Error::unpaired_entry());
        }
        (self.awaits_value, self.is_at_key) = (false, false);
        self.entries.read(seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        self.entries.container.decoder.hint(self.entries.remaining)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn visit_map<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map {
        uniform_from: container.decoder.start_of_uniform::<V>(),
        entries: Parts::new(container, len),
        awaits_value: false,
        is_at_key: true,
    };
    let value = visitor.visit_map(&mut map);
    (map.entries.container.decoder.reader.source).withdraw_promises();
    match value {
        Ok(_) if map.awaits_value => Err(map.entries.unread()),
        Ok(value) => map.entries.expect_all_read().map(|()| value),
        Err(error) => {
            if map.awaits_value {
                map.entries.container.decoder.lose_place(&error);
            }
            let step = if map.is_at_key {
                Step::Key
            } else {
                Step::Value
            };
            Err((map.entries).blame(error, len, |error, nth| error.within(step(nth))))
        }
    }
}

pub(super) struct Enum<'a, S> {
    value: ValueDeserializer<'a, S>,
    index: u32,
    variants: &'static [&'static str],
}

impl<'a, S> Enum<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        value: ValueDeserializer<'a, S>,
        index: u32,
        variants: &'static [&'static str],
    ) -> Self {
        Self {
            value,
            index,
            variants,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn contents<T>(self, read: impl FnOnce(ValueDeserializer<'a, S>) -> Result<T>) -> Result<T> {
        read(self.value).map_err(|error| within_nth(error, self.variants, self.index as usize))
    }
}

impl<'de, S: Source<'de>> de::EnumAccess<'de> for Enum<'_, S> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        // The type judges the index, so that `#[serde(other)]` works.
        let variant: Result<_> = seed.deserialize(self.index.into_deserializer());
        match variant {
            Ok(variant) => Ok((variant, self)),
            Err(error) => {
                let error = error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant);
                Err(self.value.decoder.lost(error))
            }
        }
    }
}

impl<'de, S: Source<'de>> de::VariantAccess<'de> for Enum<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unit_variant(self) -> Result<()> {
        self.value.accept();
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.contents(|value| (value.deeper()?).part(false, |content| seed.deserialize(content)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.contents(|value| value.deserialize_tuple_struct("", len, visitor))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.contents(|value| value.deserialize_struct("", fields, visitor))
    }
}
