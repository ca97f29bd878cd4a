//! Reads the blocks of version 1: a 32-bit length, a check of that length, the records and a
//! checksum. Nothing is escaped. See "Version 1" in docs/file-format.md.

use std::{io::Read, vec::Vec};

use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, HEADER_LEN, Version, extend};
use super::input::Input;
use crate::Result;

/// The size of a block's *prefix*: a 4-byte length, and a 2-byte checksum of that length.
pub(super) const PREFIX_LEN: u64 = 6;

/// Parses the length that starts a block, and verifies the two check bytes after it. Returns the
/// length and the updated running checksum, or `None` if the bytes are too few or invalid.
pub(super) fn parse_prefix(checksum: u32, bytes: &[u8]) -> Option<(u64, u32)> {
    let &[a, b, c, d, e, f] = bytes.first_chunk()?;
    let len = u32::from_le_bytes([a, b, c, d]);
    let checksum = extend(checksum, &[a, b, c, d]);
    (len > 0 && checksum as u16 == u16::from_le_bytes([e, f])).then_some((len.into(), checksum))
}

/// Whether a valid version 1 block length, with its check bytes, follows the header at `at`. That
/// identifies version 1 even if the header itself is damaged. `None` means that the stream ends too
/// soon to tell.
pub(super) fn has_first_length(input: &mut Input<impl Read>, at: u64) -> Result<Option<bool>> {
    let (prefix, checksum) = (at + HEADER_LEN, Version::One.first_checksum());
    let is_whole = input.reaches(prefix + PREFIX_LEN)?;
    Ok(is_whole.then(|| parse_prefix(checksum, input.bytes(prefix)).is_some()))
}

/// Appends the records of the block at `at` to `output`. Returns the block's length in the file and
/// its checksum, or the `Fault` if the block is bad. An outer `Err` is an I/O error.
pub(super) fn read_block(
    input: &mut Input<impl Read>,
    at: u64,
    checksum: u32,
    output: &mut Vec<u8>,
) -> Result<Result<(u64, u32), Fault>> {
    let start = at + PREFIX_LEN;
    if !input.reaches(start)? {
        return Ok(Err(Fault::Ended));
    }
    let Some((len, checksum)) = parse_prefix(checksum, input.bytes(at)) else {
        return Ok(Err(Fault::Mismatch));
    };
    if len > input.longest_block {
        return Ok(Err(Fault::LongBlock(len)));
    }
    let end = start + len + CHECKSUM_LEN as u64;
    if !input.reaches(end)? {
        return Ok(Err(Fault::Ended));
    }
    // A hostile file can hold many long, overlapping blocks, and checksumming them all would take
    // quadratic time. So once the failed blocks total over four times the file so far, treat this
    // block as damaged without checking it.
    if input.summed_in_vain / 4 > end {
        return Ok(Err(Fault::Mismatch));
    }
    let (records, rest) = input.bytes(start).split_at(len as usize);
    let checksum = extend(checksum, records);
    if !rest.starts_with(&checksum.to_le_bytes()) {
        input.summed_in_vain += len;
        return Ok(Err(Fault::Mismatch));
    }
    output.extend_from_slice(records);
    Ok(Ok((end - at, checksum)))
}
