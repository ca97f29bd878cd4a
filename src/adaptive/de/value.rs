//! Hands the reader's head to a visitor, and bends it to the type as far as JSON would.

use alloc::vec::Vec;
use core::ops::Range;

use serde::de::{self, Deserialize, IgnoredAny, Visitor};

use super::access;
use super::reader::{Head, Reader};
use crate::adaptive::depth::Depth;
use crate::codec::as_text;
use crate::std_types::is_option_of_non_null;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Value,
    /// A map's key, which turns from text into a number, or back, if the type asks for that.
    Key,
    /// The name of a field or variant. It is text, lest a number pass for a field's position.
    Name,
}

pub(super) struct ValueDeserializer<'a, 'input> {
    pub(super) reader: &'a mut Reader<'input>,
    pub(super) depth: Depth,
    wrappers: Depth,
    role: Role,
}

impl<'a, 'input> ValueDeserializer<'a, 'input> {
    #[inline(always)]
    pub(super) fn new(reader: &'a mut Reader<'input>, depth: Depth, role: Role) -> Self {
        Self {
            wrappers: reader.most_wrappers,
            reader,
            depth,
            role,
        }
    }

    #[inline]
    fn inside_wrapper(mut self) -> Result<Self> {
        self.wrappers = self.wrappers.deeper()?;
        Ok(self)
    }

    #[inline]
    fn inside_some(self) -> Result<Self> {
        if let Head::Null { somes } = &mut self.reader.head {
            *somes -= 1;
        }
        self.inside_wrapper()
    }

    /// The head, if it is a key whose text spells a `T`.
    #[inline]
    fn parsed_key<T: core::str::FromStr>(&self) -> Option<T> {
        if self.role == Role::Value {
            return None;
        }
        self.reader.text()?.ok()?.parse().ok()
    }

    #[inline]
    fn visit_container<'de, V: Visitor<'de>>(self, keys: Role, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Map(cursor) => access::visit_map(self, cursor, keys, visitor),
            _ => de::Deserializer::deserialize_seq(self, visitor),
        }
    }
}

macro_rules! scalars {
    ($($method:ident => $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.parsed_key() {
                Some(key) => visitor.$visit(key),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

macro_rules! integers {
    ($($method:ident => $visit:ident;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let out_of_range = |error: Error| error.rekind(ErrorKind::Custom, ErrorKind::OutOfRange);
            match self.reader.head {
                Head::Unsigned(value) => visitor.visit_u64(value).map_err(out_of_range),
                Head::Negative(value) => visitor.visit_i64(value).map_err(out_of_range),
                Head::WideUnsigned(value) => visitor.visit_u128(value).map_err(out_of_range),
                Head::WideSigned(value) => visitor.visit_i128(value).map_err(out_of_range),
                _ => match self.parsed_key() {
                    Some(key) => visitor.$visit(key),
                    None => self.deserialize_any(visitor),
                },
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for ValueDeserializer<'_, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Null { somes: 0 } => visitor.visit_unit(),
            Head::Null { .. } => visitor.visit_some(self.inside_some()?),
            Head::Bool(value) => visitor.visit_bool(value),
            Head::Unsigned(value) => visitor.visit_u64(value),
            Head::Negative(value) => visitor.visit_i64(value),
            Head::WideUnsigned(value) => visitor.visit_u128(value),
            Head::WideSigned(value) => visitor.visit_i128(value),
            Head::Single(value) => visitor.visit_f32(value),
            Head::Double(value) => visitor.visit_f64(value),
            Head::Text(ref range) => {
                visitor.visit_str(as_text(self.reader.model.text(range.clone()))?)
            }
            Head::Name(slot) => visitor.visit_str(self.reader.model.name(slot)),
            // Bytes come as a sequence, which is all that `Vec<u8>` and JSON's values accept.
            Head::Bytes(_) | Head::List(..) | Head::Map(_) => {
                self.visit_container(Role::Key, visitor)
            }
        }
    }

    integers! {
        deserialize_i8 => visit_i8;
        deserialize_i16 => visit_i16;
        deserialize_i32 => visit_i32;
        deserialize_i64 => visit_i64;
        deserialize_i128 => visit_i128;
        deserialize_u8 => visit_u8;
        deserialize_u16 => visit_u16;
        deserialize_u32 => visit_u32;
        deserialize_u64 => visit_u64;
        deserialize_u128 => visit_u128;
    }

    scalars! {
        deserialize_bool => visit_bool;
        deserialize_f32 => visit_f32;
        deserialize_f64 => visit_f64;
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(text) = self.reader.text() {
            return visitor.visit_str(text?);
        }
        match (&self.reader.head, self.role, self.reader.spelled_key()) {
            (_, Role::Key | Role::Name, Some(key)) => visitor.visit_string(key),
            (Head::Bytes(range), ..) => visitor.visit_bytes(self.reader.model.text(range.clone())),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.role {
            Role::Name => self.deserialize_str(visitor),
            // `flatten` keeps the keys that it does not know, whatever their type.
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.reader.head {
            Head::Bytes(range) | Head::Text(range) => {
                visitor.visit_bytes(self.reader.model.text(range.clone()))
            }
            Head::Name(slot) => visitor.visit_bytes(self.reader.model.name(*slot).as_bytes()),
            Head::List(..) => visitor.visit_byte_buf(Vec::deserialize(self)?),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Null { somes: 0 } => visitor.visit_none(),
            // A `deserialize_with` that adds the outer `Some` itself asks only for the inner option.
            Head::Null { somes: 1 } if is_option_of_non_null::<V::Value>() => visitor.visit_none(),
            _ => visitor.visit_some(self.inside_some()?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Null { .. } => visitor.visit_unit(),
            _ => Err(self.reader.invalid_type(&visitor)),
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
        if name == "$serde_json::private::RawValue" {
            return self.deserialize_map(visitor);
        }
        visitor.visit_newtype_struct(self.inside_wrapper()?)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::List(elements, len) => access::visit_list(self, elements, len, visitor),
            Head::Bytes(Range { start, end }) => access::visit_byte_list(self, start..end, visitor),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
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
        self.visit_container(Role::Key, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_container(Role::Name, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.reader.head {
            Head::Map(cursor) => access::visit_variant(self, Some(cursor), visitor),
            Head::Text(_) | Head::Name(_) => access::visit_variant(self, None, visitor),
            _ if self.role != Role::Value => access::visit_variant(self, None, visitor),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self.reader.head, Head::List(..) | Head::Map(_)) {
            self.visit_container(Role::Key, IgnoredAny)?;
        }
        visitor.visit_unit()
    }
}
