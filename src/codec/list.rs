//! Whole lists of integers.

use alloc::vec::Vec;

use super::{BitReader, BitWriter, Code, Integer};
use crate::Result;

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
    let mut writer = BitWriter::new(Vec::new());
    for &value in values {
        writer.write(code, value)?;
    }
    writer.finish()
}

/// Decodes what [`encode_list`] wrote.
///
/// # Errors
///
/// As [`BitReader::read`]. A list cut exactly between codewords reads as a shorter list.
pub fn decode_list<T: Integer>(code: Code, bytes: &[u8]) -> Result<Vec<T>> {
    let padding = bytes.last().map_or(0, |last| last.trailing_zeros().min(7));
    let end = bytes.len() as u64 * 8 - u64::from(padding);
    let mut reader = BitReader::new(bytes);
    let mut values = Vec::new();
    while reader.bit_offset() < end {
        values.push(reader.read(code)?);
    }
    Ok(values)
}
