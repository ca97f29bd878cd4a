//! Deserializes a map's key that is not a string. JSON would have stored a number or a boolean key
//! as text, so a type may read it as text here too.

use alloc::string::String;

use serde::de::{Deserializer, Visitor};

use super::reader::Reader;
use super::state::Pending;
use super::text_key::TextKey;
use crate::adaptive::model::Kind;
use crate::std_types::JSON_RAW_VALUE;
use crate::{Error, Result};

pub(super) struct OtherKey<'r, 'a>(pub(super) &'r mut Reader<'a>);

impl OtherKey<'_, '_> {
    fn is_null(&self) -> bool {
        matches!(
            self.0.pending,
            Pending::Value(Kind::Null | Kind::SomeNull, _)
        )
    }

    /// If the key is a number or a boolean, reads it and returns it as text.
    pub(super) fn spelled(&mut self) -> Result<Option<String>> {
        if self.is_null() {
            return Ok(None);
        }
        let Some(text) = self.0.scalar()?.and_then(|key| key.spelled()) else {
            return Ok(None);
        };
        self.0.surcharge(text.len() as u64)?;
        Ok(Some(text))
    }
}

macro_rules! as_stored {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.0.$method(visitor)
        }
    )*};
}

macro_rules! as_text {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(mut self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            match self.spelled()? {
                Some(text) => TextKey::new(&text, self.0.depth).$method($($argument,)* visitor),
                None => self.0.$method($($argument,)* visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for OtherKey<'_, '_> {
    type Error = Error;

    // These methods present the key as the type it was stored as, and never as text. Serde's
    // `flatten`, `tag` and `untagged` buffer keys through `deserialize_any` and
    // `deserialize_identifier`, and could not turn buffered text back into a number.
    as_stored! {
        deserialize_any deserialize_identifier deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    as_text! {
        deserialize_char() deserialize_str() deserialize_string() deserialize_bytes()
        deserialize_byte_buf() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_null() {
            return self.0.deserialize_option(visitor);
        }
        self.0.enter_wrapper()?;
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == JSON_RAW_VALUE {
            return self.0.deserialize_newtype_struct(name, visitor);
        }
        self.0.enter_wrapper()?;
        visitor.visit_newtype_struct(self)
    }
}
