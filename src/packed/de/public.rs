//! The public deserializer.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Visitor};

use super::Decoder;
#[cfg(feature = "std")]
use crate::codec::{Exact, StreamSource};
use crate::codec::{SliceSource, Source};
use crate::{Error, Options, Result};

/// Reads one packed message, for a [`DeserializeSeed`](de::DeserializeSeed) or other code that
/// drives serde itself. Most code wants `from_bytes`.
///
/// Under the default limits, a value may take thousands of times the input's length in memory. For
/// input from strangers, give it [`Options::untrusted`].
///
/// After a failure that leaves part of a value unread, every later call fails too.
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
            decoder: Decoder::of_slice(bytes, options),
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
            self.decoder.check_fault()?;
            let outcome = self.decoder.root().$method($($arg,)* visitor);
            let value = outcome.map_err(|error| self.decoder.report(error))?;
            self.decoder.check_fault().map(|()| value)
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
