//! A described field's bytes: an adaptive stream of one message, under what is left of the packed
//! message's limits. Only through this file does the packed format reach the adaptive one.

use alloc::vec::Vec;

use serde::Serialize;
use serde::de::{DeserializeSeed, IgnoredAny};

use crate::adaptive::{Decoder, Encoder};
use crate::{ErrorKind, Options, Result};

/// Returns the stream and its decoded size.
pub(super) fn encode<T: Serialize + ?Sized>(value: &T, options: Options) -> Result<(Vec<u8>, u64)> {
    let mut encoder = Encoder::with_options(options);
    Ok((encoder.encode(value)?, encoder.decoded_size()))
}

/// Returns what `seed` made of the stream, and the stream's decoded size. The outer error is for a
/// stream that is damaged or over a limit, whose size is unknown.
pub(super) fn decode<'de, T: DeserializeSeed<'de>>(
    seed: T,
    bytes: &[u8],
    options: Options,
) -> Result<(Result<T::Value>, u64)> {
    let mut decoder = Decoder::with_options(options);
    match decoder.decode_seed(seed, bytes) {
        Ok(value) => Ok((Ok(value), decoder.decoded_size())),
        // The type may ignore its error and go on to the next field, so the failed field must still
        // count against the limits.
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
