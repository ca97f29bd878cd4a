//! Tells a file's real headers from the headers of a file that is stored inside a version 1 record.
//!
//! Version 1 escapes nothing, so such a *nested* file appears verbatim. But it always ends before
//! the block that holds it. So a suspect header is accepted only if intact blocks continue far
//! enough after it. "After damage" in docs/file-format.md has the rules.

use std::io::Read;

use super::cursor::{Cursor, Found};
use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, Version};
use super::input::Input;
use super::version1_frame::{PREFIX_LEN, has_first_length, parse_prefix};
use crate::Result;

/// How far intact blocks must continue after a suspect header, if the damage hides where the outer
/// block ends.
const LOOKAHEAD_LEN: u64 = 4 << 20;

/// Which headers might belong to a nested file, and so must be tested.
#[derive(Clone, Copy)]
enum Suspects {
    /// No header: the damage is in a version 2 segment.
    None,
    /// Version 1 headers: the version of the damaged segment is unknown.
    Version1,
    /// Headers before this offset, where the damaged version 1 block should end.
    Before(u64),
    /// All headers: the damage is in version 1, and the ends of its blocks are unknown.
    All,
}

pub(super) enum Verdict {
    Own,
    /// The header is nested. The search continues from this offset.
    Nested(u64),
    NeedsMoreData,
}

pub(super) struct NestingTest {
    suspects: Suspects,
    /// Where the records of the damaged block start. A header before this offset cannot be nested
    /// in them.
    records_start: u64,
    /// The offset at which a damaged version 1 header might be. [`Self::prepare`] checks that, and
    /// clears this.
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

    /// Checks whether the damage is the header of a version 1 segment, which makes all later
    /// headers suspect. Returns `false` if it needs more data to tell.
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

    /// The end of the damaged version 1 block, if its length is intact.
    pub(super) fn block_end(&self) -> Option<u64> {
        match self.suspects {
            Suspects::Before(end) => Some(end),
            _ => None,
        }
    }

    /// Decides whether the header at `at` is real or nested. It can be called again after an I/O
    /// error.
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
                // The file seems to be cut inside a block. Require a whole prefix, since fewer
                // bytes could just be the checksum of the outer block.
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

/// A cursor just after the damaged block that ends at `end`. It continues from that block's stored
/// checksum, so it can skip the segment's remaining blocks, with any files nested in them.
pub(super) fn cursor_after_block<R>(end: u64, input: &Input<R>) -> Cursor {
    let stored = input.bytes(end - CHECKSUM_LEN as u64).first_chunk();
    let mut cursor = Cursor::new(end);
    cursor.version = Some(Version::One);
    cursor.checksum = stored.copied().map_or(0, u32::from_le_bytes);
    cursor
}
