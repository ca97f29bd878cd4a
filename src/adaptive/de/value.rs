//! Hands the reader's head to a visitor, and bends it to the type as far as JSON would.

use alloc::vec::Vec;
use core::{ops::Range, str::FromStr};

use serde::de::{self, Deserialize, IgnoredAny, Visitor};

use super::access;
use super::reader::{Head, Reader, Role};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Kind, Width};
use crate::codec::as_text;
use crate::std_types::is_option_of_non_null;
use crate::{Error, ErrorKind, Result};

pub(super) struct ValueDeserializer<'a, 'input> {
    pub(super) reader: &'a mut Reader<'input>,
    pub(super) depth: Depth,
}

impl<'a, 'input> ValueDeserializer<'a, 'input> {
    #[inline(always)]
    pub(super) fn new(reader: &'a mut Reader<'input>, depth: Depth) -> Self {
        Self { reader, depth }
    }

    #[inline]
    fn inside_wrapper(self) -> Result<Self> {
        self.reader.wrappers = self.reader.wrappers.deeper()?;
        Ok(self)
    }

    #[inline]
    fn inside_some(self) -> Result<Self> {
        if let Head::Null { somes } = &mut self.reader.head {
            *somes -= 1;
        }
        self.inside_wrapper()
    }

    #[inline]
    fn visit_container<'de, V: Visitor<'de>>(self, keys: Role, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Unread(Kind::Map) => access::visit_map(self, keys, visitor),
            _ => de::Deserializer::deserialize_seq(self, visitor),
        }
    }

    /// Visits a number or a boolean that is not of the expected kind, or is a key that spells one.
    #[inline(never)]
    fn visit_scalar<'de, V: Visitor<'de>, T: FromStr>(
        self,
        visitor: V,
        visit: fn(V, T) -> Result<V::Value>,
    ) -> Result<V::Value> {
        self.reader.load()?;
        let key = self
            .reader
            .text()
            .filter(|_| self.reader.role != Role::Value);
        match key.and_then(|key| key.ok()?.parse().ok()) {
            Some(key) => visit(visitor, key),
            None => de::Deserializer::deserialize_any(self, visitor),
        }
    }

    #[inline(never)]
    fn visit_identifier<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.role {
            Role::Name => de::Deserializer::deserialize_str(self, visitor),
            // `flatten` keeps the keys that it does not know, whatever their type.
            _ => de::Deserializer::deserialize_any(self, visitor),
        }
    }

    /// Visits anything but a plain string for a type that wants one.
    #[inline(never)]
    fn visit_as_text<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.load()?;
        if let Some(text) = self.reader.text() {
            return visitor.visit_str(text?);
        }
        match (&self.reader.head, self.reader.spelled_key()) {
            (_, Some(key)) if self.reader.role != Role::Value => visitor.visit_string(key),
            (Head::Bytes(range), _) => visitor.visit_bytes(self.reader.model.text(range.clone())),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let outcome = match self.reader.head {
                Head::Unread(Kind::Unsigned) => visitor.visit_u64(self.reader.integer(false)?),
                Head::Unread(Kind::Signed) => visitor.visit_i64(self.reader.integer(true)? as i64),
                Head::Unsigned(byte) => visitor.visit_u64(byte),
                Head::Unread(Kind::WideUnsigned | Kind::WideSigned) => self.visit_scalar(visitor, V::$visit),
                _ => return self.visit_scalar(visitor, V::$visit),
            };
            outcome.map_err(|error| error.rekind(ErrorKind::Custom, ErrorKind::OutOfRange))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for ValueDeserializer<'_, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.load()?;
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
            Head::Bytes(_) | Head::Unread(_) => self.visit_container(Role::Key, visitor),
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

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_scalar(visitor, V::visit_bool)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Head::Unread(Kind::Single) = self.reader.head else {
            return self.visit_scalar(visitor, V::visit_f32);
        };
        visitor.visit_f32(f32::from_bits(self.reader.float(Width::Single)? as u32))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Head::Unread(Kind::Double) = self.reader.head else {
            return self.visit_scalar(visitor, V::visit_f64);
        };
        visitor.visit_f64(f64::from_bits(self.reader.float(Width::Double)?))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.reader.head {
            Head::Name(slot) => visitor.visit_str(self.reader.model.name(slot)),
            Head::Unread(Kind::Text) => {
                let range = self.reader.string(Kind::Text)?;
                visitor.visit_str(as_text(self.reader.model.text(range))?)
            }
            _ => self.visit_as_text(visitor),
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
        match self.reader.head {
            Head::Name(slot) => visitor.visit_str(self.reader.model.name(slot)),
            _ => self.visit_identifier(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.load()?;
        match &self.reader.head {
            Head::Bytes(range) | Head::Text(range) => {
                visitor.visit_bytes(self.reader.model.text(range.clone()))
            }
            Head::Name(slot) => visitor.visit_bytes(self.reader.model.name(*slot).as_bytes()),
            Head::Unread(kind) if *kind != Kind::Map => {
                visitor.visit_byte_buf(Vec::deserialize(self)?)
            }
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Head::Unread(Kind::Null | Kind::SomeNull) = self.reader.head {
            self.reader.load()?;
        }
        match self.reader.head {
            Head::Null { somes: 0 } => visitor.visit_none(),
            // A `deserialize_with` that adds the outer `Some` itself asks only for the inner option.
            Head::Null { somes: 1 } if is_option_of_non_null::<V::Value>() => visitor.visit_none(),
            _ => visitor.visit_some(self.inside_some()?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.load()?;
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
        if let Head::Unread(kind @ (Kind::Sequence | Kind::Tuple | Kind::OpenSequence)) =
            self.reader.head
        {
            return access::visit_list(self, kind, visitor);
        }
        self.reader.load()?;
        match self.reader.head {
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
            Head::Unread(Kind::Map) => access::visit_variant_with_contents(self, visitor),
            Head::Unread(Kind::Text) | Head::Name(_) => access::visit_bare_variant(self, visitor),
            _ if self.reader.role != Role::Value => access::visit_bare_variant(self, visitor),
            _ => Err(self.reader.invalid_type(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.load()?;
        if let Head::Unread(_) = self.reader.head {
            self.visit_container(Role::Key, IgnoredAny)?;
        }
        visitor.visit_unit()
    }
}
