//! The public serializer. Its caller can ignore an error or drop a container, so it checks that
//! each value was completed.

use core::fmt::{self, Display};

use serde::{Serialize, ser};

use super::{Compound, Encoder, List, ValueSerializer};
use crate::codec::Output;
use crate::{Error, Options, Result};

/// Writes one packed message, for code that drives serde itself. Most code wants `to_bytes`.
///
/// After a value fails or is left unfinished, every later call fails too.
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
pub struct Serializer<O> {
    encoder: Encoder<O, ()>,
    /// Whether every value that was begun has been completed.
    is_whole: bool,
}

impl<O: Output> Serializer<O> {
    /// Writes to a `Vec<u8>` or a `&mut [u8]`, under the default limits.
    pub fn new(output: O) -> Self {
        Self::with_options(output, Options::new())
    }

    /// Writes to a `Vec<u8>` or a `&mut [u8]`, under the given limits.
    pub fn with_options(output: O, options: Options) -> Self {
        Self {
            encoder: Encoder::new(output, options, ()),
            is_whole: true,
        }
    }

    /// Ends the message and returns the output, cut to what was written.
    pub fn finish(self) -> Result<O> {
        let outcome = self
            .check_whole()
            .and_then(|()| self.encoder.check_limits());
        outcome.map_err(|error| self.encoder.locate(error))?;
        self.encoder.finish()
    }

    #[inline]
    fn check_whole(&self) -> Result<()> {
        self.is_whole
            .then_some(())
            .ok_or_else(Error::ignored_failure)
    }

    /// Starts a top-level value by calling `write` with its serializer. `is_whole` stays false
    /// until the caller completes the value.
    #[inline]
    fn begin<'a, T>(
        &'a mut self,
        write: impl FnOnce(ValueSerializer<'a, O, ()>) -> Result<T>,
    ) -> Result<Begun<'a, T>> {
        self.check_whole()?;
        self.is_whole = false;
        Ok(Begun {
            rest: write(self.encoder.root())?,
            is_whole: &mut self.is_whole,
        })
    }
}

impl<O> fmt::Debug for Serializer<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").finish_non_exhaustive()
    }
}

/// A top-level value that is partly written. `rest` is the serializer for the remainder of it.
#[derive(Debug)]
pub struct Begun<'a, T> {
    rest: T,
    is_whole: &'a mut bool,
}

macro_rules! values {
    ($($method:ident $(<$generic:ident: $bound:ident>)? ($($arg:ident: $type:ty),*);)*) => {$(
        #[inline]
        fn $method $(<$generic: $bound + ?Sized>)? (self, $($arg: $type),*) -> Result<()> {
            self.begin(|root| root.$method($($arg),*)).map(|begun| *begun.is_whole = true)
        }
    )*};
}

macro_rules! containers {
    ($($method:ident($($arg:ident: $type:ty),*) -> $name:ident: $rest:ident;)*) => {$(
        type $name = Begun<'a, $rest<'a, O, ()>>;

        #[inline]
        fn $method(self, $($arg: $type),*) -> Result<Self::$name> {
            self.begin(|root| root.$method($($arg),*))
        }
    )*};
}

impl<'a, O: Output> ser::Serializer for &'a mut Serializer<O> {
    type Ok = ();
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        false
    }

    values! {
        serialize_bool(value: bool);
        serialize_i8(value: i8);
        serialize_i16(value: i16);
        serialize_i32(value: i32);
        serialize_i64(value: i64);
        serialize_i128(value: i128);
        serialize_u8(value: u8);
        serialize_u16(value: u16);
        serialize_u32(value: u32);
        serialize_u64(value: u64);
        serialize_u128(value: u128);
        serialize_f32(value: f32);
        serialize_f64(value: f64);
        serialize_char(value: char);
        serialize_str(value: &str);
        serialize_bytes(value: &[u8]);
        collect_str<T: Display>(value: &T);
        serialize_none();
        serialize_some<T: Serialize>(value: &T);
        serialize_unit();
        serialize_unit_struct(name: &'static str);
        serialize_newtype_struct<T: Serialize>(name: &'static str, value: &T);
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str);
        serialize_newtype_variant<T: Serialize>(
            name: &'static str, index: u32, variant: &'static str, value: &T
        );
    }

    containers! {
        serialize_seq(len: Option<usize>) -> SerializeSeq: List;
        serialize_tuple(len: usize) -> SerializeTuple: List;
        serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct: Compound;
        serialize_tuple_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> SerializeTupleVariant: Compound;
        serialize_map(len: Option<usize>) -> SerializeMap: Compound;
        serialize_struct(name: &'static str, len: usize) -> SerializeStruct: Compound;
        serialize_struct_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> SerializeStructVariant: Compound;
    }
}

macro_rules! parts {
    ($($trait:ident { $($method:ident $(<$generic:ident>)? ($($arg:ident: $type:ty),*))* })*) => {$(
        impl<C: ser::$trait<Ok = (), Error = Error>> ser::$trait for Begun<'_, C> {
            type Ok = ();
            type Error = Error;

            $(
                #[inline]
                fn $method $(<$generic: Serialize + ?Sized>)? (
                    &mut self, $($arg: $type),*
                ) -> Result<()> {
                    self.rest.$method($($arg),*)
                }
            )*

            #[inline]
            fn end(self) -> Result<()> {
                self.rest.end().map(|()| *self.is_whole = true)
            }
        }
    )*};
}

parts! {
    SerializeSeq { serialize_element<T>(value: &T) }
    SerializeTuple { serialize_element<T>(value: &T) }
    SerializeTupleStruct { serialize_field<T>(value: &T) }
    SerializeTupleVariant { serialize_field<T>(value: &T) }
    SerializeMap { serialize_key<T>(key: &T) serialize_value<T>(value: &T) }
    SerializeStruct {
        serialize_field<T>(name: &'static str, value: &T)
        skip_field(name: &'static str)
    }
    SerializeStructVariant {
        serialize_field<T>(name: &'static str, value: &T)
        skip_field(name: &'static str)
    }
}
