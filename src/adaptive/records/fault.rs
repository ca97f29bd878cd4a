//! What can be wrong with a header, a block or a record's length, and how each is worded.

use crate::{Error, ErrorKind};

#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Fault {
    /// The stream ends inside the header or block.
    Ended,
    /// Another header starts inside the header or block.
    Interrupted,
    /// A checksum, a length's check or an escape is wrong.
    Mismatch,
    /// The block has this many bytes, which is over the limit.
    TooLong(u64),
    UnknownVersion(u8),
    BareMessage,
    NoHeader,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let (kind, message) = match fault {
            Fault::Mismatch => return Self::new(ErrorKind::ChecksumMismatch),
            Fault::TooLong(len) => {
                let message = format_args!(
                    "a block of {len} bytes holds a record longer than `Options::max_message_bytes`"
                );
                return Self::detailed(ErrorKind::SizeLimit, message);
            }
            Fault::UnknownVersion(version) => {
                return Self::detailed(
                    ErrorKind::UnsupportedVersion,
                    format_args!(
                        "the file has adaptive format version {version}, and this release reads 1 and 2"
                    ),
                );
            }
            Fault::Ended => (ErrorKind::UnexpectedEnd, "the file ends inside a block"),
            Fault::Interrupted => (
                ErrorKind::ChecksumMismatch,
                "a block is cut short, and another segment follows it",
            ),
            Fault::BareMessage => (
                ErrorKind::InvalidHeader,
                "this is a bare message, which `adaptive::from_bytes` reads, and not a record file",
            ),
            Fault::NoHeader => (
                ErrorKind::InvalidHeader,
                "this is another format, or not the start of a record file",
            ),
        };
        Self::detailed(kind, format_args!("{message}"))
    }
}

pub(super) fn record_too_long(len: usize) -> Error {
    Error::detailed(
        ErrorKind::SizeLimit,
        format_args!("a record of {len} bytes is longer than `Options::max_message_bytes`"),
    )
}
