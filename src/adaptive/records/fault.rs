//! The errors in a file's framing (everything but the records themselves), with their messages.

use crate::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("the file ends inside a block")]
    Ended,
    #[error("a block is cut short, and another segment follows it")]
    Interrupted,
    /// A block's checksum is wrong, or a check byte of its length, or an escape sequence.
    #[error("{}", ErrorKind::ChecksumMismatch)]
    Mismatch,
    #[error("a segment follows a missing block, or is out of order")]
    BrokenLink,
    #[error("a block of {0} bytes holds a record longer than `Options::max_message_bytes`")]
    LongBlock(u64),
    #[error("a record of {0} bytes is longer than `Options::max_message_bytes`")]
    LongRecord(usize),
    #[error("the file has adaptive format version {0}, and this release reads 1 and 2")]
    UnknownVersion(u8),
    #[error("a record of version 1 holds a record file, so this file cannot be read in ranges")]
    NestedFile,
    #[error("this is a bare message, which `adaptive::from_bytes` reads, and not a record file")]
    BareMessage,
    #[error("this is another format, or not the start of a record file")]
    NoHeader,
    #[error("the file ends inside a damaged stretch")]
    EndedInDamage,
}

impl Fault {
    pub(super) fn error(self) -> Error {
        let kind = match self {
            Self::Ended | Self::EndedInDamage => ErrorKind::UnexpectedEnd,
            Self::Interrupted | Self::Mismatch | Self::BrokenLink => ErrorKind::ChecksumMismatch,
            Self::LongBlock(_) | Self::LongRecord(_) => ErrorKind::SizeLimit,
            Self::UnknownVersion(_) | Self::NestedFile => ErrorKind::UnsupportedVersion,
            Self::BareMessage | Self::NoHeader => ErrorKind::InvalidHeader,
        };
        Error::detailed(kind, format_args!("{self}"))
    }
}
