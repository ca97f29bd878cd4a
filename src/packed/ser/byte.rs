//! Getting the `u8` out of an element, so that a list can write its bytes together.

use core::fmt::{Display, Error};

use serde::ser::{Impossible, Serialize, Serializer};

/// The `u8` that `value` writes. It fails for any other value.
#[inline]
pub(super) fn byte_of<T: Serialize + ?Sized>(value: &T) -> crate::Result<u8> {
    value.serialize(OnlyByte).map_err(serde::ser::Error::custom)
}

struct OnlyByte;

macro_rules! refused {
    ($($method:ident $(<$generic:ident: $bound:ident>)? ($($type:ty),*))*) => {$(
        fn $method $(<$generic: $bound + ?Sized>)? (self, $(_: $type),*) -> Result<u8, Error> {
            Err(Error)
        }
    )*};
}

macro_rules! refused_containers {
    ($($method:ident($($type:ty),*) -> $name:ident;)*) => {$(
        type $name = Impossible<u8, Error>;

        fn $method(self, $(_: $type),*) -> Result<Self::$name, Error> {
            Err(Error)
        }
    )*};
}

impl Serializer for OnlyByte {
    type Ok = u8;
    type Error = Error;

    #[inline]
    fn serialize_u8(self, byte: u8) -> Result<u8, Error> {
        Ok(byte)
    }

    refused! {
        serialize_bool(bool) serialize_char(char) serialize_f32(f32) serialize_f64(f64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_str(&str) serialize_bytes(&[u8]) collect_str<T: Display>(&T)
        serialize_none() serialize_some<T: Serialize>(&T)
        serialize_unit() serialize_unit_struct(&str) serialize_unit_variant(&str, u32, &str)
        serialize_newtype_struct<T: Serialize>(&str, &T)
        serialize_newtype_variant<T: Serialize>(&str, u32, &str, &T)
    }

    refused_containers! {
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&str, u32, &str, usize) -> SerializeTupleVariant;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&str, usize) -> SerializeStruct;
        serialize_struct_variant(&str, u32, &str, usize) -> SerializeStructVariant;
    }
}
