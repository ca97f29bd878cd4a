//! The three bytes that start a stream: two that name its kind, and the format's version.

use crate::{Error, ErrorKind, Result};

pub(super) type Header = [u8; 3];

const VERSION: u8 = 1;
pub(super) const MESSAGES: Header = [0xe1, 0x1a, VERSION];
pub(super) const RECORDS: Header = [0xe1, 0x1b, VERSION];

/// Checks the start of `bytes`, and returns the rest.
pub(super) fn strip(expected: Header, bytes: &[u8]) -> Result<&[u8]> {
    let is_kind = |header: Header| {
        bytes
            .iter()
            .zip(&header[..2])
            .all(|(found, byte)| found == byte)
    };
    let wrong = |hint: &str| {
        Error::detailed(
            ErrorKind::InvalidHeader,
            format_args!("{}: {hint}", ErrorKind::InvalidHeader),
        )
    };
    let error = match bytes.split_first_chunk::<3>() {
        Some((header, rest)) if *header == expected => return Ok(rest),
        Some(([.., version], _)) if is_kind(expected) => Error::detailed(
            ErrorKind::UnsupportedVersion,
            format_args!(
                "the stream has adaptive format version {version}, and this release reads {VERSION}"
            ),
        ),
        None if is_kind(expected) => Error::new(ErrorKind::UnexpectedEnd),
        _ if is_kind(RECORDS) => {
            wrong("this is a record file, which `adaptive::RecordReader` reads")
        }
        _ if is_kind(MESSAGES) => {
            wrong("this is a bare message, which `adaptive::from_bytes` reads")
        }
        _ => wrong("this is another format, or not the start of its stream"),
    };
    Err(error.at(0))
}
