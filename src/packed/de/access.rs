//! Containers: handing their parts to a visitor, and checking that it took them all.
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
    #[inline(always)]
    fn new(container: ValueDeserializer<'a, S>, len: usize) -> Self {
        Self {
            container,
            remaining: len,
            failed: false,
        }
    }

    #[inline]
    fn read<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let part = seed.deserialize(self.container.part(ARE_ELEMENTS));
        part.inspect_err(|_| self.failed = true)
    }

    /// Names the part that failed, if one did.
    #[inline(always)]
    fn blame(&self, error: Error, len: usize, step: fn(usize) -> Step<'static>) -> Error {
        if self.failed {
            error.within(step(len - self.remaining - 1))
        } else {
            error
        }
    }

    #[inline(always)]
    fn expect_all_read(&self) -> Result<()> {
        match self.remaining {
            0 => Ok(()),
            _ => Err(Error::new(ErrorKind::UnreadElements)),
        }
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits.
    #[inline]
    fn trusted_remaining(&self) -> Option<usize> {
        (self.container.decoder.input_covers_declared()).then_some(self.remaining)
    }
}

impl<'de, S: Source<'de>, const ARE_ELEMENTS: bool> de::SeqAccess<'de>
    for Parts<'_, S, ARE_ELEMENTS>
{
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.remaining == 0 {
            return Ok(None);
        }
        self.remaining -= 1;
        self.read(seed).map(Some)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.remaining)
    }
}

#[inline]
pub(super) fn visit_tuple<'de, S: Source<'de>, V: Visitor<'de>, const HAS_ELEMENTS: bool>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut parts = Parts::<S, HAS_ELEMENTS>::new(container, len);
    match visitor.visit_seq(&mut parts) {
        Ok(value) => parts.expect_all_read().map(|()| value),
        Err(error) => Err(parts.blame(error, len, Step::Index)),
    }
}

/// Fields left unread are no error here, because derive lists every `alias` among them.
#[inline]
pub(super) fn visit_struct<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    fields: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let mut parts = Parts::<S, false>::new(container, fields.len());
    visitor.visit_seq(&mut parts).map_err(|error| {
        if parts.failed {
            within_nth(error, fields, fields.len() - parts.remaining - 1)
        } else {
            error
        }
    })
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

/// A sequence. One of unknown length is a known one that grows by an element at each 1 bit.
struct Sequence<'a, S> {
    parts: Parts<'a, S, true>,
    len: usize,
    may_grow: bool,
}

impl<'de, S: Source<'de>> Sequence<'_, S> {
    #[inline]
    fn grow(&mut self) -> Result<bool> {
        if self.may_grow {
            self.may_grow = read_bit_out_of_line(self.parts.container.part(false))?;
            self.len += usize::from(self.may_grow);
        }
        Ok(self.may_grow)
    }
}

#[cold]
#[inline(never)]
fn read_bit_out_of_line<'de, S: Source<'de>>(value: ValueDeserializer<'_, S>) -> Result<bool> {
    value.decoder.reader.read_bit()
}

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Sequence<'_, S> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.parts.remaining > 0 {
            self.parts.remaining -= 1;
        } else if !self.grow()? {
            return Ok(None);
        }
        self.parts.read(seed).map(Some)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.parts.trusted_remaining().filter(|_| !self.may_grow)
    }
}

#[inline]
pub(super) fn visit_sequence<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: Option<usize>,
    visitor: V,
) -> Result<V::Value> {
    let mut sequence = Sequence {
        parts: Parts::new(container, len.unwrap_or(0)),
        len: len.unwrap_or(0),
        may_grow: len.is_none(),
    };
    let value = visitor.visit_seq(&mut sequence);
    let value = value.map_err(|error| sequence.parts.blame(error, sequence.len, Step::Index))?;
    sequence.parts.remaining += usize::from(sequence.grow()?);
    sequence.parts.expect_all_read().map(|()| value)
}

struct Map<'a, S> {
    entries: Parts<'a, S, false>,
    awaits_value: bool,
}

impl<'de, S: Source<'de>> de::MapAccess<'de> for Map<'_, S> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if self.awaits_value {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        let key = de::SeqAccess::next_element_seed(&mut self.entries, seed)?;
        self.awaits_value = key.is_some();
        Ok(key)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        if !self.awaits_value {
            return Err(Error::unpaired_entry());
        }
        let value = self.entries.read(seed)?;
        self.awaits_value = false;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.entries.trusted_remaining()
    }
}

#[inline]
pub(super) fn visit_map<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map {
        entries: Parts::new(container, len),
        awaits_value: false,
    };
    match visitor.visit_map(&mut map) {
        Ok(_) if map.awaits_value => Err(Error::new(ErrorKind::UnreadElements)),
        Ok(value) => map.entries.expect_all_read().map(|()| value),
        Err(error) if map.awaits_value => Err(map.entries.blame(error, len, Step::Value)),
        Err(error) => Err(map.entries.blame(error, len, Step::Key)),
    }
}

pub(super) struct Enum<'a, S> {
    value: ValueDeserializer<'a, S>,
    index: u32,
    variants: &'static [&'static str],
}

impl<'a, S> Enum<'a, S> {
    #[inline(always)]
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

    #[inline]
    fn contents<T>(self, read: impl FnOnce(ValueDeserializer<'a, S>) -> Result<T>) -> Result<T> {
        read(self.value).map_err(|error| within_nth(error, self.variants, self.index as usize))
    }
}

impl<'de, S: Source<'de>> de::EnumAccess<'de> for Enum<'_, S> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        // The type judges the index, so that `#[serde(other)]` works.
        let variant: Result<_> = seed.deserialize(self.index.into_deserializer());
        match variant {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

impl<'de, S: Source<'de>> de::VariantAccess<'de> for Enum<'_, S> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.contents(|value| seed.deserialize(value.deeper()?))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.contents(|value| value.deserialize_tuple_struct("", len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.contents(|value| value.deserialize_struct("", fields, visitor))
    }
}
