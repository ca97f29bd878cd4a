//! Packed messages in a slice or a `Vec`.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::DEFAULTS;
use super::de::Decoder;
use super::ser::Encoder;
use crate::codec::{Counter, Output};
use crate::{Options, Result};

/// Encodes `value` in the packed format.
///
/// ```
/// assert_eq!(serde_elias::to_bytes(&("hi", true))?, [0x6c, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// If the decoder could not read the result: the type uses `flatten` or `skip_serializing_if`,
/// or the value exceeds a limit of [`Options`].
#[cfg(feature = "alloc")]
#[inline]
pub fn to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    DEFAULTS.to_bytes(value)
}

/// Encodes `value` at the end of `buffer`, to reuse its allocation. A failure appends nothing.
///
/// ```
/// let mut buffer = vec![0xff];
/// serde_elias::append_to_vec(&mut buffer, &("hi", true))?;
/// assert_eq!(buffer, [0xff, 0x6c, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[cfg(feature = "alloc")]
#[inline]
pub fn append_to_vec<T: Serialize + ?Sized>(buffer: &mut Vec<u8>, value: &T) -> Result<()> {
    DEFAULTS.append_to_vec(buffer, value)
}

/// Encodes `value` at the start of `buffer`, without allocating, and returns the part that it used.
///
/// A buffer of exactly [`serialized_size`] is enough, and a shorter one gives
/// [`ErrorKind::BufferFull`](crate::ErrorKind::BufferFull). In a longer one, up to eight bytes past
/// the message may be overwritten, with zeros or with a copy of some of its data. After a failure,
/// any part of the buffer may have been overwritten.
///
/// ```
/// let mut buffer = [0; 16];
/// assert_eq!(serde_elias::to_slice(&("hi", true), &mut buffer)?, [0x6c, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[inline]
pub fn to_slice<'a, T: Serialize + ?Sized>(
    value: &T,
    buffer: &'a mut [u8],
) -> Result<&'a mut [u8]> {
    DEFAULTS.to_slice(value, buffer)
}

/// How many bytes `value` encodes to. It needs no buffer.
///
/// ```
/// assert_eq!(serde_elias::serialized_size(&("hi", true))?, 3);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn serialized_size<T: Serialize + ?Sized>(value: &T) -> Result<u64> {
    DEFAULTS.serialized_size(value)
}

/// How many bits `value` encodes to, before padding. It needs no buffer.
///
/// ```
/// assert_eq!(serde_elias::serialized_bits(&("hi", true))?, 5 + 16 + 1);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn serialized_bits<T: Serialize + ?Sized>(value: &T) -> Result<u64> {
    DEFAULTS.serialized_bits(value)
}

/// Decodes one packed message that fills `bytes`. `&str` and `&[u8]` borrow from them.
///
/// One bit can stand for a whole element, so the value may take thousands of times the input's
/// length in memory. For input from strangers, call this on [`Options::untrusted`].
///
/// ```
/// let (text, flag): (&str, bool) = serde_elias::from_bytes(&[0x6c, b'h', b'i'])?;
/// assert_eq!((text, flag), ("hi", true));
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// If `bytes` are not exactly one valid `T` within the limits of [`Options`], or `T` needs a
/// format that describes itself.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    DEFAULTS.from_bytes(bytes)
}

/// Decodes the packed message at the start of `bytes`, and returns it with the bytes after it.
///
/// It may take as much memory as [`from_bytes`]. For input from strangers, call it on
/// [`Options::untrusted`].
///
/// ```
/// let (text, rest) = serde_elias::take_from_bytes::<&str>(&[0x68, b'h', b'i', 0xff])?;
/// assert_eq!((text, rest), ("hi", &[0xff][..]));
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[inline]
pub fn take_from_bytes<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    DEFAULTS.take_from_bytes(bytes)
}

/// The packed format under these limits.
impl Options {
    /// As [`to_bytes`].
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn to_bytes<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        self.encode(Vec::new(), value)
    }

    /// As [`append_to_vec`].
    #[cfg(feature = "alloc")]
    pub fn append_to_vec<T: Serialize + ?Sized>(
        &self,
        buffer: &mut Vec<u8>,
        value: &T,
    ) -> Result<()> {
        let mut loan = Loan {
            keep: buffer.len(),
            encoder: Some(Encoder::new(core::mem::take(buffer), *self, ())),
            buffer,
        };
        if let Some(encoder) = &mut loan.encoder {
            encoder.encode(value)?;
            loan.keep = usize::MAX;
        }
        Ok(())
    }

    /// As [`to_slice`].
    #[inline]
    pub fn to_slice<'a, T: Serialize + ?Sized>(
        &self,
        value: &T,
        buffer: &'a mut [u8],
    ) -> Result<&'a mut [u8]> {
        self.encode(buffer, value)
    }

    /// As [`serialized_size`].
    pub fn serialized_size<T: Serialize + ?Sized>(&self, value: &T) -> Result<u64> {
        Ok(self.serialized_bits(value)?.div_ceil(8))
    }

    /// As [`serialized_bits`].
    pub fn serialized_bits<T: Serialize + ?Sized>(&self, value: &T) -> Result<u64> {
        let mut encoder = Encoder::new(Counter, *self, ());
        encoder.encode(value)?;
        Ok(encoder.bit_len())
    }

    /// As [`from_bytes`].
    // Without inlining, the decoded value is copied once more. For a small value, that copy stalls
    // the processor until the stores that built the value are done.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn from_bytes<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        Decoder::of_slice(bytes, *self).decode_slice()
    }

    /// As [`take_from_bytes`].
    #[inline]
    pub fn take_from_bytes<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        let mut decoder = Decoder::of_slice(bytes, *self);
        let value = decoder.decode(PhantomData)?;
        Ok((value, decoder.reader.source.rest()))
    }

    #[inline]
    pub(super) fn encode<O: Output, T: Serialize + ?Sized>(
        &self,
        output: O,
        value: &T,
    ) -> Result<O> {
        let mut encoder = Encoder::new(output, *self, ());
        encoder.encode(value)?;
        encoder.finish()
    }
}

/// Lends the caller's vector to an encoder, and gives it back even if the value's `Serialize`
/// panics.
#[cfg(feature = "alloc")]
struct Loan<'a> {
    buffer: &'a mut Vec<u8>,
    encoder: Option<Encoder<Vec<u8>, ()>>,
    /// The length to which the vector is cut when it is given back.
    keep: usize,
}

#[cfg(feature = "alloc")]
impl Drop for Loan<'_> {
    #[inline]
    fn drop(&mut self) {
        // Finishing cannot fail on a vector.
        if let Some(Ok(bytes)) = self.encoder.take().map(Encoder::finish) {
            *self.buffer = bytes;
            self.buffer.truncate(self.keep);
        }
    }
}
