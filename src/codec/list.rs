//! Whole lists of integers.

use alloc::vec::Vec;

use super::{BitWriter, Code, Integer, Reader, SliceSource};
use crate::Result;

/// Compiles `$body` once for each δ code, so that its loop does not ask which one it is.
macro_rules! with_constant_code {
    ($code:ident, $body:block) => {
        with_constant_code!($code, $body, Delta DeltaPlusOne DeltaZigzag)
    };
    ($code:ident, $body:block, $($variant:ident)*) => {
        match $code {
            $(Code::$variant => {
                let $code = Code::$variant;
                $body
            })*
            _ => $body,
        }
    };
}

/// Encodes `values` as one codeword after another.
///
/// No count is written: every codeword holds a one, so the padding cannot pass for a value.
///
/// ```
/// use serde_elias::codec::{Code, decode_list, encode_list};
///
/// let bytes = encode_list(Code::DeltaZigzag, &[0, -1, 1, 1000])?;
/// assert_eq!(bytes.len(), 4);
/// assert_eq!(decode_list::<i16>(Code::DeltaZigzag, &bytes)?, [0, -1, 1, 1000]);
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// As [`BitWriter::write`].
pub fn encode_list<T: Integer>(code: Code, values: &[T]) -> Result<Vec<u8>> {
    with_constant_code!(code, {
        let mut writer = BitWriter::new(Vec::new());
        let mut rest = values;
        loop {
            if code.is_delta() {
                rest = writer.write_while_easy(code, rest);
            }
            let [value, later @ ..] = rest else {
                return writer.finish();
            };
            writer.write(code, *value)?;
            rest = later;
        }
    })
}

/// Decodes what [`encode_list`] wrote.
///
/// # Errors
///
/// As [`BitReader::read`](super::BitReader::read). A list cut exactly between codewords reads as a shorter list.
pub fn decode_list<T: Integer>(code: Code, bytes: &[u8]) -> Result<Vec<T>> {
    let padding = bytes.last().map_or(0, |last| last.trailing_zeros().min(7));
    let end = bytes.len() as u64 * 8 - u64::from(padding);
    let mut reader = Reader::new(SliceSource::new(bytes));
    let mut values = Vec::new();
    with_constant_code!(code, {
        while reader.bit_offset() < end {
            let value = reader.read(code);
            values.push(value.map_err(|error| error.at(reader.offset()))?);
            reader.read_while_easy(code, &mut values);
        }
    });
    Ok(values)
}
