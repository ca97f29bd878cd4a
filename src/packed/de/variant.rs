//! Enums: the variant's number, and then its contents.

use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::ValueDeserializer;
use super::parts::within_nth;
use crate::codec::Source;
use crate::{Error, ErrorKind, Result};

pub(super) struct Enum<'a, S> {
    value: ValueDeserializer<'a, S>,
    index: u32,
    variants: &'static [&'static str],
}

impl<'a, S> Enum<'a, S> {
    #[inline]
    pub(super) fn new(
        value: ValueDeserializer<'a, S>,
        index: u32,
        variants: &'static [&'static str],
    ) -> Self {
        Self {
            value,
            index,
            variants,
        }
    }

    #[inline]
    fn contents<T>(self, read: impl FnOnce(ValueDeserializer<'a, S>) -> Result<T>) -> Result<T> {
        read(self.value).map_err(|error| within_nth(error, self.variants, self.index as usize))
    }
}

impl<'de, S: Source<'de>> de::EnumAccess<'de> for Enum<'_, S> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        // The type decides whether the index is valid, so that `#[serde(other)]` works.
        let variant: Result<_> = seed.deserialize(self.index.into_deserializer());
        match variant {
            Ok(variant) => Ok((variant, self)),
            Err(error) => {
                // If the type ignores this error, the unknown variant is taken to have no contents.
                self.value.accept();
                Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant))
            }
        }
    }
}

impl<'de, S: Source<'de>> de::VariantAccess<'de> for Enum<'_, S> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        self.value.accept();
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.contents(|value| value.content(false, |content| seed.deserialize(content)))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.contents(|value| value.deserialize_tuple_struct("", len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.contents(|value| value.deserialize_struct("", fields, visitor))
    }
}
