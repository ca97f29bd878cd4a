//! Containers: handing their parts to a visitor, and checking that it took them all.
//!
//! A failed part only raises a flag. Its step joins the path once the visitor has returned, which
//! keeps that code out of every field.

use core::mem;

use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{Decoder, ValueDeserializer};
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
        let part = seed.deserialize(self.container.part(ARE_ELEMENTS));
        part.inspect_err(|_| self.failed = true)
    }

    /// Names the part that failed, if one did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blame(&self, error: Error, len: usize, step: fn(usize) -> Step<'static>) -> Error {
        if self.failed {
            error.within(step(len - self.remaining - 1))
        } else {
            error
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_all_read(&self) -> Result<()> {
        match self.remaining {
            0 => Ok(()),
            _ => Err(Error::new(ErrorKind::UnreadElements)),
        }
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
        Err(error) => Err(parts.blame(error, len, Step::Index)),
    }
}

/// Fields left unread are no error here, because derive lists every `alias` among them.
#[cfg_attr(not(debug_assertions), inline(always))]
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

/// How far the innermost sequence has come. One of unknown length grows at each 1 bit.
#[derive(Default)]
pub(super) struct Progress {
    len: usize,
    remaining: usize,
    uniform_from: u64,
    may_grow: bool,
    failed: bool,
}

/// A sequence. Its progress lives in the decoder, so that the visitor gets the decoder's reference
/// by value. Only then does the compiler know that storing an element leaves the decoder alone,
/// and keep the reader in registers.
struct Sequence<'a, S>(ValueDeserializer<'a, S>);

#[cold]
#[inline(never)]
fn grow<'de, S: Source<'de>>(decoder: &mut Decoder<S>) -> Result<usize> {
    let grown = decoder.reader.read_bit()?;
    decoder.sequence.may_grow = grown;
    decoder.sequence.len += usize::from(grown);
    Ok(grown.into())
}

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Sequence<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let decoder = &mut *self.0.decoder;
        if decoder.sequence.remaining > 0 {
            decoder.promise_elements(decoder.sequence.uniform_from, decoder.sequence.remaining);
            decoder.sequence.remaining -= 1;
        } else if !decoder.sequence.may_grow || grow(decoder)? == 0 {
            return Ok(None);
        }
        let element = seed.deserialize(self.0.part(true));
        element
            .inspect_err(|_| self.0.decoder.sequence.failed = true)
            .map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        let decoder = &self.0.decoder;
        decoder
            .hint(decoder.sequence.remaining)
            .filter(|_| !decoder.sequence.may_grow)
    }
}

#[inline]
pub(super) fn visit_sequence<'de, S: Source<'de>, V: Visitor<'de>>(
    mut container: ValueDeserializer<'_, S>,
    len: Option<usize>,
    visitor: V,
) -> Result<V::Value> {
    let progress = Progress {
        len: len.unwrap_or(0),
        remaining: len.unwrap_or(0),
        uniform_from: container.decoder.start_of_uniform::<V>(),
        may_grow: len.is_none(),
        failed: false,
    };
    let outer = mem::replace(&mut container.decoder.sequence, progress);
    let value = visitor.visit_seq(Sequence(container.part(true)));
    let progress = mem::replace(&mut container.decoder.sequence, outer);
    match value {
        Ok(_)
            if progress.remaining > 0
                || (progress.may_grow && container.decoder.reader.read_bit()?) =>
        {
            Err(Error::new(ErrorKind::UnreadElements))
        }
        Err(error) if progress.failed => {
            Err(error.within(Step::Index(progress.len - progress.remaining - 1)))
        }
        value => value,
    }
}

struct Map<'a, S> {
    entries: Parts<'a, S, false>,
    uniform_from: u64,
    awaits_value: bool,
}

impl<'de, S: Source<'de>> de::MapAccess<'de> for Map<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if self.awaits_value {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        let decoder = &mut self.entries.container.decoder;
        decoder.promise_elements(self.uniform_from, self.entries.remaining);
        let key = de::SeqAccess::next_element_seed(&mut self.entries, seed)?;
        self.awaits_value = key.is_some();
        Ok(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        if !self.awaits_value {
            return Err(Error::unpaired_entry());
        }
        let value = self.entries.read(seed)?;
        self.awaits_value = false;
        Ok(value)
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
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

impl<'de, S: Source<'de>> de::VariantAccess<'de> for Enum<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.contents(|value| seed.deserialize(value.deeper()?))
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
