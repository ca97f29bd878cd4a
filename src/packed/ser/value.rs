//! How each type of serde's data model is written.

use core::fmt::Display;

use serde::{Serialize, ser};

use super::{Compound, Encoder, List, Probe, display};
use crate::codec::{Integer, Output};
use crate::error::Step;
use crate::packed::nesting::Nesting;
use crate::packed::{INDEX, INT, UNKNOWN_LENGTH};
use crate::{Error, ErrorKind, Result};

/// The serializer for one value of the message.
pub(super) struct ValueSerializer<'a, O, P> {
    encoder: &'a mut Encoder<O, P>,
    nesting: Nesting,
}

impl<'a, O: Output, P: Probe> ValueSerializer<'a, O, P> {
    #[inline]
    pub(super) fn new(encoder: &'a mut Encoder<O, P>, nesting: Nesting) -> Self {
        Self { encoder, nesting }
    }

    #[inline]
    fn integer<T: Integer>(self, value: T, wrapped: i128) -> Result<()> {
        let Encoder { writer, probe, .. } = self.encoder;
        let before = writer.bit_len();
        writer.write(INT, value)?;
        probe.integer(wrapped, 8 * size_of::<T>() as u32, before, writer.bit_len());
        Ok(())
    }

    #[inline]
    fn compound(self, len: Option<usize>) -> Result<Compound<'a, O, P>> {
        Ok(Compound::new(self.encoder, self.nesting.deeper()?, len))
    }

    #[inline]
    fn variant(self, index: u32, name: &'static str, len: usize) -> Result<Compound<'a, O, P>> {
        self.encoder.writer.write(INDEX, index)?;
        Ok(self.compound(Some(len))?.of_variant(name))
    }
}

macro_rules! integers {
    ($($method:ident($type:ty);)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.integer(value, value as i128)
        }
    )*};
}

impl<'a, O: Output, P: Probe> ser::Serializer for ValueSerializer<'a, O, P> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = List<'a, O, P>;
    type SerializeTuple = List<'a, O, P>;
    type SerializeTupleStruct = Compound<'a, O, P>;
    type SerializeTupleVariant = Compound<'a, O, P>;
    type SerializeMap = Compound<'a, O, P>;
    type SerializeStruct = Compound<'a, O, P>;
    type SerializeStructVariant = Compound<'a, O, P>;

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }

    integers! {
        serialize_i8(i8);
        serialize_i16(i16);
        serialize_i32(i32);
        serialize_i64(i64);
        serialize_i128(i128);
        serialize_u16(u16);
        serialize_u32(u32);
        serialize_u64(u64);
        serialize_u128(u128);
    }

    #[inline]
    fn serialize_u8(self, value: u8) -> Result<()> {
        if self.nesting.is_element() {
            self.encoder.probe.byte(value);
            self.encoder.writer.write_bytes(&[value])
        } else {
            self.integer(value, value.into())
        }
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.encoder.writer.write_bit(value)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.encoder.probe.float(value);
        self.encoder.writer.put(value.to_bits().into(), 32)
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.encoder.probe.float(value);
        self.encoder.writer.put_64(value.to_bits())
    }

    #[inline]
    fn serialize_char(self, value: char) -> Result<()> {
        self.encoder.writer.write(INDEX, u32::from(value))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.serialize_bytes(value.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.encoder.writer.write_counted(INT, value)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        display::write(&mut self.encoder.writer, format_args!("{value}"))
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.encoder.writer.write_bit(false)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.encoder.writer.write_bit(true)?;
        value.serialize(Self::new(self.encoder, self.nesting.deeper()?))
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.encoder.probe.newtype(name);
        let nesting = self.nesting.newtype()?;
        #[cfg(feature = "adaptive")]
        if name == crate::markers::DESCRIBED {
            // The `described` adapter passes an unsized `T`, so `&T` is wider than a plain pointer.
            // Testing that at compile time keeps the adaptive encoder from being compiled for the
            // content of every ordinary newtype.
            return if const { size_of::<&T>() > size_of::<&()>() } {
                super::described::write(self.encoder, nesting, value)
            } else {
                Err(super::described::wrapped())
            };
        }
        value.serialize(Self::new(self.encoder, nesting))
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, index: u32, _: &'static str) -> Result<()> {
        self.encoder.writer.write(INDEX, index)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        self.encoder.probe.newtype(name);
        self.encoder.writer.write(INDEX, index)?;
        (self.compound(Some(1))?).part(Step::Name(variant), false, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        self.encoder.probe.list(None, self.encoder.writer.bit_len());
        match len {
            Some(len) => self.encoder.declare(len)?,
            None => self.encoder.writer.write(INT, UNKNOWN_LENGTH)?,
        }
        Ok(List::new(self.compound(len)?))
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        let elements = elements.into_iter();
        let (least, most) = elements.size_hint();
        self.serialize_seq(most.filter(|&most| most == least))?
            .collect(elements)
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeTuple> {
        self.encoder
            .probe
            .list(Some(len), self.encoder.writer.bit_len());
        Ok(List::new(self.compound(Some(len))?))
    }

    #[inline]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleStruct> {
        self.compound(Some(len))
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.variant(index, variant, len)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        let len = len.ok_or_else(|| Error::new(ErrorKind::UnknownMapLength))?;
        self.encoder.declare(len)?;
        self.compound(Some(len))
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, len: usize) -> Result<Self::SerializeStruct> {
        self.compound(Some(len))
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.variant(index, variant, len)
    }
}
