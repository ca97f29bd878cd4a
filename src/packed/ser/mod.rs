//! Encoding: the state of one message, and the public serializer.

mod compound;
mod display;
mod list;
mod probe;
mod value;

use core::fmt::{self, Display};

use serde::{Serialize, ser};

use super::nesting::Nesting;
use super::{INT, bytes_needed_for};
use crate::codec::{BitWriter, Output};
use crate::{Error, ErrorKind, Options, Result};
use compound::Compound;
use list::List;
pub(crate) use probe::Probe;
use value::ValueSerializer;

pub struct Encoder<O, P> {
    writer: BitWriter<O>,
    /// The lengths of all sequences and maps so far, added up.
    declared: u64,
    /// Where a `u8` goes while a [`List`] is gathering them.
    gathered: u8,
    options: Options,
    probe: P,
}

impl<O: Output, P: Probe> Encoder<O, P> {
    #[inline]
    pub(crate) fn new(output: O, options: Options, probe: P) -> Self {
        Self {
            writer: BitWriter::new(output),
            declared: 0,
            gathered: 0,
            options,
            probe,
        }
    }

    /// Writes a whole message.
    #[inline]
    pub(crate) fn encode<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let outcome = value.serialize(self.root());
        (outcome.and_then(|()| self.check_work())).map_err(|error| self.locate(error))
    }

    #[inline]
    pub(crate) fn bit_len(&self) -> u64 {
        self.writer.bit_len()
    }

    #[inline]
    pub(crate) fn finish(self) -> Result<O> {
        self.writer.finish()
    }

    #[inline]
    fn root(&mut self) -> ValueSerializer<'_, O, P> {
        let nesting = Nesting::root(&self.options);
        ValueSerializer::new(self, nesting)
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        error.at(self.bit_len().div_ceil(8))
    }

    /// Writes the length of a sequence or map.
    #[inline]
    fn declare(&mut self, len: usize) -> Result<()> {
        self.declared = self.declared.saturating_add(len as u64);
        // The exact check must wait for the end. This one spares a walk that could take years.
        const PAST_ANY_MEMORY: u64 = 1 << 36;
        if len as u64 >= PAST_ANY_MEMORY
            && bytes_needed_for(len as u64, &self.options) > self.options.max_message_bytes
        {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        self.writer.write(INT, len)
    }

    #[inline]
    fn check_work(&self) -> Result<()> {
        if bytes_needed_for(self.declared, &self.options) > self.bit_len().div_ceil(8) {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<P> Encoder<crate::codec::Counter, P> {
    pub(crate) fn into_probe(self) -> P {
        self.probe
    }
}

/// Writes one packed message, for code that drives serde itself. Most code wants `to_bytes`.
///
/// ```
/// use serde::Serialize;
///
/// let mut serializer = serde_elias::Serializer::new(Vec::new());
/// "hi".serialize(&mut serializer)?;
/// true.serialize(&mut serializer)?;
/// assert_eq!(serializer.finish()?, [0x6c, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub struct Serializer<O>(Encoder<O, ()>);

impl<O: Output> Serializer<O> {
    /// Writes to a `Vec<u8>` or a `&mut [u8]`, under the default limits.
    pub fn new(output: O) -> Self {
        Self::with_options(output, Options::new())
    }

    /// Writes to a `Vec<u8>` or a `&mut [u8]`, under the given limits.
    pub fn with_options(output: O, options: Options) -> Self {
        Self(Encoder::new(output, options, ()))
    }

    /// Ends the message and returns the output, cut to what was written.
    pub fn finish(self) -> Result<O> {
        self.0.check_work().map_err(|error| self.0.locate(error))?;
        self.0.finish()
    }
}

impl<O> fmt::Debug for Serializer<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").finish_non_exhaustive()
    }
}

macro_rules! forward_to_root {
    ($($method:ident $(<$generic:ident: $bound:ident>)? ($($arg:ident: $type:ty),*) -> $output:ty;)*) => {$(
        #[inline]
        fn $method $(<$generic: $bound + ?Sized>)? (self, $($arg: $type),*) -> Result<$output> {
            self.0.root().$method($($arg),*)
        }
    )*};
}

impl<'a, O: Output> ser::Serializer for &'a mut Serializer<O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = List<'a, O, ()>;
    type SerializeTuple = List<'a, O, ()>;
    type SerializeTupleStruct = Compound<'a, O, ()>;
    type SerializeTupleVariant = Compound<'a, O, ()>;
    type SerializeMap = Compound<'a, O, ()>;
    type SerializeStruct = Compound<'a, O, ()>;
    type SerializeStructVariant = Compound<'a, O, ()>;

    fn is_human_readable(&self) -> bool {
        false
    }

    forward_to_root! {
        serialize_bool(value: bool) -> ();
        serialize_i8(value: i8) -> ();
        serialize_i16(value: i16) -> ();
        serialize_i32(value: i32) -> ();
        serialize_i64(value: i64) -> ();
        serialize_i128(value: i128) -> ();
        serialize_u8(value: u8) -> ();
        serialize_u16(value: u16) -> ();
        serialize_u32(value: u32) -> ();
        serialize_u64(value: u64) -> ();
        serialize_u128(value: u128) -> ();
        serialize_f32(value: f32) -> ();
        serialize_f64(value: f64) -> ();
        serialize_char(value: char) -> ();
        serialize_str(value: &str) -> ();
        serialize_bytes(value: &[u8]) -> ();
        collect_str<T: Display>(value: &T) -> ();
        serialize_none() -> ();
        serialize_some<T: Serialize>(value: &T) -> ();
        serialize_unit() -> ();
        serialize_unit_struct(name: &'static str) -> ();
        serialize_newtype_struct<T: Serialize>(name: &'static str, value: &T) -> ();
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> ();
        serialize_newtype_variant<T: Serialize>(
            name: &'static str, index: u32, variant: &'static str, value: &T
        ) -> ();
        serialize_seq(len: Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(len: usize) -> Self::SerializeTuple;
        serialize_tuple_struct(name: &'static str, len: usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> Self::SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> Self::SerializeMap;
        serialize_struct(name: &'static str, len: usize) -> Self::SerializeStruct;
        serialize_struct_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> Self::SerializeStructVariant;
    }
}
