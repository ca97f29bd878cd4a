//! The framing around the records: a segment's header, and a block's length, checksums and escapes.
//!
//! Everything here but `FULL_BLOCK` is frozen by docs/file-format.md. A length is a LEB128 varint.
//! The escapes are byte stuffing, which keeps the header's first two bytes from occurring anywhere
//! else, so that a reader can resynchronize on them.
//!
//! The checksum continues from block to block, so it also reveals a block that is missing or out of
//! order. Each byte of a length has a check byte, so that a damaged length cannot make a reader
//! wait for data that never comes.

use core::ops::Range;
use std::vec::Vec;

use crc32fast::Hasher;

/// The first two bytes of every segment's header. In version 2, escaping keeps them from occurring
/// anywhere else.
pub(super) const MARK: [u8; 2] = [0xe1, 0x1b];
/// Byte stuffing: `e1 1b` is written as `e1 ESCAPE 00`, and `e1 ESCAPE` as `e1 ESCAPE 01`.
pub(super) const ESCAPE: u8 = 0x1c;
pub(super) const HEADER_LEN: u64 = 3;
pub(super) const CHECKSUM_LEN: usize = 4;
/// A writer ends a block once it has at least this many bytes. The last record may overshoot, so a
/// reader must accept this length plus the longest record.
pub(super) const FULL_BLOCK: usize = 1 << 15;
/// Each segment starts with a *link*: the checksum of the same writer's previous block, which
/// reveals a missing block. A writer's first segment has this value instead.
pub(super) const NO_LINK: u32 = 0;

const LINK_LEN: usize = 4;
const DIGIT_BITS: usize = 7;
const MORE_DIGITS: u8 = 1 << DIGIT_BITS;
const MOST_DIGITS: usize = 5;

#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Version {
    One = 1,
    Two = 2,
}

impl Version {
    pub(super) fn of_header(bytes: &[u8]) -> Option<Self> {
        let is_there = |version: &Self| bytes.starts_with(&version.header());
        [Self::One, Self::Two].into_iter().find(is_there)
    }

    pub(super) fn header(self) -> [u8; 3] {
        [MARK[0], MARK[1], self as u8]
    }

    pub(super) fn first_checksum(self) -> u32 {
        extend(0, &self.header())
    }
}

/// Continues the running checksum over `bytes`.
pub(super) fn extend(checksum: u32, bytes: &[u8]) -> u32 {
    let mut hasher = Hasher::new_with_initial(checksum);
    hasher.update(bytes);
    hasher.finalize()
}

/// The check byte that follows each byte of a block's length: the top byte of the running CRC. It
/// always changes if the CRC's last input byte changes, so a damaged length byte is always noticed.
fn check(checksum: u32) -> u8 {
    checksum.to_be_bytes()[0]
}

/// The result of parsing what precedes the records in a version 2 block: their length, and in a
/// segment's first block the `link`, which is the checksum of the writer's previous block.
pub(super) enum Prefix {
    /// More bytes are needed. The whole block has at least this many.
    Partial(usize),
    Damaged,
    Whole {
        link: Option<u32>,
        records: Range<u64>,
        checksum: u32,
    },
}

impl Prefix {
    pub(super) fn parse(block: &[u8], mut checksum: u32, is_first: bool) -> Self {
        let mut at = if is_first { LINK_LEN } else { 0 };
        let link = block.first_chunk().filter(|_| is_first);
        if let Some(link) = link {
            checksum = extend(checksum, link);
        }
        let mut len = 0;
        for index in 0..MOST_DIGITS {
            let Some(&[digit, stored]) = block.get(at..at + 2) else {
                return Self::Partial(at + 2 + CHECKSUM_LEN);
            };
            at += 2;
            checksum = extend(checksum, &[digit]);
            if stored != check(checksum) {
                break;
            }
            len |= u64::from(digit & !MORE_DIGITS) << (DIGIT_BITS * index);
            if digit < MORE_DIGITS {
                return Self::Whole {
                    link: link.copied().map(u32::from_le_bytes),
                    records: at as u64..at as u64 + len,
                    checksum,
                };
            }
        }
        Self::Damaged
    }
}

/// Writes the header and the blocks of one segment, in version 2 of the file format.
pub(super) struct Framer {
    checksum: u32,
    /// The checksum that ended the writer's previous segment, or `NO_LINK`. It goes at the start of
    /// this segment's first block, and is `None` from then on.
    link: Option<u32>,
    last_byte: u8,
    len: u64,
}

impl Framer {
    pub(super) fn start(link: u32, output: &mut Vec<u8>) -> Self {
        output.extend(Version::Two.header());
        Self {
            checksum: Version::Two.first_checksum(),
            link: Some(link),
            last_byte: Version::Two as u8,
            len: HEADER_LEN,
        }
    }

    /// The checksum of the latest block, with which the writer's next segment must start. `None` if
    /// this segment has no block yet.
    pub(super) fn next_link(&self) -> Option<u32> {
        self.link.is_none().then_some(self.checksum)
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// Appends a block to `output`. A block without records is the mark that the writer has
    /// finished.
    pub(super) fn block(&mut self, records: &[u8], output: &mut Vec<u8>) {
        let start = output.len();
        if let Some(link) = self.link.take() {
            self.put_summed(&link.to_le_bytes(), output);
        }
        let mut len = records.len();
        loop {
            let digit = len as u8 & !MORE_DIGITS;
            len >>= DIGIT_BITS;
            self.put_summed(&[digit | if len > 0 { MORE_DIGITS } else { 0 }], output);
            self.put(&[check(self.checksum)], output);
            if len == 0 {
                break;
            }
        }
        self.put_summed(records, output);
        self.put(&self.checksum.to_le_bytes(), output);
        self.len += (output.len() - start) as u64;
    }

    fn put_summed(&mut self, bytes: &[u8], output: &mut Vec<u8>) {
        self.checksum = extend(self.checksum, bytes);
        self.put(bytes, output);
    }

    fn put(&mut self, bytes: &[u8], output: &mut Vec<u8>) {
        for piece in bytes.split_inclusive(|&byte| byte == MARK[0]) {
            if self.last_byte == MARK[0] && (piece[0] == MARK[1] || piece[0] == ESCAPE) {
                output.extend([ESCAPE, piece[0] - MARK[1]]);
                output.extend_from_slice(&piece[1..]);
            } else {
                output.extend_from_slice(piece);
            }
            self.last_byte = piece[piece.len() - 1];
        }
    }
}
