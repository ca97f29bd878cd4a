//! How each type of serde's data model is read.

use serde::de::{self, Visitor};

use super::variant::Enum;
use super::{Decoder, byte_list, parts, sequence};
use crate::codec::{Code, Integer, Reader, Source, Taken, as_text};
use crate::packed::nesting::Nesting;
use crate::packed::{INDEX, INT};
use crate::std_types::is_byte_visitor;
use crate::{Error, ErrorKind, Result};

/// The deserializer for one value of the message.
pub(super) struct ValueDeserializer<'a, S> {
    pub(super) decoder: &'a mut Decoder<S>,
    pub(super) nesting: Nesting,
}

impl<'a, 'de, S: Source<'de>> ValueDeserializer<'a, S> {
    #[inline]
    pub(super) fn new(decoder: &'a mut Decoder<S>, nesting: Nesting) -> Self {
        Self { decoder, nesting }
    }

    #[inline]
    pub(super) fn is_announced(&self) -> bool {
        self.nesting.is_announced()
    }

    /// Notes that `Deserialize` has called this deserializer, so that the value no longer counts as
    /// left unread. Returns the decoder to read the value with.
    #[inline]
    pub(super) fn accept(self) -> &'a mut Decoder<S> {
        self.decoder.is_offering = false;
        self.decoder
    }

    /// Enters a container.
    #[inline]
    pub(super) fn deeper(self) -> Result<Self> {
        let (nesting, decoder) = (self.nesting.deeper(), self.accept());
        let nesting = nesting.map_err(|error| decoder.lost(error))?;
        Ok(Self::new(decoder, nesting))
    }

    /// Makes the deserializer for one field, element, key or value of the container that `self` has
    /// entered. If reading it fails, the error must go through [`Self::part_failed`].
    #[inline]
    pub(super) fn offer(&mut self, is_element: bool) -> ValueDeserializer<'_, S> {
        self.decoder.is_offering = true;
        ValueDeserializer::new(self.decoder, self.nesting.for_element(is_element))
    }

    #[inline]
    pub(super) fn part_failed(&mut self, error: Error) -> Error {
        self.decoder.lost_if_offering(error, self.is_announced())
    }

    /// Enters an option, a newtype or a variant, and calls `read` on the one value inside.
    #[inline]
    pub(super) fn content<T>(
        self,
        is_element: bool,
        read: impl FnOnce(ValueDeserializer<'_, S>) -> Result<T>,
    ) -> Result<T> {
        let mut container = self.deeper()?;
        let content = read(container.offer(is_element));
        content.map_err(|error| container.part_failed(error))
    }

    /// Reads a float's bits. That can fail only if the input fails or ends.
    #[inline]
    fn bits<T>(self, read: impl FnOnce(&mut Reader<S>) -> Result<T>) -> Result<T> {
        let (is_announced, decoder) = (self.is_announced(), self.accept());
        read(&mut decoder.reader).map_err(|error| decoder.not_begun(error, is_announced))
    }

    #[inline]
    fn number<T: Integer>(self, code: Code) -> Result<T> {
        let is_announced = self.is_announced();
        self.accept().read_number(code, is_announced)
    }

    /// Notes that a length or a `Some` has said that this value follows, so that it is an error for
    /// the message to end before it.
    #[inline]
    pub(super) fn announced(self) -> Self {
        Self::new(self.decoder, self.nesting.announced(true))
    }

    /// Reads the next `len` bytes, which are byte-aligned, and passes them to `visit`.
    #[inline]
    pub(super) fn whole_bytes<T>(
        self,
        len: usize,
        visit: impl FnOnce(Taken<'de, '_>) -> Result<T>,
    ) -> Result<T> {
        let (is_announced, decoder) = (self.is_announced(), self.accept());
        let value = match decoder.reader.read_bytes(len) {
            Ok(bytes) => visit(bytes),
            Err(error) => return Err(decoder.not_begun(error, is_announced)),
        };
        decoder.reader.refill();
        value
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident;)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.number(INT)?)
        }
    )*};
}

macro_rules! refused {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
            let error = Error::new(ErrorKind::NotSelfDescribing);
            Err(self.decoder.not_begun(error, self.is_announced()))
        }
    )*};
}

impl<'de, S: Source<'de>> de::Deserializer<'de> for ValueDeserializer<'_, S> {
    type Error = Error;

    #[inline]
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

    #[inline]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_announced = self.is_announced();
        visitor.visit_u8(if self.nesting.is_element() {
            self.accept().read_byte(is_announced)? as u8
        } else {
            self.number(INT)?
        })
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_announced = self.is_announced();
        visitor.visit_bool(self.accept().read_bit(is_announced)?)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(f32::from_bits(self.bits(|reader| reader.take(32))? as u32))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(f64::from_bits(self.bits(Reader::take_64)?))
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let scalar = self.number(INDEX);
        let scalar =
            scalar.map_err(|error| error.rekind(ErrorKind::OutOfRange, ErrorKind::InvalidChar))?;
        visitor
            .visit_char(char::from_u32(scalar).ok_or_else(|| Error::new(ErrorKind::InvalidChar))?)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len(self.is_announced())?;
        self.announced().whole_bytes(len, |bytes| match bytes {
            Taken::Borrowed(bytes) => visitor.visit_borrowed_str(as_text(bytes)?),
            Taken::Copied(bytes) => visitor.visit_str(as_text(bytes)?),
        })
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len(self.is_announced())?;
        self.announced().whole_bytes(len, |bytes| match bytes {
            Taken::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Taken::Copied(bytes) => visitor.visit_bytes(bytes),
        })
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.decoder.read_bit(self.is_announced())? {
            self.announced()
                .content(false, |content| visitor.visit_some(content))
        } else {
            self.accept();
            visitor.visit_none()
        }
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.accept();
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.accept();
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        let is_element = self.nesting.is_element();
        self.content(is_element, |content| {
            #[cfg(feature = "adaptive")]
            if _name == crate::markers::DESCRIBED {
                return visitor.visit_map(super::described::Entry::new(content));
            }
            visitor.visit_newtype_struct(content)
        })
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.decoder.read_seq_len(self.is_announced())? {
            Some(len) if is_byte_visitor::<V>() => {
                byte_list::visit(self.announced().deeper()?, len, visitor)
            }
            len => sequence::visit(self.announced().deeper()?, len, visitor),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if is_byte_visitor::<V>() {
            return byte_list::visit(self.deeper()?, len, visitor);
        }
        parts::visit_tuple::<_, _, true>(self.deeper()?, len, visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        parts::visit_tuple::<_, _, false>(self.deeper()?, len, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.decoder.read_len(self.is_announced())?;
        self.decoder.declare(len)?;
        parts::visit_map(self.deeper()?, len, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        parts::visit_struct(self.deeper()?, fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let index = self.decoder.read_variant(self.is_announced())?;
        // The message may end before the variant's contents, since the variant may have had none in
        // the version of the type that wrote it.
        self.nesting = self.nesting.announced(false);
        let variant = visitor.visit_enum(Enum::new(self.offer(false), index, variants));
        variant.map_err(|error| self.decoder.lost_if_unfinished(error))
    }
}
