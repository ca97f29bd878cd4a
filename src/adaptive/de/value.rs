//! Hands a value to a visitor, and bends it to the type as far as JSON would.

use alloc::vec::Vec;

use serde::de::{self, Deserialize, Expected, IgnoredAny, Visitor};

use super::list::List;
use super::map;
use super::place::{Head, Place};
use super::reader::{Loaded, Reader};
use super::text_key::TextKey;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Kind, SlotId, Width};
use crate::codec::as_text;
use crate::std_types::is_option_of_non_null;
use crate::{Error, ErrorKind, Result};

pub(super) struct ValueDeserializer<'a, 'input> {
    pub(super) reader: &'a mut Reader<'input>,
    pub(super) place: Place,
}

impl<'a, 'input> ValueDeserializer<'a, 'input> {
    /// Starts on the value in `slot`, which is already counted as open.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(
        reader: &'a mut Reader<'input>,
        slot: SlotId,
        depth: Depth,
    ) -> Result<Self> {
        let place = Place::new(Head::Kind(reader.kind(slot)?), slot, depth);
        Ok(Self { reader, place })
    }

    #[inline]
    pub(super) fn load(&mut self) -> Result<Loaded> {
        self.reader.load(self.place)
    }

    #[inline]
    fn inside_wrapper(mut self) -> Result<Self> {
        self.place = self.place.wrapped()?;
        Ok(self)
    }

    /// Enters the outermost of the `somes` around a null.
    fn inside_some(mut self, somes: u64) -> Result<Self> {
        (self.place, self.reader.somes) = (self.place.at_null(), somes - 1);
        self.inside_wrapper()
    }

    /// As in JSON, a scalar is read even so, and a type that shrugs it off can carry on.
    #[cold]
    fn invalid_type(mut self, expected: &dyn Expected) -> Error {
        self.load()
            .map_or_else(|error| error, |found| invalid_type(&found, expected))
    }

    #[inline]
    fn visit_container<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.place.is(Kind::Map) {
            map::visit(self, false, visitor)
        } else {
            de::Deserializer::deserialize_seq(self, visitor)
        }
    }

    /// Visits anything but a string for a type that wants one.
    #[cold]
    #[inline(never)]
    fn visit_as_text<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let found = self.load()?;
        match (found.spelled(), found) {
            (Some(key), _) if self.place.is_key() => visitor.visit_string(key),
            (_, Loaded::Bytes(range)) => visitor.visit_bytes(self.reader.model.text(range)),
            (_, found) => Err(invalid_type(&found, &visitor)),
        }
    }
}

#[cold]
pub(super) fn invalid_type(found: &Loaded, expected: &dyn Expected) -> Error {
    de::Error::invalid_type(found.unexpected(), expected)
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let signed = self.place.is(Kind::Signed);
            let outcome = if signed || self.place.is(Kind::Unsigned) {
                let bits = self.reader.integer(self.place.slot(), signed)?;
                if signed { visitor.visit_i64(bits as i64) } else { visitor.visit_u64(bits) }
            } else if let Head::Byte(byte) = self.place.head() {
                visitor.visit_u8(byte)
            } else if self.place.is(Kind::WideUnsigned) || self.place.is(Kind::WideSigned) {
                self.deserialize_any(visitor)
            } else {
                return self.deserialize_any(visitor);
            };
            outcome.map_err(|error| error.rekind(ErrorKind::Custom, ErrorKind::OutOfRange))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for ValueDeserializer<'_, '_> {
    type Error = Error;

    #[inline(never)]
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.load()? {
            Loaded::Null { somes: 0 } => visitor.visit_unit(),
            Loaded::Null { somes } => visitor.visit_some(self.inside_some(somes)?),
            Loaded::Bool(value) => visitor.visit_bool(value),
            Loaded::Unsigned(value) => visitor.visit_u64(value),
            Loaded::Negative(value) => visitor.visit_i64(value),
            Loaded::WideUnsigned(value) => visitor.visit_u128(value),
            Loaded::WideSigned(value) => visitor.visit_i128(value),
            Loaded::Single(value) => visitor.visit_f32(value),
            Loaded::Double(value) => visitor.visit_f64(value),
            Loaded::Text(range) => visitor.visit_str(as_text(self.reader.model.text(range))?),
            // Bytes come as a sequence, which is all that `Vec<u8>` and JSON's values accept.
            Loaded::Bytes(range) => List::of_bytes(self, range).visit(visitor),
            Loaded::List | Loaded::Map => self.visit_container(visitor),
        }
    }

    serde::forward_to_deserialize_any!(bool identifier);

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.place.is(Kind::Single) {
            return self.deserialize_any(visitor);
        }
        visitor.visit_f32(f32::from_bits(
            self.reader.float(self.place.slot(), Width::Single)? as u32,
        ))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.place.is(Kind::Double) {
            return self.deserialize_any(visitor);
        }
        visitor.visit_f64(f64::from_bits(
            self.reader.float(self.place.slot(), Width::Double)?,
        ))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.place.is(Kind::Text) {
            return self.visit_as_text(visitor);
        }
        visitor.visit_str(self.reader.text(self.place.slot())?)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.load()? {
            Loaded::Bytes(range) | Loaded::Text(range) => {
                visitor.visit_bytes(self.reader.model.text(range))
            }
            Loaded::List => visitor.visit_byte_buf(Vec::deserialize(self)?),
            found => Err(invalid_type(&found, &visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let inner = match self.place.head() {
            Head::Kind(Kind::Null | Kind::SomeNull) | Head::Null => match self.load()? {
                // A `deserialize_with` that adds the outer `Some` itself asks only for the inner one.
                Loaded::Null { somes: 1 } if is_option_of_non_null::<V::Value>() => {
                    return visitor.visit_none();
                }
                Loaded::Null { somes: somes @ 1.. } => self.inside_some(somes),
                _ => return visitor.visit_none(),
            },
            _ => self.inside_wrapper(),
        };
        visitor.visit_some(inner?)
    }

    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.load()? {
            Loaded::Null { .. } => visitor.visit_unit(),
            found => Err(invalid_type(&found, &visitor)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        // serde_json's `RawValue` writes itself as a struct, and asks for that under this name.
        if name == "$serde_json::private::RawValue" && self.place.is(Kind::Map) {
            return map::visit(self, true, visitor);
        }
        visitor.visit_newtype_struct(self.inside_wrapper()?)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        List::enter(self, &visitor)?.visit(visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_container(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.place.is(Kind::Map) {
            return map::visit(self, true, visitor);
        }
        // Structs seldom come as lists, so this path is not worth inlining into each field.
        let mut list = List::enter(self, &visitor)?;
        let value = visitor.visit_seq(&mut list)?;
        list.leave().map(|()| value)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.place.is(Kind::Text) {
            let name = self.reader.text(self.place.slot())?;
            visitor.visit_enum(TextKey::new(name, self.place.depth()))
        } else if self.place.is(Kind::Map) {
            map::visit_variant(self, visitor)
        } else {
            Err(self.invalid_type(&visitor))
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if let Loaded::List | Loaded::Map = self.load()? {
            self.visit_container(IgnoredAny)?;
        }
        visitor.visit_unit()
    }
}
