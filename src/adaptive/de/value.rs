//! Hands the next value to a visitor, through the `visit_*` method that serde_json would call.

use alloc::string::String;

use serde::de::{self, Deserializer, Expected, Unexpected, Visitor};

use super::reader::Reader;
use super::recovery::Container;
use super::scalar::{Scalar, Wanted, out_of_range, visit_integer};
use super::state::{Keys, List, Pending, Phase};
use super::text_key::TextKey;
use super::walk::ignore;
use super::{list, map};
use crate::adaptive::model::{Kind, SlotId, range_of};
use crate::scaled::Width;
use crate::std_types::{
    JSON_NUMBER, JSON_RAW_VALUE, is_standard_visitor, is_visitor_of_non_null_option,
};
use crate::{Error, Result};

impl Reader<'_> {
    /// Returns the error for a value that is not of the `expected` type. As in serde_json, the
    /// value is consumed unless it is a container, so a caller that ignores the error can go on
    /// reading.
    #[cold]
    pub(super) fn invalid_type(&mut self, expected: &dyn Expected) -> Error {
        let found = match self.pending {
            Pending::Value(Kind::Map, _) => Ok(Unexpected::Map),
            Pending::Value(Kind::Text, _) => {
                self.walk(&mut ignore).map(|()| Unexpected::Other("string"))
            }
            Pending::Value(Kind::Bytes, _) => {
                self.walk(&mut ignore).map(|()| Unexpected::Other("bytes"))
            }
            _ => (self.scalar()).map(|scalar| scalar.map_or(Unexpected::Seq, Scalar::unexpected)),
        };
        found.map_or_else(
            |error| error,
            |found| de::Error::invalid_type(found, expected),
        )
    }

    /// Enters the outermost `Some` around a null that has been read. `somes` is how many there are.
    fn enter_some(&mut self, somes: u32) -> Result<&mut Self> {
        self.pending = Pending::Null { somes: somes - 1 };
        self.enter_wrapper().map(|()| self)
    }

    #[inline(never)]
    fn expect_list(&mut self, expected: &dyn Expected) -> Result<List> {
        match self.pending {
            Pending::Value(kind @ (Kind::Sequence | Kind::Tuple | Kind::OpenSequence), slot) => {
                self.enter_list(slot, kind)
            }
            _ => self.expect_bytes(expected),
        }
    }

    #[inline(never)]
    fn expect_bytes(&mut self, expected: &dyn Expected) -> Result<List> {
        match self.pending {
            Pending::Value(Kind::Bytes, slot) => Ok(List::of_bytes(
                range_of(self.string(slot, Kind::Bytes)?),
                self.depth,
            )),
            _ => Err(self.invalid_type(expected)),
        }
    }

    /// Reads an integer for `deserialize_any`. It is a separate function to keep the stack frame of
    /// `deserialize_any` small in debug builds, since that recurses for each nested `Some`.
    #[inline]
    fn visit_integer<'de, V: Visitor<'de>>(
        &mut self,
        kind: Kind,
        slot: SlotId,
        visitor: V,
    ) -> Result<V::Value> {
        let signed = kind == Kind::Signed;
        visit_integer(self.integer(slot, signed)?, signed, visitor)
    }

    /// The slow path of `deserialize_u32`, `deserialize_f64` and the like. It handles 128-bit
    /// types, and any value that was stored as a different type than the `wanted` number.
    #[inline(never)]
    fn visit_number<'de, V: Visitor<'de>>(
        &mut self,
        wanted: Wanted,
        visitor: V,
    ) -> Result<V::Value> {
        let number = match self.pending {
            Pending::Value(Kind::Map, slot) => Some(self.json_number(slot, wanted, &visitor)?),
            Pending::Value(Kind::SomeNull, _) | Pending::Null { .. } => None,
            _ => self.scalar()?,
        };
        match number {
            Some(number) => number.visit_as(wanted, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    /// Reads a number that serde_json's `arbitrary_precision` feature serialized as a map, whose
    /// one entry holds the number's text.
    #[cold]
    fn json_number(
        &mut self,
        slot: SlotId,
        wanted: Wanted,
        expected: &dyn Expected,
    ) -> Result<Scalar> {
        let mut map = self.enter_map(slot, Keys::Names)?;
        let mut read = || {
            self.advance(&mut map)?;
            let is_number = match (map.phase, self.pending) {
                (Phase::Field, _) => self.field_name(&map) == JSON_NUMBER,
                (Phase::OtherKey, Pending::Value(Kind::Text, slot)) => {
                    self.text(slot)? == JSON_NUMBER
                }
                _ => false,
            };
            if !is_number {
                return Err(de::Error::invalid_type(Unexpected::Map, expected));
            }
            self.begin_value(&mut map)?;
            let text: String = de::Deserialize::deserialize(&mut *self)?;
            let refusal =
                || out_of_range(de::Error::invalid_value(Unexpected::Str(&text), expected));
            Scalar::parse(&text, wanted).ok_or_else(refusal)
        };
        let outcome = read();
        self.leave(Container::Map(&map), outcome)
    }
}

macro_rules! integers {
    ($likely:pat => $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let Pending::Value(kind @ $likely, slot) = self.pending else {
                return self.visit_number(Wanted::Integer, visitor);
            };
            let signed = kind == Kind::Signed;
            let bits = self.integer(slot, signed)?;
            // Other visitors get `visit_i64` only for a negative value. Serde's own visitors treat
            // it like `visit_u64`, so for them there is no need to test the sign.
            let outcome = if signed && is_standard_visitor::<V>() {
                visitor.visit_i64(bits as i64)
            } else {
                visit_integer(bits, signed, visitor)
            };
            outcome.map_err(out_of_range)
        }
    )*};
}

