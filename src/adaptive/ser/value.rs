//! Maps serde's data model to the format's types (`Kind`), much as serde_json maps it to JSON. One
//! difference is that `Some(None)` stays distinct from `None`. See "Values" in docs/adaptive.md.

use core::fmt::Display;

use serde::{Serialize, ser};

use super::list::List;
use super::map::{Map, Struct, Variant};
use super::writer::Writer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Kind, SlotId};
use crate::scaled::Width;
use crate::std_types::JSON_NUMBER;
use crate::{Error, Result};

/// Writes one value. `slot` is the part of the model that predicts the values at this path.
pub struct ValueSerializer<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    pub(super) slot: SlotId,
    pub(super) depth: Depth,
    /// How many `Some`s are around the value.
    pub(super) somes: u32,
}

impl<'w, 'a> ValueSerializer<'w, 'a> {
    #[inline]
    pub fn new(writer: &'w mut Writer<'a>, slot: SlotId, depth: Depth) -> Self {
        Self {
            writer,
            slot,
            depth,
            somes: 0,
        }
    }
}

macro_rules! small_integers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.writer.integer(self.slot, value.into())
        }
    )*};
}

macro_rules! large_integers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            match i64::try_from(value) {
                Ok(value) => self.writer.integer(self.slot, value),
                Err(_) => self.writer.large_integer(self.slot, value as u128, value < 1),
            }
        }
    )*};
}

impl<'w, 'a> ser::Serializer for ValueSerializer<'w, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = List<'w, 'a>;
    type SerializeTuple = List<'w, 'a>;
    type SerializeTupleStruct = List<'w, 'a>;
    type SerializeTupleVariant = Variant<List<'w, 'a>>;
    type SerializeMap = Map<'w, 'a>;
    type SerializeStruct = Struct<'w, 'a>;
    type SerializeStructVariant = Variant<Struct<'w, 'a>>;

    small_integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
    }

    large_integers! {
        serialize_u64(u64) serialize_u128(u128) serialize_i128(i128)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.writer.bool(self.slot, value)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.writer
            .float(self.slot, Width::Single, value.to_bits().into())
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.writer.float(self.slot, Width::Double, value.to_bits())
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.writer.string(self.slot, Kind::Text, value.as_bytes())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.writer.with_displayed(&value, |writer, text| {
            writer.string(self.slot, Kind::Text, text.as_bytes())
        })
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.writer.string(self.slot, Kind::Bytes, value)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.writer.null(self.slot, self.somes)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        (self.depth, self.somes) = (self.depth.wrapped()?, self.somes + 1);
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.writer.null(self.slot, self.somes)
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.writer.null(self.slot, self.somes)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        self.depth = self.depth.wrapped()?;
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut map = Struct::new(self)?;
        ser::SerializeStruct::serialize_field(&mut map, variant, value)?;
        ser::SerializeStruct::end(map)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<List<'w, 'a>> {
        List::new(
            self,
            len.map_or(Kind::OpenSequence, |_| Kind::Sequence),
            len,
        )
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<List<'w, 'a>> {
        List::new(self, Kind::Tuple, Some(len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<List<'w, 'a>> {
        self.serialize_tuple(len)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Variant<List<'w, 'a>>> {
        Variant::new(self, variant, |contents| contents.serialize_tuple(len))
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Map<'w, 'a>> {
        Map::new(self)
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Struct<'w, 'a>> {
        if name == JSON_NUMBER && len == 1 {
            return Ok(Struct::json_number(self));
        }
        Struct::new(self)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Variant<Struct<'w, 'a>>> {
        Variant::new(self, variant, Struct::new)
    }
}
