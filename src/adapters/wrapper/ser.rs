//! The wrapper around a `Serializer`, and around the containers and values that pass through it.

use core::fmt::Display;

use serde::ser::{self, Serialize, Serializer};

use super::{Adapted, Adapter, adapt, is_adapters_newtype};
use crate::markers::{DECIMAL, is_fixed_byte};
use crate::std_types::is_plain_byte;

type Name = &'static str;

impl<T: Serialize, A: Adapter> Serialize for Adapted<T, A> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(adapt::<A, _>(serializer))
    }
}

/// Whether `T`, the type of a list's element, is a byte that the adapter `A` does not change.
#[inline(always)]
fn is_kept_byte<A: Adapter, T: ?Sized>() -> bool {
    is_fixed_byte::<T>() || (A::KEEPS_BYTES && is_plain_byte::<T>())
}

macro_rules! numbers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<S::Ok, S::Error> {
            A::$method(self.0, value)
        }
    )*};
}

macro_rules! without_numbers {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method(self, $($argument: $type),*) -> Result<S::Ok, S::Error> {
            self.0.$method($($argument),*)
        }
    )*};
}

macro_rules! containers {
    ($($method:ident($($argument:ident: $type:ty),*) -> $container:ident)*) => {$(
        type $container = Adapted<S::$container, A>;

        #[inline]
        fn $method(self, $($argument: $type),*) -> Result<Self::$container, S::Error> {
            self.0.$method($($argument),*).map(adapt)
        }
    )*};
}

impl<S: Serializer, A: Adapter> Serializer for Adapted<S, A> {
    type Ok = S::Ok;
    type Error = S::Error;

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
    }

    without_numbers! {
        serialize_bool(value: bool) serialize_char(value: char)
        serialize_str(value: &str) serialize_bytes(value: &[u8])
        serialize_none() serialize_unit() serialize_unit_struct(name: Name)
        serialize_unit_variant(name: Name, index: u32, variant: Name)
    }

    containers! {
        serialize_seq(len: Option<usize>) -> SerializeSeq
        serialize_tuple(len: usize) -> SerializeTuple
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize)
            -> SerializeTupleVariant
        serialize_map(len: Option<usize>) -> SerializeMap
        serialize_struct(name: Name, len: usize) -> SerializeStruct
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize)
            -> SerializeStructVariant
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.0.serialize_some(&adapt::<A, _>(value))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        if is_adapters_newtype(name) {
            return self.0.serialize_newtype_struct(name, value);
        }
        self.0.serialize_newtype_struct(name, &adapt::<A, _>(value))
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        if name == DECIMAL {
            return (self.0).serialize_newtype_variant(name, index, variant, value);
        }
        (self.0).serialize_newtype_variant(name, index, variant, &adapt::<A, _>(value))
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<S::Ok, S::Error> {
        if is_kept_byte::<A, I::Item>() {
            return self.0.collect_seq(elements);
        }
        self.0.collect_seq(elements.into_iter().map(adapt::<A, _>))
    }

    #[inline]
    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.0.collect_str(value)
    }
}

/// Defines `Ok`, `Error` and `end`, which `SerializeSeq`, `SerializeMap` and serde's other
/// container traits all require.
macro_rules! end {
    () => {
        type Ok = C::Ok;
        type Error = C::Error;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn end(self) -> Result<C::Ok, C::Error> {
            self.0.end()
        }
    };
}

macro_rules! lists {
    ($($trait:ident::$method:ident)*) => {$(
        impl<C: ser::$trait, A: Adapter> ser::$trait for Adapted<C, A> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), C::Error> {
                if is_kept_byte::<A, T>() {
                    return self.0.$method(value);
                }
                self.0.$method(&adapt::<A, _>(value))
            }

            end!();
        }
    )*};
}

lists! {
    SerializeSeq::serialize_element SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl<C: ser::$trait, A: Adapter> ser::$trait for Adapted<C, A> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: Name,
                value: &T,
            ) -> Result<(), C::Error> {
                self.0.serialize_field(name, &adapt::<A, _>(value))
            }

            fn skip_field(&mut self, name: Name) -> Result<(), C::Error> {
                self.0.skip_field(name)
            }

            end!();
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl<C: ser::SerializeMap, A: Adapter> ser::SerializeMap for Adapted<C, A> {
    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), C::Error> {
        self.0.serialize_key(&adapt::<A, _>(key))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), C::Error> {
        self.0.serialize_value(&adapt::<A, _>(value))
    }

    end!();
}
