//! Deserializes a string that is a map's key or a variant's name. As in JSON, a type may read such
//! a string as a number or a boolean.

use serde::de::{self, DeserializeSeed, Unexpected, Visitor};

use super::scalar::{Scalar, Wanted};
use crate::adaptive::depth::Depth;
use crate::{Error, ErrorKind, Result};

pub(super) struct TextKey<'a> {
    text: &'a str,
    depth: Depth,
}

impl<'a> TextKey<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, depth: Depth) -> Self {
        Self { text, depth }
    }

    fn inside_wrapper(self) -> Result<Self> {
        Ok(Self::new(self.text, self.depth.wrapped()?))
    }
}

macro_rules! numbers {
    ($($wanted:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match Scalar::parse(self.text, Wanted::$wanted) {
                Some(key) => key.visit_as(Wanted::$wanted, visitor),
                None => visitor.visit_str(self.text),
            }
        }
    )*)*};
}

/// Defines methods that call `visit_u8` and the like, since some visitors implement nothing wider.
/// serde_json calls `visit_u64` instead, but visitors forward the narrow methods to that by
/// default.
macro_rules! narrow {
    ($($method:ident => $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.text.parse() {
                Ok(key) => visitor.$visit(key),
                Err(_) => self.deserialize_u64(visitor),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for TextKey<'_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.text)
    }

    serde::forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }

    numbers! {
        Integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        Integer: deserialize_u64;
        I128: deserialize_i128;
        U128: deserialize_u128;
        F32: deserialize_f32;
        F64: deserialize_f64;
    }

    narrow! {
        deserialize_u8 => visit_u8;
        deserialize_u16 => visit_u16;
        deserialize_u32 => visit_u32;
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text.parse() {
            Ok(key) => visitor.visit_bool(key),
            Err(_) => visitor.visit_str(self.text),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(self.text.as_bytes())
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self.inside_wrapper()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.inside_wrapper()?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self)
    }
}

impl<'de> de::EnumAccess<'de> for TextKey<'_> {
    type Error = Error;
    type Variant = NoContents;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, NoContents)> {
        match seed.deserialize(self) {
            Ok(variant) => Ok((variant, NoContents)),
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

pub(super) struct NoContents;

#[cold]
fn lacks_contents() -> Error {
    de::Error::invalid_type(Unexpected::UnitVariant, &"a variant with contents")
}

impl<'de> de::VariantAccess<'de> for NoContents {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, _: T) -> Result<T::Value> {
        Err(lacks_contents())
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(lacks_contents())
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], _: V) -> Result<V::Value> {
        Err(lacks_contents())
    }
}
