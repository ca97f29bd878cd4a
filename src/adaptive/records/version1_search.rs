//! Tells a file's real headers from the headers of a file that is stored inside a version 1 record.
//!
//! Version 1 escapes nothing, so such a *nested* file appears verbatim, headers included. But a
//! nested file's blocks always stop before the end of the outer block that holds them. So a header
//! that might be nested is accepted only if intact blocks continue far enough after it. "After
//! damage" in docs/file-format.md has the rules.

use std::io::Read;

use super::cursor::{Cursor, Found};
use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, Version};
use super::input::Input;
use super::version1_frame::{PREFIX_LEN, has_first_length, parse_prefix};
use crate::Result;

/// A header found after damage might belong to a file stored inside a record. If the damaged
/// block's end is unknown, the header counts as real once this many bytes of intact blocks follow
/// it.
const LOOKAHEAD_LEN: u64 = 4 << 20;

/// Which of the headers found after damage must be tested, because they might belong to another
/// record file that is stored inside a version 1 record.
#[derive(Clone, Copy)]
enum Suspects {
    /// No header needs a test, because the damage is in a version 2 segment.
    None,
    /// Only version 1 headers need a test. This is used when the damaged segment's version is
    /// unknown.
    Version1,
    /// Headers before this offset need a test. It is where the damaged version 1 block should end.
    Before(u64),
    /// All headers need a test, because the damage is in a version 1 segment and hides where its
    /// blocks end.
    All,
}

pub(super) enum Verdict {
    Own,
    /// The header belongs to a file that is stored inside a record. The search continues from this
    /// offset.
    Nested(u64),
    NeedsMoreData,
}

pub(super) struct NestingTest {
    suspects: Suspects,
    /// The offset at which the damaged block's records start. A header before it cannot be part of
    /// a record, and so is real.
    records_start: u64,
    /// The offset of the damage, if the damaged bytes might be a version 1 header.
    /// [`Self::prepare`] finds out whether they are, and then sets this to `None`.
    lost_header: Option<u64>,
    /// A cursor that follows the blocks after the header that is being tested.
    lookahead: Option<Cursor>,
}

impl NestingTest {
    pub(super) fn new<R>(failed: &Cursor, fault: Fault, input: &Input<R>) -> Self {
        let records_start = failed.at + PREFIX_LEN;
        let suspects = match failed.version {
            None => Suspects::Version1,
            Some(Version::Two) => Suspects::None,
            Some(Version::One) => match parse_prefix(failed.checksum, input.bytes(failed.at)) {
                Some((len, _)) if !matches!(fault, Fault::LongBlock(_)) => {
                    Suspects::Before(records_start + len + CHECKSUM_LEN as u64)
                }
                _ => Suspects::All,
            },
        };
        Self {
            suspects,
            records_start,
            lost_header: (failed.version != Some(Version::One)).then_some(failed.block_start()),
            lookahead: None,
        }
    }

    /// Checks whether the damaged bytes were the header of a version 1 segment. If so, any later
    /// header might lie inside one of its records, and must be tested. Returns `false` if it needs
    /// more data to tell.
    pub(super) fn prepare(&mut self, input: &mut Input<impl Read>) -> Result<bool> {
        if let Some(header) = self.lost_header {
            match has_first_length(input, header)? {
                Some(true) => self.suspects = Suspects::All,
                None if !input.is_end_final => return Ok(false),
                _ => {}
            }
            self.lost_header = None;
        }
        Ok(true)
    }

    /// The offset at which the damaged version 1 block ends, if its length field is intact.
    pub(super) fn block_end(&self) -> Option<u64> {
        match self.suspects {
            Suspects::Before(end) => Some(end),
            _ => None,
        }
    }

    /// Decides whether the header at `at` is the file's own, or belongs to a file that is stored
    /// inside a record. It can be called again after an I/O error.
    pub(super) fn judge(
        &mut self,
        at: u64,
        version: Version,
        input: &mut Input<impl Read>,
    ) -> Result<Verdict> {
        let (goal, may_be_cut) = match (self.suspects, version) {
            _ if at < self.records_start => return Ok(Verdict::Own),
            (Suspects::None, _) | (Suspects::Version1, Version::Two) => return Ok(Verdict::Own),
            (Suspects::Before(end), _) => (end, false),
            _ => (at + LOOKAHEAD_LEN, true),
        };
        let cursor = self.lookahead.get_or_insert_with(|| Cursor::new(at));
        while cursor.at < goal {
            match cursor.advance(input)? {
                Found::Header | Found::Block(..) => {}
                Found::End => break,
                Found::Fault(Fault::Ended) if !input.is_end_final => {
                    return Ok(Verdict::NeedsMoreData);
                }
                Found::Fault(Fault::Interrupted) if may_be_cut => break,
                // The input ends inside a block, so accept the header as that of a truncated file.
                // But require `PREFIX_LEN` bytes of that block: fewer could just be the checksum of
                // an outer block that holds a nested file.
                Found::Fault(Fault::Ended)
                    if may_be_cut && input.end() >= cursor.at + PREFIX_LEN =>
                {
                    break;
                }
                Found::Fault(_) => {
                    let next = cursor.search_start().max(at + 1);
                    self.lookahead = None;
                    return Ok(Verdict::Nested(next));
                }
            }
        }
        Ok(Verdict::Own)
    }
}

/// Returns a cursor at `end`, where a damaged version 1 block ends. The cursor takes over that
/// block's stored checksum, so it can step over the segment's remaining blocks without looking for
/// headers inside them.
pub(super) fn cursor_after_block<R>(end: u64, input: &Input<R>) -> Cursor {
    let stored = input.bytes(end - CHECKSUM_LEN as u64).first_chunk();
    let mut cursor = Cursor::new(end);
    cursor.version = Some(Version::One);
    cursor.checksum = stored.copied().map_or(0, u32::from_le_bytes);
    cursor
}
