//! The wrapper around a `Deserializer`, and around the visitors, seeds and containers that pass
//! through it.

use core::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{Adapted, Adapter, adapt, is_adapters_newtype};
use crate::markers::{DECIMAL, is_fixed_bytes_visitor};
use crate::std_types::is_byte_visitor;

type Name = &'static str;

/// Wraps a visitor, so that the adapter `A` applies to the numbers that it reads.
///
/// `ASKS_FOR_ANY` is true if the visitor was passed to `deserialize_any`, as that of
/// `serde_json::Value` is. Such a visitor would see a number that the adapter stored as a list or a
/// map, and mistake that for the data. So lists, maps and enums are errors for it.
struct AdaptedVisitor<V, A, const ASKS_FOR_ANY: bool>(Adapted<V, A>);

#[inline]
fn adapt_visitor<A, V>(visitor: V) -> AdaptedVisitor<V, A, false> {
    AdaptedVisitor(adapt(visitor))
}

/// Whether the visitor `V` reads a list of bytes that the adapter `A` does not change.
#[inline(always)]
fn visits_kept_bytes<A: Adapter, V>() -> bool {
    is_fixed_bytes_visitor::<V>() || (A::KEEPS_BYTES && is_byte_visitor::<V>())
}

macro_rules! numbers {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
            A::$method(self.0, visitor)
        }
    )*};
}

/// Defines methods that forward to the inner deserializer, with the visitor wrapped in the adapter.
/// If a method's `unless` condition is true, its visitor is passed on unwrapped.
macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*) $(unless $is_kept:expr)?;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(
            self,
            $($argument: $type,)*
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            if false $(|| $is_kept)? {
                return self.0.$method($($argument,)* visitor);
            }
            self.0.$method($($argument,)* adapt_visitor::<A, _>(visitor))
        }
    )*};
}

macro_rules! without_numbers {
    ($($method:ident($($argument:ident: $type:ty)?))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(
            self,
            $($argument: $type,)?
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            self.0.$method($($argument,)? visitor)
        }
    )*};
}

impl<'de, D: Deserializer<'de>, A: Adapter> Deserializer<'de> for Adapted<D, A> {
    type Error = D::Error;

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }

    numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64
    }

    without_numbers! {
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_identifier()
        deserialize_unit() deserialize_unit_struct(name: Name) deserialize_ignored_any()
    }

    forward! {
        deserialize_option();
        deserialize_newtype_struct(name: Name) unless is_adapters_newtype(name);
        deserialize_seq() unless visits_kept_bytes::<A, V>();
        deserialize_tuple(len: usize) unless visits_kept_bytes::<A, V>();
        deserialize_tuple_struct(name: Name, len: usize);
        deserialize_map();
        deserialize_struct(name: Name, fields: &'static [Name]);
        deserialize_enum(name: Name, variants: &'static [Name]) unless name == DECIMAL;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        (self.0).deserialize_any(AdaptedVisitor::<V, A, true>(adapt(visitor)))
    }
}

macro_rules! visit_scalars {
    ($($method:ident($($value:ident: $type:ty)?))*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, $($value: $type)?) -> Result<V::Value, E> {
            self.0.0.$method($($value)?)
        }
    )*};
}

macro_rules! visit_containers {
    ($($method:ident($trait:ident) $(unless $is_refused:ident)?;)*) => {$(
        #[inline]
        fn $method<C: $trait<'de>>(self, container: C) -> Result<V::Value, C::Error> {
            $(if $is_refused {
                return Err(de::Error::custom(
                    "under `decimal` or `fixed`, a type that asks the format what comes next \
                     needs `serde_elias::described` on its field",
                ));
            })?
            self.0.0.$method(adapt::<A, _>(container))
        }
    )*};
}

impl<'de, V: Visitor<'de>, A: Adapter, const ASKS_FOR_ANY: bool> Visitor<'de>
    for AdaptedVisitor<V, A, ASKS_FOR_ANY>
{
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.expecting(f)
    }

    // `visit_string` and `visit_byte_buf` are left out: by default they call `visit_str` and
    // `visit_bytes`.
    visit_scalars! {
        visit_i8(value: i8) visit_i16(value: i16) visit_i32(value: i32) visit_i64(value: i64)
        visit_u8(value: u8) visit_u16(value: u16) visit_u32(value: u32) visit_u64(value: u64)
        visit_i128(value: i128) visit_u128(value: u128) visit_f32(value: f32) visit_f64(value: f64)
        visit_bool(value: bool) visit_char(value: char) visit_none() visit_unit()
        visit_str(value: &str) visit_borrowed_str(value: &'de str)
        visit_bytes(value: &[u8]) visit_borrowed_bytes(value: &'de [u8])
    }

    visit_containers! {
        visit_some(Deserializer);
        visit_newtype_struct(Deserializer);
        visit_seq(SeqAccess) unless ASKS_FOR_ANY;
        visit_map(MapAccess) unless ASKS_FOR_ANY;
        visit_enum(EnumAccess) unless ASKS_FOR_ANY;
    }
}

impl<'de, T: DeserializeSeed<'de>, A: Adapter> DeserializeSeed<'de> for Adapted<T, A> {
    type Value = T::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T::Value, D::Error> {
        self.0.deserialize(adapt::<A, _>(deserializer))
    }
}

macro_rules! next_part {
    ($($method:ident -> $part:ty;)*) => {
        type Error = C::Error;

        $(#[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<$part, C::Error> {
            self.0.$method(adapt::<A, _>(seed))
        })*

        #[inline]
        fn size_hint(&self) -> Option<usize> {
            self.0.size_hint()
        }
    };
}

impl<'de, C: SeqAccess<'de>, A: Adapter> SeqAccess<'de> for Adapted<C, A> {
    next_part! {
        next_element_seed -> Option<T::Value>;
    }
}

impl<'de, C: MapAccess<'de>, A: Adapter> MapAccess<'de> for Adapted<C, A> {
    next_part! {
        next_key_seed -> Option<T::Value>;
        next_value_seed -> T::Value;
    }
}

impl<'de, C: EnumAccess<'de>, A: Adapter> EnumAccess<'de> for Adapted<C, A> {
    type Error = C::Error;
    type Variant = Adapted<C::Variant, A>;

    /// `seed` reads the variant's index, which adapters never change, so it is passed on unwrapped.
    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Self::Variant), C::Error> {
        let (variant, contents) = self.0.variant_seed(seed)?;
        Ok((variant, adapt(contents)))
    }
}

impl<'de, C: VariantAccess<'de>, A: Adapter> VariantAccess<'de> for Adapted<C, A> {
    type Error = C::Error;

    #[inline]
    fn unit_variant(self) -> Result<(), C::Error> {
        self.0.unit_variant()
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, C::Error> {
        self.0.newtype_variant_seed(adapt::<A, _>(seed))
    }

    forward! {
        tuple_variant(len: usize);
        struct_variant(fields: &'static [Name]);
    }
}
