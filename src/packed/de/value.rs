//! How each type of serde's data model is read.

use serde::de::{self, Visitor};

use super::access::{self, Enum};
use super::{Decoder, byte_run};
use crate::codec::{Source, Taken, as_text};
use crate::packed::nesting::Nesting;
use crate::packed::{INDEX, INT};
use crate::std_types::is_byte_visitor;
use crate::{Error, ErrorKind, Result};

/// Reads one value, at one place in the message.
pub(super) struct ValueDeserializer<'a, S> {
    pub(super) decoder: &'a mut Decoder<S>,
    pub(super) nesting: Nesting,
}

impl<'a, S> ValueDeserializer<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(decoder: &'a mut Decoder<S>, nesting: Nesting) -> Self {
        Self { decoder, nesting }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn deeper(self) -> Result<Self> {
        Ok(Self::new(self.decoder, self.nesting.deeper()?))
    }

    /// A reader for one part of the container that this one has entered.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn part(&mut self, is_element: bool) -> ValueDeserializer<'_, S> {
        ValueDeserializer::new(self.decoder, self.nesting.for_element(is_element))
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.decoder.reader.read(INT)?)
        }
    )*};
}

macro_rules! refused {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
            Err(Error::new(ErrorKind::NotSelfDescribing))
        }
    )*};
}

impl<'de, S: Source<'de>> de::Deserializer<'de> for ValueDeserializer<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_human_readable(&self) -> bool {
        false
    }

    refused!(deserialize_any deserialize_ignored_any deserialize_identifier);

    integers! {
        deserialize_i8 => visit_i8;
        deserialize_i16 => visit_i16;
        deserialize_i32 => visit_i32;
        deserialize_i64 => visit_i64;
        deserialize_i128 => visit_i128;
        deserialize_u16 => visit_u16;
        deserialize_u32 => visit_u32;
        deserialize_u64 => visit_u64;
        deserialize_u128 => visit_u128;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(if self.nesting.is_element() {
            self.decoder.reader.read_byte()?
        } else {
            self.decoder.reader.read(INT)?
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.decoder.reader.read_bit()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(f32::from_bits(self.decoder.reader.take(32)? as u32))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(f64::from_bits(self.decoder.reader.take_64()?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = self.decoder.reader.read(INDEX);
        let scalar =
            scalar.map_err(|error| error.rekind(ErrorKind::OutOfRange, ErrorKind::InvalidChar))?;
        visitor
            .visit_char(char::from_u32(scalar).ok_or_else(|| Error::new(ErrorKind::InvalidChar))?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len()?;
        let value = match self.decoder.reader.read_bytes(len)? {
            Taken::Borrowed(bytes) => visitor.visit_borrowed_str(as_text(bytes)?),
            Taken::Copied(bytes) => visitor.visit_str(as_text(bytes)?),
        };
        self.decoder.reader.refill();
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len()?;
        let value = match self.decoder.reader.read_bytes(len)? {
            Taken::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Taken::Copied(bytes) => visitor.visit_bytes(bytes),
        };
        self.decoder.reader.refill();
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.decoder.reader.read_bit()? {
            visitor.visit_some(self.deeper()?)
        } else {
            visitor.visit_none()
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(Self::new(self.decoder, self.nesting.newtype()?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.decoder.read_seq_len()? {
            Some(len) if is_byte_visitor::<V>() => byte_run::visit(self.deeper()?, len, visitor),
            len => access::visit_sequence(self.deeper()?, len, visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if is_byte_visitor::<V>() {
            return byte_run::visit(self.deeper()?, len, visitor);
        }
        access::visit_tuple::<_, _, true>(self.deeper()?, len, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        access::visit_tuple::<_, _, false>(self.deeper()?, len, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len()?;
        self.decoder.declare(len)?;
        access::visit_map(self.deeper()?, len, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        access::visit_struct(self.deeper()?, fields, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let index = self.decoder.reader.read(INDEX);
        let index = index
            .map_err(|error| error.rekind(ErrorKind::OutOfRange, ErrorKind::InvalidVariant))?;
        visitor.visit_enum(Enum::new(self, index, variants))
    }
}
