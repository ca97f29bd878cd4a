//! Hands the entries of a map to a visitor. A variant with contents is a map of one entry.

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::other_key::OtherKey;
use super::position::{Due, Map};
use super::reader::Reader;
use super::text_key::TextKey;
use super::walk::ignore;
use crate::adaptive::model::{Key, Kind, SlotId};
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// What a type takes a map's keys for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    Values,
    /// Of fields or variants.
    Names,
}

struct MapAccess<'r, 'a> {
    reader: &'r mut Reader<'a>,
    map: &'r mut Map,
    keys: Keys,
}

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    slot: SlotId,
    keys: Keys,
    visitor: V,
) -> Result<V::Value> {
    let map = &mut reader.enter_map(slot)?;
    let outcome = visitor.visit_map(MapAccess { reader, map, keys });
    reader.leave_map(map, outcome)
}

#[inline]
pub(super) fn visit_variant<'de, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    slot: SlotId,
    visitor: V,
) -> Result<V::Value> {
    let (map, keys) = (&mut reader.enter_map(slot)?, Keys::Names);
    let outcome = visitor.visit_enum(MapAccess { reader, map, keys });
    reader.leave_map(map, outcome)
}

#[inline(never)]
fn other_key<'de, K: DeserializeSeed<'de>>(
    reader: &mut Reader<'_>,
    map: &Map,
    keys: Keys,
    seed: K,
) -> Result<K::Value> {
    reader.begin_key(map)?;
    match (reader.due, keys) {
        (Due::Value(Kind::Text, slot), _) => {
            seed.deserialize(TextKey::new(reader.text(slot)?, map.depth))
        }
        // Spelled out, lest a number pass for the position of a field.
        (_, Keys::Names) => match OtherKey(reader).spelled()? {
            Some(name) => seed.deserialize(TextKey::new(&name, map.depth)),
            None => Err(reader.invalid_type(&"a name")),
        },
        (_, Keys::Values) => seed.deserialize(OtherKey(reader)),
    }
}

impl<'a> MapAccess<'_, 'a> {
    // With `next_value`, this spares each field a call. Unoptimised, it would only swell the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(&mut self, read: impl FnOnce(&mut Reader<'a>) -> Result<T>) -> Result<T> {
        let value = match self.reader.begin_value(self.map) {
            Ok(()) => read(self.reader),
            Err(error) => Err(error),
        };
        value.map_err(|error| self.reader.blame_value(self.map, error))
    }
}

impl<'de> de::MapAccess<'de> for MapAccess<'_, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let key = match self.reader.settled_key(self.map) {
            Some(key) => key,
            None => self.reader.next_key(self.map)?,
        };
        let key = match key {
            Key::Field(name, _) => seed.deserialize(TextKey::new(name, self.map.depth)),
            Key::Other => other_key(self.reader, self.map, self.keys, seed),
            Key::End => return Ok(None),
        };
        match key {
            Ok(key) => Ok(Some(key)),
            // The error for a name has the name in it.
            Err(error) if self.keys == Keys::Names => Err(error),
            Err(error) => Err(error.within(Step::Key(self.map.count - 1))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.value(|reader| V::deserialize(reader))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.value(|reader| seed.deserialize(reader))
    }
}

impl<'de> de::EnumAccess<'de> for MapAccess<'_, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<(T::Value, Self)> {
        match de::MapAccess::next_key_seed(&mut self, seed) {
            Ok(Some(variant)) => Ok((variant, self)),
            Ok(None) => Err(Error::new(ErrorKind::InvalidVariant)),
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for MapAccess<'_, '_> {
    type Error = Error;

    /// Contents are skipped as unknown fields are, so that `#[serde(other)]` takes any variant.
    fn unit_variant(mut self) -> Result<()> {
        self.value(|reader| reader.walk(&mut ignore))
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<T::Value> {
        self.value(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, _: usize, visitor: V) -> Result<V::Value> {
        self.value(|reader| reader.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
