//! Steps over the headers and blocks of both versions, and checks them.

use core::ops::Range;
use std::{io::Read, vec::Vec};

use super::frame::{
    CHECKSUM_LEN, ESCAPE, HEADER_LEN, MARK, OLD_PREFIX_LEN, Prefix, Version, extend, old_prefix,
};
use super::input::Input;
use crate::{Error, ErrorKind, Result};

pub(super) enum Step {
    Header,
    /// The records lie in [`Cursor::block`]. There are none at the end of a finished run.
    Block {
        records: Range<usize>,
        link: Option<u32>,
    },
    /// The stream ends here.
    End,
    Fault(Fault),
}

#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Fault {
    /// The stream ends inside the header or block.
    Ended,
    /// Another header starts inside it.
    Interrupted,
    Mismatch,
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

/// What may be spent on a file's blocks, by all of its cursors.
pub(super) struct Budget {
    pub(super) longest_block: u64,
    /// The bytes of version 1 blocks that failed their checksum. Only forged ones overlap much.
    pub(super) wasted: u64,
}

/// A place between blocks. A step that finds a fault or fails to read leaves it there, and can be
/// tried again.
pub(super) struct Cursor {
    pub(super) at: u64,
    /// `None` outside a segment.
    pub(super) version: Option<Version>,
    /// Whether the segment has had no block.
    pub(super) is_fresh: bool,
    pub(super) checksum: u32,
    /// The last block, or as much of the next as has arrived, without its escapes.
    pub(super) block: Vec<u8>,
    /// How many bytes after `at` have gone into `block`.
    scanned: u64,
}

impl Cursor {
    pub(super) fn new(at: u64) -> Self {
        Self {
            at,
            version: None,
            is_fresh: false,
            checksum: 0,
            block: Vec::new(),
            scanned: 0,
        }
    }

    pub(super) fn step(
        &mut self,
        input: &mut Input<impl Read>,
        budget: &mut Budget,
    ) -> Result<Step> {
        if self.scanned == 0 {
            self.block.clear();
        }
        let step = match self.version {
            None => return self.header(input),
            Some(Version::One) => self.old_block(input, budget)?,
            Some(Version::Two) => self.new_block(input, budget)?,
        };
        let is_marked = input.bytes(self.at).starts_with(&MARK);
        match step {
            Step::Fault(Fault::Ended) if input.end() == self.at => Ok(Step::End),
            Step::Fault(Fault::Ended) if !input.is_end_final => Ok(step),
            // The block goes first, because a length in version 1 can look like a header.
            Step::Fault(_) if is_marked => self.header(input),
            _ => Ok(step),
        }
    }

    fn header(&mut self, input: &mut Input<impl Read>) -> Result<Step> {
        input.reaches(self.at + HEADER_LEN)?;
        let bytes = input.bytes(self.at);
        let Some(version) = Version::of_header(bytes) else {
            return Ok(Step::Fault(match *bytes {
                [] => return Ok(Step::End),
                [0xe1] | [0xe1, 0x1b] => Fault::Ended,
                [0xe1, 0xe1, ..] | [0xe1, 0x1b, 0xe1, ..] => Fault::Interrupted,
                [0xe1, 0x1b, version, ..] => Fault::UnknownVersion(version),
                [0xe1, 0x1a, ..] => Fault::BareMessage,
                _ => Fault::NoHeader,
            }));
        };
        self.pass(HEADER_LEN, version.first_checksum());
        (self.version, self.is_fresh) = (Some(version), true);
        Ok(Step::Header)
    }

    fn old_block(&mut self, input: &mut Input<impl Read>, budget: &mut Budget) -> Result<Step> {
        let start = self.at + OLD_PREFIX_LEN;
        if !input.reaches(start)? {
            return Ok(Step::Fault(Fault::Ended));
        }
        let Some((len, checksum)) = old_prefix(self.checksum, input.bytes(self.at)) else {
            return Ok(Step::Fault(Fault::Mismatch));
        };
        if len > budget.longest_block {
            return Ok(Step::Fault(Fault::TooLong(len)));
        }
        let end = start + len + CHECKSUM_LEN as u64;
        if !input.reaches(end)? {
            return Ok(Step::Fault(Fault::Ended));
        }
        if budget.wasted / 4 > end {
            return Ok(Step::Fault(Fault::Mismatch));
        }
        let (records, rest) = input.bytes(start).split_at(len as usize);
        let checksum = extend(checksum, records);
        if !rest.starts_with(&checksum.to_le_bytes()) {
            budget.wasted += len;
            return Ok(Step::Fault(Fault::Mismatch));
        }
        self.block.extend_from_slice(records);
        self.pass(end - self.at, checksum);
        Ok(Step::Block {
            records: 0..self.block.len(),
            link: None,
        })
    }

    fn new_block(&mut self, input: &mut Input<impl Read>, budget: &Budget) -> Result<Step> {
        let (link, records, checksum) = loop {
            let wanted = match Prefix::parse(&self.block, self.checksum, self.is_fresh) {
                Prefix::Partial(len) => len as u64,
                Prefix::Damaged => return Ok(Step::Fault(Fault::Mismatch)),
                Prefix::Whole {
                    link,
                    records,
                    checksum,
                } => {
                    let len = records.end - records.start;
                    if len > budget.longest_block {
                        return Ok(Step::Fault(Fault::TooLong(len)));
                    }
                    let whole = records.end + CHECKSUM_LEN as u64;
                    if self.block.len() as u64 == whole {
                        break (link, records.start as usize..records.end as usize, checksum);
                    }
                    whole
                }
            };
            if let Some(fault) = self.unescape(input, wanted - self.block.len() as u64)? {
                return Ok(Step::Fault(fault));
            }
        };
        let checksum = extend(checksum, &self.block[records.clone()]);
        if self.block[records.end..] != checksum.to_le_bytes() {
            return Ok(Step::Fault(Fault::Mismatch));
        }
        self.pass(self.scanned, checksum);
        if records.is_empty() {
            self.version = None;
        }
        Ok(Step::Block { records, link })
    }

    /// Adds to the block at least one byte, and at most `wanted`.
    fn unescape(&mut self, input: &mut Input<impl Read>, wanted: u64) -> Result<Option<Fault>> {
        let at = self.at + self.scanned;
        if input.end() == at && !input.read_some(wanted)? {
            return Ok(Some(Fault::Ended));
        }
        match input.bytes(at - 1)[..2] {
            [0xe1, 0x1b] => return Ok(Some(Fault::Interrupted)),
            [0xe1, ESCAPE] => {
                if !input.reaches(at + 2)? {
                    return Ok(Some(Fault::Ended));
                }
                let which @ (0 | 1) = input.bytes(at)[1] else {
                    return Ok(Some(Fault::Mismatch));
                };
                self.block.push(MARK[1] + which);
                self.scanned += 2;
            }
            _ => {
                let bytes = input.bytes(at);
                let bytes = &bytes[..wanted.min(bytes.len() as u64) as usize];
                let is_special = |pair: &[u8]| matches!(pair, [0xe1, 0x1b | ESCAPE]);
                let plain = bytes.windows(2).position(is_special);
                let plain = plain.map_or(bytes.len(), |at| at + 1);
                self.block.extend_from_slice(&bytes[..plain]);
                self.scanned += plain as u64;
            }
        }
        Ok(None)
    }

    fn pass(&mut self, len: u64, checksum: u32) {
        self.at += len;
        self.checksum = checksum;
        self.is_fresh = false;
        self.scanned = 0;
    }
}