macro_rules! forward {
    ($($method:ident($($type:ty),*) => $target:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Text, slot) => visitor.visit_str(self.text(slot)?),
            Pending::Value(Kind::Map, slot) => map::visit::<false, V>(self, slot, visitor),
            Pending::Value(kind @ (Kind::Unsigned | Kind::Signed), slot) => {
                self.visit_integer(kind, slot, visitor)
            }
            Pending::Value(Kind::Double, slot) => {
                visitor.visit_f64(f64::from_bits(self.float(slot, Width::Double)?))
            }
            // A byte string is presented as a list too, because `Vec<u8>` and `serde_json::Value`
            // do not accept `visit_bytes`.
            Pending::Value(Kind::Sequence | Kind::Tuple | Kind::OpenSequence | Kind::Bytes, _) => {
                self.deserialize_seq(visitor)
            }
            _ => match self.scalar()? {
                Some(Scalar::Null { somes: somes @ 1.. }) => {
                    visitor.visit_some(self.enter_some(somes)?)
                }
                Some(scalar) => scalar.visit(visitor),
                None => Err(self.unread_error()),
            },
        }
    }

    forward! {
        deserialize_identifier() => deserialize_any
        deserialize_char() => deserialize_str
        deserialize_string() => deserialize_str
        deserialize_byte_buf() => deserialize_bytes
        deserialize_unit_struct(&'static str) => deserialize_unit
        deserialize_tuple(usize) => deserialize_seq
        deserialize_tuple_struct(&'static str, usize) => deserialize_seq
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Bool, slot) => visitor.visit_bool(self.bool(slot)?),
            _ => self.deserialize_any(visitor),
        }
    }

    integers!(Kind::Unsigned => deserialize_u16 deserialize_u32 deserialize_u64);
    integers! {
        Kind::Unsigned | Kind::Signed =>
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
    }

    #[inline]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            // A byte of a byte string that is read as a `u8` takes only one byte of memory. So
            // unlike a wider type, it counts nothing extra against `max_decoded_bytes`.
            Pending::Byte(byte) => visitor.visit_u8(byte).map_err(out_of_range),
            _ => self.deserialize_u64(visitor),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_number(Wanted::I128, visitor)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_number(Wanted::U128, visitor)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Pending::Value(Kind::Single, slot) = self.pending else {
            return self.visit_number(Wanted::F32, visitor);
        };
        visitor.visit_f32(f32::from_bits(self.float(slot, Width::Single)? as u32))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Pending::Value(Kind::Double, slot) = self.pending else {
            return self.visit_number(Wanted::F64, visitor);
        };
        visitor.visit_f64(f64::from_bits(self.float(slot, Width::Double)?))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Text, slot) => visitor.visit_str(self.text(slot)?),
            Pending::Value(Kind::Bytes, _) => self.deserialize_bytes(visitor),
            _ => Err(self.invalid_type(&visitor)),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Pending::Value(kind @ (Kind::Bytes | Kind::Text), slot) = self.pending {
            let word = self.string(slot, kind)?;
            return visitor.visit_bytes(self.coder.store.get(word));
        }
        let mut list = self.expect_list(&visitor)?;
        if self.has_element(&mut list)? {
            list::visit(self, list, visitor)
        } else {
            // The encoder recognizes a byte string by its `u8` elements, so it stores an empty
            // `Vec<u8>` as an empty list. Present that as empty bytes.
            visitor.visit_byte_buf(alloc::vec::Vec::new())
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let inner = match self.pending {
            Pending::Value(Kind::Null | Kind::SomeNull, _) | Pending::Null { .. } => {
                match self.scalar()? {
                    // The stored value is `Some(None)`, but the visitor is for a plain option such
                    // as `Option<u32>`, on which `visit_some` would fail. This happens when a
                    // `deserialize_with` function reads only the inner option, and adds the outer
                    // `Some` itself.
                    Some(Scalar::Null { somes: 1 }) if is_visitor_of_non_null_option::<V>() => {
                        return visitor.visit_none();
                    }
                    Some(Scalar::Null { somes: somes @ 1.. }) => self.enter_some(somes),
                    _ => return visitor.visit_none(),
                }
            }
            _ => self.enter_wrapper().map(|()| self),
        };
        visitor.visit_some(inner?)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Null | Kind::SomeNull, _) | Pending::Null { .. } => {
                self.scalar()?;
                visitor.visit_unit()
            }
            _ => Err(self.invalid_type(&visitor)),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match self.pending {
            // serde_json's `RawValue` serializes as a struct, but deserializes by asking for a
            // newtype with this name.
            Pending::Value(Kind::Map, slot) if name == JSON_RAW_VALUE => {
                map::visit::<true, V>(self, slot, visitor)
            }
            _ => {
                self.enter_wrapper()?;
                visitor.visit_newtype_struct(self)
            }
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let list = self.expect_list(&visitor)?;
        list::visit(self, list, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Map, slot) => map::visit::<false, V>(self, slot, visitor),
            _ => visit_unlikely_list(self, visitor),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.pending {
            Pending::Value(Kind::Map, slot) => map::visit::<true, V>(self, slot, visitor),
            _ => visit_unlikely_list(self, visitor),
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let depth = self.depth;
        match self.pending {
            Pending::Value(Kind::Text, slot) => {
                visitor.visit_enum(TextKey::new(self.text(slot)?, depth))
            }
            Pending::Value(Kind::Map, slot) => map::visit_variant(self, slot, visitor),
            _ => Err(self.invalid_type(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.walk(&mut ignore)?;
        visitor.visit_unit()
    }
}

/// Tries to read a list, when a type asked for a struct or a map and the value is not a map. That
/// is rare, so it is kept out of line.
#[cold]
fn visit_unlikely_list<'de, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    visitor: V,
) -> Result<V::Value> {
    reader.deserialize_seq(visitor)
}
