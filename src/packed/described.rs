//! The bytes of a field under the `described` adapter. They are a stream in the adaptive format
//! that holds one message, and they count against the limits of the packed message around them.
//! Only through this file does the packed format reach the adaptive one.

use alloc::vec::Vec;

use serde::Serialize;
use serde::de::{DeserializeSeed, IgnoredAny};

use crate::adaptive::{Decoder, Encoder};
use crate::{ErrorKind, Options, Result};

/// Encodes `value` as an adaptive stream. Returns its bytes, and how much it counts against
/// `max_decoded_bytes`.
pub(super) fn encode<T: Serialize + ?Sized>(value: &T, options: Options) -> Result<(Vec<u8>, u64)> {
    let mut encoder = Encoder::with_options(options);
    Ok((encoder.encode(value)?, encoder.decoded_size()))
}

/// Decodes the adaptive stream in `bytes`. Returns the result of `seed`, and how much the stream
/// counts against `max_decoded_bytes`. The outer `Result` fails if that amount is unknown, because
/// the stream is damaged or over a limit.
pub(super) fn decode<'de, T: DeserializeSeed<'de>>(
    seed: T,
    bytes: &[u8],
    options: Options,
) -> Result<(Result<T::Value>, u64)> {
    let mut decoder = Decoder::with_options(options);
    match decoder.decode_seed(seed, bytes) {
        Ok(value) => Ok((Ok(value), decoder.decoded_size())),
        // Decoding failed, but the enclosing type may ignore the error and go on to its next field.
        // So measure this field, which must still count against the limits.
        Err(error) => match measure(bytes, options) {
            Some(size) if error.kind() != ErrorKind::DecodedSizeLimit => Ok((Err(error), size)),
            _ => Err(error),
        },
    }
}

#[cold]
fn measure(bytes: &[u8], options: Options) -> Option<u64> {
    let mut decoder = Decoder::with_options(options);
    decoder.decode::<IgnoredAny>(bytes).ok()?;
    Some(decoder.decoded_size())
}
