//! The three bytes that start a stream. Two tell whether it holds messages, records or a
//! dictionary, and the third is the format's version.

use crate::{Error, ErrorKind, Result};

pub(super) type Header = [u8; 3];

/// The version that this release writes. It also reads every earlier version.
pub(super) const VERSION: u8 = 2;
pub(super) const MESSAGES: Header = [0xe1, 0x1a, VERSION];
pub(super) const RECORDS: Header = [0xe1, 0x1b, VERSION];
pub(super) const DICTIONARY: Header = [0xe1, 0x1c, VERSION];

/// Checks that `bytes` start a stream of the `expected` kind, and returns its version.
pub(super) fn version_of(expected: Header, bytes: &[u8]) -> Result<u8> {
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
    let first = if expected == DICTIONARY { 2 } else { 1 };
    let error = match bytes.first_chunk::<3>() {
        Some(&[.., version]) if is_kind(expected) && (first..=VERSION).contains(&version) => {
            return Ok(version);
        }
        Some([.., version]) if is_kind(expected) => Error::detailed(
            ErrorKind::UnsupportedVersion,
            format_args!(
                "the stream has adaptive format version {version}, and this release reads up to {VERSION}"
            ),
        ),
        None if is_kind(expected) => Error::new(ErrorKind::UnexpectedEnd),
        _ if is_kind(RECORDS) => {
            wrong("this is a record file, which `adaptive::RecordReader` reads")
        }
        _ if is_kind(MESSAGES) => {
            wrong("this is a bare message, which `adaptive::from_bytes` reads")
        }
        _ if is_kind(DICTIONARY) => {
            wrong("this is a dictionary, which `adaptive::Dictionary` reads")
        }
        _ => wrong("this is another format, or not the start of its stream"),
    };
    Err(error.at(0))
}
