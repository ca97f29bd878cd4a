//! Extracts a `u8` or a string from a generic `T: Serialize`, by serializing it into a closure.

use core::fmt;

use serde::ser::{Impossible, Serialize, Serializer};

#[inline]
pub(crate) fn byte<T: Serialize + ?Sized>(value: &T) -> Option<u8> {
    let byte = |found: Found<'_>| match found {
        Found::Byte(byte) => Some(byte),
        Found::Text(_) => None,
    };
    value.serialize(Peek(byte)).ok()?
}

#[cfg(feature = "adaptive")]
pub(crate) fn text<T: Serialize + ?Sized, R>(
    value: &T,
    read: impl FnOnce(&str) -> Option<R>,
) -> Option<R> {
    let text = |found: Found<'_>| match found {
        Found::Text(text) => read(text),
        Found::Byte(_) => None,
    };
    value.serialize(Peek(text)).ok()?
}

enum Found<'a> {
    Byte(u8),
    #[cfg_attr(not(feature = "adaptive"), allow(dead_code))]
    Text(&'a str),
}

/// A serializer that passes a `u8` or a string to its closure, and fails on anything else.
struct Peek<F>(F);

macro_rules! refuse {
    ($($method:ident $(<$value:ident>)? ($($type:ty),*) -> $output:ident)*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (self, $(_: $type),*) -> Result<Self::$output, fmt::Error> {
            Err(fmt::Error)
        }
    )*};
}

type Name = &'static str;

impl<R, F: FnOnce(Found<'_>) -> R> Serializer for Peek<F> {
    type Ok = R;
    type Error = fmt::Error;
    type SerializeSeq = Impossible<R, fmt::Error>;
    type SerializeTuple = Impossible<R, fmt::Error>;
    type SerializeTupleStruct = Impossible<R, fmt::Error>;
    type SerializeTupleVariant = Impossible<R, fmt::Error>;
    type SerializeMap = Impossible<R, fmt::Error>;
    type SerializeStruct = Impossible<R, fmt::Error>;
    type SerializeStructVariant = Impossible<R, fmt::Error>;

    #[inline]
    fn serialize_u8(self, byte: u8) -> Result<R, fmt::Error> {
        Ok(self.0(Found::Byte(byte)))
    }

    fn serialize_str(self, text: &str) -> Result<R, fmt::Error> {
        Ok(self.0(Found::Text(text)))
    }

    /// Without an allocator, serde has no default for this method, so it must be defined here.
    #[cfg(not(feature = "alloc"))]
    fn collect_str<T: fmt::Display + ?Sized>(self, _: &T) -> Result<R, fmt::Error> {
        Err(fmt::Error)
    }

    refuse! {
        serialize_bool(bool) -> Ok serialize_char(char) -> Ok serialize_bytes(&[u8]) -> Ok
        serialize_i8(i8) -> Ok serialize_i16(i16) -> Ok serialize_i32(i32) -> Ok
        serialize_i64(i64) -> Ok serialize_u16(u16) -> Ok serialize_u32(u32) -> Ok
        serialize_u64(u64) -> Ok serialize_f32(f32) -> Ok serialize_f64(f64) -> Ok
        serialize_none() -> Ok serialize_some<T>(&T) -> Ok serialize_unit() -> Ok
        serialize_unit_struct(Name) -> Ok
        serialize_unit_variant(Name, u32, Name) -> Ok
        serialize_newtype_struct<T>(Name, &T) -> Ok
        serialize_newtype_variant<T>(Name, u32, Name, &T) -> Ok
        serialize_seq(Option<usize>) -> SerializeSeq
        serialize_tuple(usize) -> SerializeTuple
        serialize_tuple_struct(Name, usize) -> SerializeTupleStruct
        serialize_tuple_variant(Name, u32, Name, usize) -> SerializeTupleVariant
        serialize_map(Option<usize>) -> SerializeMap
        serialize_struct(Name, usize) -> SerializeStruct
        serialize_struct_variant(Name, u32, Name, usize) -> SerializeStructVariant
    }
}
