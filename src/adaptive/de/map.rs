//! Hands the entries of a map to a visitor. It also reads an enum variant that has contents, which
//! is stored as a map of one entry.

use core::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::other_key::OtherKey;
use super::reader::Reader;
use super::recovery::Container;
use super::state::{Keys, Map, Pending, Phase};
use super::text_key::TextKey;
use super::walk::ignore;
use crate::adaptive::model::{Kind, SlotId};
use crate::{Error, ErrorKind, Result};

/// Gives a visitor the entries of a map. Structs and enums set `NAMES`, which presents every key as
/// text, so that no code is generated for other types of key.
struct MapAccess<'r, 'a, const NAMES: bool> {
    reader: &'r mut Reader<'a>,
    map: &'r mut Map,
}

#[inline]
pub(super) fn visit<'de, const NAMES: bool, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    slot: SlotId,
    visitor: V,
) -> Result<V::Value> {
    let map = &mut reader.enter_map(slot, if NAMES { Keys::Names } else { Keys::Values })?;
    let outcome = visitor.visit_map(MapAccess::<NAMES> { reader, map });
    reader.leave(Container::Map(map), outcome)
}

#[inline]
pub(super) fn visit_variant<'de, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    slot: SlotId,
    visitor: V,
) -> Result<V::Value> {
    let map = &mut reader.enter_map(slot, Keys::Names)?;
    let outcome = visitor.visit_enum(MapAccess { reader, map });
    reader.leave(Container::Map(map), outcome)
}

impl Reader<'_> {
    /// Advances to the next key, and returns it if it is text. Returns `None` at the end of the
    /// map, and also for a key that is not text, which is left for the caller to read.
    #[inline(never)]
    fn next_key(&mut self, map: &mut Map) -> Result<Option<&str>> {
        self.advance(map)?;
        match map.phase {
            Phase::Field => Ok(Some(self.field_name(map))),
            Phase::OtherKey => self.other_key(map).map_err(|error| map.blame_key(error)),
            Phase::Between | Phase::End => Ok(None),
        }
    }

    #[inline(never)]
    fn other_key(&mut self, map: &Map) -> Result<Option<&str>> {
        match (self.pending, map.keys) {
            (Pending::Value(Kind::Text, slot), _) => self.text(slot).map(Some),
            (_, Keys::Values) => Ok(None),
            // The type expects a name, so convert a number or a boolean to text. A derived visitor
            // would mistake a number for the index of a field.
            (_, Keys::Names) => {
                let name = OtherKey(self).spelled()?;
                self.spelled_key = name.ok_or_else(|| self.invalid_type(&"a name"))?;
                Ok(Some(&self.spelled_key))
            }
        }
    }

    /// Reads the value of the latest key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(&mut self, map: &mut Map, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = match self.begin_value(map) {
            Ok(()) => read(self),
            Err(error) => Err(error),
        };
        value.map_err(|error| self.blame_value(map, error))
    }
}

impl<'de, const NAMES: bool> de::MapAccess<'de> for MapAccess<'_, '_, NAMES> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let text = match self.reader.try_field(self.map) {
            None if self.map.phase == Phase::End => return Ok(None),
            None => self.reader.next_key(self.map)?,
            name => name,
        };
        let key = match text {
            Some(text) => seed.deserialize(TextKey::new(text, self.map.depth)),
            None if NAMES => return Ok(None),
            None if self.map.phase == Phase::End => return Ok(None),
            None => seed.deserialize(OtherKey(self.reader)),
        };
        match key {
            Ok(key) => Ok(Some(key)),
            Err(error) if NAMES => Err(error),
            Err(error) => Err(self.map.blame_key(error)),
        }
    }

    // Without inlining, decoding a table of numbers takes about 8% more instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.reader
            .value(self.map, |reader| seed.deserialize(reader))
    }
}

impl<'de> de::EnumAccess<'de> for MapAccess<'_, '_, true> {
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

impl<'de> de::VariantAccess<'de> for MapAccess<'_, '_, true> {
    type Error = Error;

    /// Skips any contents, so that a `#[serde(other)]` variant can stand for any unknown variant.
    fn unit_variant(self) -> Result<()> {
        self.reader
            .value(self.map, |reader| reader.walk(&mut ignore))
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.reader
            .value(self.map, |reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.reader
            .value(self.map, |reader| reader.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.reader.value(self.map, |reader| {
            reader.deserialize_struct("", fields, visitor)
        })
    }
}
