//! Reads and checks one header or block at a time, in either version of the file format.

use core::ops::Range;
use std::{io::Read, vec::Vec};

use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, ESCAPE, HEADER_LEN, MARK, NO_LINK, Prefix, Version, extend};
use super::input::Input;
use super::version1_frame;
use crate::Result;

/// What [`Cursor::advance`] found.
pub(super) enum Found {
    Header,
    /// An intact block, and where its records lie in [`Cursor::block`]. The range is empty for the
    /// block that a writer adds when it finishes.
    ///
    /// A segment's first block also has a *link*: the checksum of the same writer's previous block,
    /// or `NO_LINK`.
    Block(Range<usize>, Option<u32>),
    /// The stream ends here.
    End,
    Fault(Fault),
}

/// An offset between two blocks of a file, with the state needed to read on from there. If
/// [`Self::advance`] meets damage or an I/O error, the cursor stays put, so the call can be
/// repeated.
#[derive(Default)]
pub(super) struct Cursor {
    pub(super) at: u64,
    /// The version of the current segment, or `None` outside a segment.
    pub(super) version: Option<Version>,
    /// Whether the segment's first block is next.
    pub(super) is_after_header: bool,
    /// The CRC-32 of the segment so far, which continues from block to block.
    pub(super) checksum: u32,
    /// The bytes of the latest block, with the byte stuffing removed. While a block is being read,
    /// this holds the part that has arrived.
    pub(super) block: Vec<u8>,
    /// How many of the file's bytes after `at` have been unescaped into `block`.
    scanned: u64,
}

impl Cursor {
    pub(super) fn new(at: u64) -> Self {
        Self {
            at,
            ..Self::default()
        }
    }

    /// Where the next block starts, counting the header as part of a segment's first block.
    pub(super) fn block_start(&self) -> u64 {
        self.at - if self.is_after_header { HEADER_LEN } else { 0 }
    }

    /// Where to start searching for the next header after damage: a few bytes before the cursor.
    ///
    /// The previous block may have lost its last bytes, and still passed its checksum because the
    /// next header happens to start with the same bytes. The cursor is then already inside that
    /// header.
    pub(super) fn search_start(&self) -> u64 {
        let overlap = HEADER_LEN - u64::from(self.is_after_header);
        self.at.saturating_sub(overlap)
    }

    pub(super) fn advance(&mut self, input: &mut Input<impl Read>) -> Result<Found> {
        if self.scanned == 0 {
            self.block.clear();
        }
        let found = match self.version {
            None => return self.header(input),
            Some(Version::One) => self.version1_block(input)?,
            Some(Version::Two) => self.version2_block(input)?,
        };
        let is_marked = input.bytes(self.at).starts_with(&MARK);
        match found {
            Found::Fault(Fault::Ended) if input.end() == self.at => Ok(Found::End),
            Found::Fault(Fault::Ended) if !input.is_end_final => Ok(found),
            // The bytes are not a valid block, but they start like a header. A block was tried
            // first because a version 1 block's length can look like a header.
            Found::Fault(_) if is_marked => self.header(input),
            _ => Ok(found),
        }
    }

    fn header(&mut self, input: &mut Input<impl Read>) -> Result<Found> {
        input.reaches(self.at + HEADER_LEN)?;
        let bytes = input.bytes(self.at);
        let Some(version) = Version::of_header(bytes) else {
            return Ok(Found::Fault(match *bytes {
                [] => return Ok(Found::End),
                [0xe1] | [0xe1, 0x1b] => Fault::Ended,
                [0xe1, 0xe1, ..] | [0xe1, 0x1b, 0xe1, ..] => Fault::Interrupted,
                [0xe1, 0x1b, version, ..] => Fault::UnknownVersion(version),
                [0xe1, 0x1a, ..] => Fault::BareMessage,
                _ => Fault::NoHeader,
            }));
        };
        self.pass(HEADER_LEN, version.first_checksum());
        (self.version, self.is_after_header) = (Some(version), true);
        Ok(Found::Header)
    }

    fn version1_block(&mut self, input: &mut Input<impl Read>) -> Result<Found> {
        let link = self.is_after_header.then_some(NO_LINK);
        match version1_frame::read_block(input, self.at, self.checksum, &mut self.block)? {
            Ok((len, checksum)) => self.pass(len, checksum),
            Err(fault) => return Ok(Found::Fault(fault)),
        }
        Ok(Found::Block(0..self.block.len(), link))
    }

    fn version2_block(&mut self, input: &mut Input<impl Read>) -> Result<Found> {
        let (link, records, checksum) = loop {
            let wanted = match Prefix::parse(&self.block, self.checksum, self.is_after_header) {
                Prefix::Partial(len) => len as u64,
                Prefix::Damaged => return Ok(Found::Fault(Fault::Mismatch)),
                Prefix::Whole {
                    link,
                    records,
                    checksum,
                } => {
                    let len = records.end - records.start;
                    if len > input.longest_block {
                        return Ok(Found::Fault(Fault::LongBlock(len)));
                    }
                    let whole = records.end + CHECKSUM_LEN as u64;
                    if self.block.len() as u64 == whole {
                        break (link, records.start as usize..records.end as usize, checksum);
                    }
                    whole
                }
            };
            if let Some(fault) = self.unescape(input, wanted - self.block.len() as u64)? {
                return Ok(Found::Fault(fault));
            }
        };
        let checksum = extend(checksum, &self.block[records.clone()]);
        if self.block[records.end..] != checksum.to_le_bytes() {
            return Ok(Found::Fault(Fault::Mismatch));
        }
        self.pass(self.scanned, checksum);
        if records.is_empty() {
            self.version = None;
        }
        Ok(Found::Block(records, link))
    }

    /// Appends 1 to `wanted` more bytes of input to `self.block`, with the byte stuffing removed.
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
        self.is_after_header = false;
        self.scanned = 0;
    }
}
