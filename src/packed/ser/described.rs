//! A field under the `described` adapter.

use serde::{Serialize, ser};

use super::{Encoder, Probe};
use crate::codec::Output;
use crate::packed::nesting::Nesting;
use crate::packed::{INT, described};
use crate::{Error, Result};

pub(super) fn write<O: Output, P: Probe, T: Serialize + ?Sized>(
    encoder: &mut Encoder<O, P>,
    nesting: Nesting,
    value: &T,
) -> Result<()> {
    let options = encoder.budget.left_for_described(nesting);
    let start = encoder.bit_len().div_ceil(8);
    let (bytes, size) = described::encode(value, options).map_err(|error| error.after(start))?;
    encoder.budget.spend_described(size)?;
    encoder.writer.write_counted(INT, &bytes)
}

#[cold]
pub(super) fn wrapped() -> Error {
    ser::Error::custom("`serde_elias::described` cannot be written through a wrapped serializer")
}
