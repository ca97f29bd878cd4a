//! Decoding: the state of one message, and the public deserializer.

mod access;
mod byte_run;
mod value;

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Visitor};

use super::nesting::Nesting;
use super::{INT, UNKNOWN_LENGTH, bytes_needed_for};
#[cfg(feature = "std")]
use crate::codec::{Exact, StreamSource};
use crate::codec::{Reader, SliceSource, Source};
use crate::std_types::is_standard_visitor;
use crate::{Error, ErrorKind, Options, Result};
use value::ValueDeserializer;

pub(super) struct Decoder<S> {
    pub(super) reader: Reader<S>,
    /// The lengths of all sequences and maps so far, added up.
    declared: u64,
    sequence: access::Progress,
    options: Options,
}

impl<'de, S: Source<'de>> Decoder<S> {
    #[inline]
    pub(super) fn new(source: S, options: Options) -> Self {
        let mut reader = Reader::new(source);
        reader.refill();
        Self {
            reader,
            declared: 0,
            sequence: access::Progress::default(),
            options,
        }
    }

    /// Reads a whole message, and leaves the source just past it.
    #[inline]
    pub(super) fn decode<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.decode_ending(seed, Self::finish)
    }

    /// Reads a whole message that is all of the input.
    #[inline]
    pub(super) fn decode_all<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.decode_ending(seed, Self::finish_input)
    }

    #[inline(always)]
    fn decode_ending<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
        finish: fn(&mut Self) -> Result<()>,
    ) -> Result<T::Value> {
        // The value stays in its `Result`. Unpacking and repacking it stalls on the stores.
        let outcome = seed.deserialize(self.root());
        match outcome {
            Ok(_) => finish(self)?,
            Err(error) => return Err(self.locate(error)),
        }
        outcome
    }

    #[inline]
    fn root(&mut self) -> ValueDeserializer<'_, S> {
        let nesting = Nesting::root(&self.options);
        ValueDeserializer::new(self, nesting)
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        error.at(self.reader.offset())
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.reader.finish().map_err(|error| self.locate(error))?;
        // Until now, what follows the message in the input could have paid for its elements.
        let declared = core::mem::take(&mut self.declared);
        if bytes_needed_for(declared, &self.options) > self.reader.offset() {
            return Err(self.locate(Error::new(ErrorKind::WorkLimit)));
        }
        Ok(())
    }

    #[inline]
    fn finish_input(&mut self) -> Result<()> {
        self.finish()?;
        let source = &self.reader.source;
        if source.offset() < source.known_len() {
            return Err(Error::new(ErrorKind::TrailingBytes).at(source.offset()));
        }
        Ok(())
    }

    /// Reads the length of a string.
    #[inline]
    fn read_len(&mut self) -> Result<usize> {
        let len = self.reader.read(INT);
        len.map_err(|error| error.rekind(ErrorKind::OutOfRange, ErrorKind::InvalidLength))
    }

    /// Reads the length of a sequence, which may be unknown.
    #[inline]
    fn read_seq_len(&mut self) -> Result<Option<usize>> {
        let len = self.reader.read::<i64>(INT);
        let len =
            len.map_err(|error| error.rekind(ErrorKind::OutOfRange, ErrorKind::InvalidLength))?;
        match usize::try_from(len) {
            Ok(len) => self.declare(len).map(Some),
            Err(_) if len == UNKNOWN_LENGTH => Ok(None),
            Err(_) => Err(Error::new(ErrorKind::InvalidLength)),
        }
    }

    #[inline]
    fn declare(&mut self, len: usize) -> Result<usize> {
        self.declared = self.declared.saturating_add(len as u64);
        if !self.input_covers_declared() {
            self.demand_declared()?;
        }
        Ok(len)
    }

    /// Whether the input is known to have a bit for every element declared so far.
    #[inline]
    fn input_covers_declared(&self) -> bool {
        self.declared / 8 < self.reader.source.known_len()
    }

    /// Where a collection's elements start, if they are all of one type and the source cares.
    #[inline(always)]
    fn start_of_uniform<V>(&self) -> u64 {
        if S::WANTS_PROMISES && is_standard_visitor::<V>() {
            self.reader.bit_offset()
        } else {
            u64::MAX
        }
    }

    /// Once one such element has taken a bit, so will each that remains. A stream that cannot
    /// take bytes back may read that far ahead.
    #[inline(always)]
    fn promise_elements(&mut self, start: u64, remaining: usize) {
        if S::WANTS_PROMISES && self.reader.bit_offset() > start {
            let end = self.reader.bit_offset().saturating_add(remaining as u64);
            self.reader.source.promise(end / 8);
        }
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits.
    #[inline]
    fn hint(&self, remaining: usize) -> Option<usize> {
        self.input_covers_declared().then_some(remaining)
    }

    /// A valid message is long enough for its elements, so a stream may be read that far ahead.
    #[cold]
    #[inline]
    fn demand_declared(&mut self) -> Result<()> {
        let needed = bytes_needed_for(self.declared, &self.options);
        let source = &mut self.reader.source;
        if needed > source.known_len() {
            source.demand(needed)?;
        }
        if needed > source.known_len() {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        Ok(())
    }
}

/// Reads one packed message, for a [`DeserializeSeed`] or other code that drives serde itself.
/// Most code wants `from_bytes`.
///
/// ```
/// use serde::Deserialize;
///
/// let mut deserializer = serde_elias::Deserializer::from_bytes(&[0x6c, b'h', b'i']);
/// assert_eq!(<&str>::deserialize(&mut deserializer)?, "hi");
/// assert!(bool::deserialize(&mut deserializer)?);
/// deserializer.finish()?;
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub struct Deserializer<'de, S = SliceSource<'de>> {
    decoder: Decoder<S>,
    input: PhantomData<&'de [u8]>,
}

impl<'de> Deserializer<'de> {
    /// Reads from a slice under the default limits.
    pub fn from_bytes(bytes: &'de [u8]) -> Self {
        Self::from_bytes_with_options(bytes, Options::new())
    }

    /// Reads from a slice under the given limits.
    pub fn from_bytes_with_options(bytes: &'de [u8], options: Options) -> Self {
        Self {
            decoder: Decoder::new(SliceSource::new(bytes), options),
            input: PhantomData,
        }
    }

    /// Ends the message, and returns the bytes that follow it.
    pub fn into_rest(mut self) -> Result<&'de [u8]> {
        self.decoder.finish()?;
        Ok(self.decoder.reader.source.rest())
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Deserializer<'_, StreamSource<Exact<R>>> {
    /// Reads from a stream under the default limits, and takes no byte past the message.
    pub fn from_reader(reader: R) -> Self {
        Self::from_reader_with_options(reader, Options::new())
    }

    /// Reads from a stream under the given limits, and takes no byte past the message.
    pub fn from_reader_with_options(reader: R, options: Options) -> Self {
        Self {
            decoder: Decoder::new(
                StreamSource::new(Exact(reader), options.max_message_bytes),
                options,
            ),
            input: PhantomData,
        }
    }
}

impl<'de, S: Source<'de>> Deserializer<'de, S> {
    /// Ends the message: checks its padding, and that a slice holds nothing after it.
    pub fn finish(mut self) -> Result<()> {
        self.decoder.finish_input()
    }
}

impl<S> fmt::Debug for Deserializer<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").finish_non_exhaustive()
    }
}

macro_rules! forward_to_root {
    ($($method:ident($($arg:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($arg: $type,)* visitor: V) -> Result<V::Value> {
            let outcome = self.decoder.root().$method($($arg,)* visitor);
            outcome.map_err(|error| self.decoder.locate(error))
        }
    )*};
}

impl<'de, S: Source<'de>> de::Deserializer<'de> for &mut Deserializer<'de, S> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        false
    }

    forward_to_root! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier()
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}
