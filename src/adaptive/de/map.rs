//! Maps, structs and variants with contents: handing their entries to a visitor, and checking that
//! it took them all.

use core::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, Visitor};

use super::reader::Reader;
use super::text_key::TextKey;
use super::value::ValueDeserializer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Cursor, Key, Kind, NO_SLOT, SlotId};
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

struct Map<'a, 'input> {
    reader: &'a mut Reader<'input>,
    depth: Depth,
    /// What [`Reader::open`] must be between entries.
    open: usize,
    /// [`Cursor::NONE`] once the map has ended.
    cursor: Cursor,
    /// The slot of the value that is due, if one is.
    value_slot: SlotId,
    count: usize,
    /// Whether the keys are names of fields or variants.
    has_names: bool,
}

impl<'a, 'input> Map<'a, 'input> {
    #[inline]
    fn new(value: ValueDeserializer<'a, 'input>, has_names: bool) -> Result<Self> {
        Ok(Self {
            depth: value.place.depth().deeper()?,
            open: value.reader.open,
            cursor: value.reader.model.start_map(value.place.slot()),
            reader: value.reader,
            value_slot: NO_SLOT,
            count: 0,
            has_names,
        })
    }

    #[cold]
    #[inline(never)]
    fn other_key<'de, K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<K::Value> {
        let (slot, depth) = (self.reader.model.other_key_slot(self.cursor), self.depth);
        self.reader.open += 1;
        let mut key = ValueDeserializer::begin(self.reader, slot, self.depth)?;
        key.place = key.place.as_key();
        let key = if key.place.is(Kind::Text) {
            seed.deserialize(TextKey::new(key.reader.text(slot)?, depth))
        } else if self.has_names {
            // Spelled out, lest a number pass for the position of a field.
            let found = key.load()?;
            let name = found
                .spelled()
                .ok_or_else(|| de::Error::invalid_type(found.unexpected(), &"a name"));
            name.and_then(|name| seed.deserialize(TextKey::new(&name, depth)))
        } else {
            seed.deserialize(key)
        }?;
        self.reader.expect_open(self.open + 1)?;
        self.value_slot = self.reader.model.value_slot(self.cursor);
        Ok(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(
        &mut self,
        read: impl FnOnce(ValueDeserializer<'_, 'input>) -> Result<T>,
    ) -> Result<T> {
        let slot = core::mem::replace(&mut self.value_slot, NO_SLOT);
        if slot == NO_SLOT {
            return Err(Error::unpaired_entry());
        }
        let value = match ValueDeserializer::begin(self.reader, slot, self.depth) {
            Ok(value) => read(value),
            Err(error) => Err(error),
        };
        value.map_err(|error| self.blame_value(error))
    }

    #[cold]
    #[inline(never)]
    fn blame_value(&self, error: Error) -> Error {
        error.within(self.reader.model.step_to(self.cursor, self.count - 1))
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.cursor != Cursor::NONE && self.has_another_key()? {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        self.reader.open -= 1;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn has_another_key(&mut self) -> Result<bool> {
        Ok(self.key(PhantomData::<IgnoredAny>)?.is_some())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key<'de, K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let reader = &mut *self.reader;
        reader.expect_open(self.open)?;
        let key = match reader
            .model
            .read_settled_key(&mut reader.lane, &mut self.cursor)
        {
            Some(key) => key,
            None if self.cursor == Cursor::NONE => return Ok(None),
            None => {
                let key = reader.model.read_key(&mut reader.lane, &mut self.cursor);
                key.inspect_err(|_| reader.open += 1)?
            }
        };
        // The entry's value counts as open from here on.
        reader.open = self.open + 1;
        self.count += 1;
        let key = match key {
            Key::Field(name, slot) => {
                self.value_slot = slot;
                seed.deserialize(TextKey::new(name, self.depth))
            }
            Key::Other => self.other_key(seed),
            Key::End => {
                reader.open = self.open;
                self.cursor = Cursor::NONE;
                return Ok(None);
            }
        };
        match key {
            Ok(key) => Ok(Some(key)),
            // The error for a name has the name in it.
            Err(error) if self.has_names => Err(error),
            Err(error) => Err(error.within(Step::Key(self.count - 1))),
        }
    }
}

/// Stands in for `&mut Map`, for which serde's own forwarding would stop the inlining.
struct MapAccess<'m, 'a, 'input>(&'m mut Map<'a, 'input>);

impl<'de> de::MapAccess<'de> for MapAccess<'_, '_, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.0.key(PhantomData)
    }

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.0.key(seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.0.value(|value| V::deserialize(value))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.0.value(|value| seed.deserialize(value))
    }
}

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    has_names: bool,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map::new(value, has_names)?;
    let value = visitor.visit_map(MapAccess(&mut map))?;
    map.finish().map(|()| value)
}

#[inline]
pub(super) fn visit_variant<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map::new(value, true)?;
    let value = visitor.visit_enum(&mut map)?;
    map.finish().map(|()| value)
}

impl<'de> de::EnumAccess<'de> for &mut Map<'_, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        match self.key(seed) {
            Ok(Some(variant)) => Ok((variant, self)),
            Ok(None) => Err(Error::new(ErrorKind::InvalidVariant)),
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for &mut Map<'_, '_> {
    type Error = Error;

    /// Contents are skipped as unknown fields are, so that `#[serde(other)]` takes any variant.
    fn unit_variant(self) -> Result<()> {
        self.value(|value| IgnoredAny::deserialize(value).map(drop))
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.value(|value| seed.deserialize(value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.value(|value| value.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value(|value| value.deserialize_struct("", fields, visitor))
    }
}
