//! Serializes a map's key. A string key may become a *field*, whose name the model remembers. Any
//! other key is written as an ordinary value.

use core::fmt::Display;

use serde::{Serialize, Serializer};

use super::value::ValueSerializer;
use super::writer::Writer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::Key;
use crate::{Error, Result};

pub(super) struct KeySerializer<'w, 'a> {
    writer: &'w mut Writer<'a>,
    entry: &'w mut Key,
    depth: Depth,
    /// How many `Some`s are around the key.
    somes: u32,
}

impl<'w, 'a> KeySerializer<'w, 'a> {
    #[inline]
    pub(super) fn new(writer: &'w mut Writer<'a>, entry: &'w mut Key, depth: Depth) -> Self {
        Self {
            writer,
            entry,
            depth,
            somes: 0,
        }
    }

    fn into_value(self) -> Result<ValueSerializer<'w, 'a>> {
        Ok(ValueSerializer {
            slot: self.writer.other_key(self.entry)?,
            writer: self.writer,
            depth: self.depth,
            somes: self.somes,
        })
    }
}

macro_rules! as_values {
    ($($method:ident($($argument:ident: $type:ty),*) -> $output:ident)*) => {$(
        fn $method(self, $($argument: $type),*) -> Result<Self::$output> {
            self.into_value()?.$method($($argument),*)
        }
    )*};
}

macro_rules! same_types_as_values {
    ($($name:ident)*) => {$(
        type $name = <ValueSerializer<'w, 'a> as Serializer>::$name;
    )*};
}

type Name = &'static str;

impl<'w, 'a> Serializer for KeySerializer<'w, 'a> {
    type Ok = ();
    type Error = Error;

    same_types_as_values! {
        SerializeSeq SerializeTuple SerializeTupleStruct SerializeTupleVariant
        SerializeMap SerializeStruct SerializeStructVariant
    }

    #[inline]
    fn serialize_str(self, key: &str) -> Result<()> {
        self.writer.text_key(self.entry, key)
    }

    fn serialize_char(self, key: char) -> Result<()> {
        self.serialize_str(key.encode_utf8(&mut [0; 4]))
    }

    fn collect_str<T: Display + ?Sized>(self, key: &T) -> Result<()> {
        (self.writer).with_displayed(&key, |writer, text| writer.text_key(self.entry, text))
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<()> {
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, key: &T) -> Result<()> {
        (self.depth, self.somes) = (self.depth.wrapped()?, self.somes + 1);
        key.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(mut self, _: Name, key: &T) -> Result<()> {
        self.depth = self.depth.wrapped()?;
        key.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        contents: &T,
    ) -> Result<()> {
        (self.into_value()?).serialize_newtype_variant(name, index, variant, contents)
    }

    as_values! {
        serialize_bool(key: bool) -> Ok
        serialize_i8(key: i8) -> Ok
        serialize_i16(key: i16) -> Ok
        serialize_i32(key: i32) -> Ok
        serialize_i64(key: i64) -> Ok
        serialize_i128(key: i128) -> Ok
        serialize_u8(key: u8) -> Ok
        serialize_u16(key: u16) -> Ok
        serialize_u32(key: u32) -> Ok
        serialize_u64(key: u64) -> Ok
        serialize_u128(key: u128) -> Ok
        serialize_f32(key: f32) -> Ok
        serialize_f64(key: f64) -> Ok
        serialize_bytes(key: &[u8]) -> Ok
        serialize_none() -> Ok
        serialize_unit() -> Ok
        serialize_unit_struct(name: Name) -> Ok
        serialize_seq(len: Option<usize>) -> SerializeSeq
        serialize_tuple(len: usize) -> SerializeTuple
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeTupleVariant
        serialize_map(len: Option<usize>) -> SerializeMap
        serialize_struct(name: Name, len: usize) -> SerializeStruct
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeStructVariant
    }
}
