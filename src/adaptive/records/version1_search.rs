//! Tells a file's own headers from those of a file that is stored in a version 1 record.
//!
//! Version 1 escapes nothing, so such a nested file appears verbatim. But it ends before the block
//! around it does. So a header that may be nested counts only if a lookahead finds intact blocks
//! that lead far enough on from it. "After damage" in docs/file-format.md has the rules.

use std::io::Read;

use super::cursor::{Cursor, Found};
use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, Version};
use super::input::Input;
use super::version1_frame::{PREFIX_LEN, has_first_length, parse_prefix};
use crate::Result;

/// How far intact blocks must lead, where damage hides the end of the outer block.
const LOOKAHEAD_LEN: u64 = 4 << 20;

/// Which headers may be nested.
#[derive(Clone, Copy)]
enum Suspects {
    /// The damage is in version 2.
    None,
    /// Nothing shows the version of the damaged segment.
    Version1,
    /// The damage is in a version 1 block that should end at this offset.
    Before(u64),
    /// The damage is in version 1, and hides where its blocks end.
    All,
}

pub(super) enum Verdict {
    Own,
    /// The search goes on from this offset.
    Nested(u64),
    NeedsMoreData,
}

pub(super) struct NestingTest {
    suspects: Suspects,
    /// A header that starts before this is too early to lie in a record of the damaged block.
    records_start: u64,
    /// Where a damaged version 1 header could be, until `prepare` has looked.
    lost_header: Option<u64>,
    /// Follows the blocks after the header under test.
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

    /// Looks for a version 1 segment with a damaged header. Returns `false` if that needs more
    /// data.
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

    /// Judges the header at `at`. After a failure to read, it can be called again.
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
                // Fewer bytes than a prefix could be just the outer block's checksum.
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

/// A cursor after the damaged block that ends at `end`. Going on from the stored checksum lets it
/// step over the segment's other blocks, with any files that they hold.
pub(super) fn cursor_after_block<R>(end: u64, input: &Input<R>) -> Cursor {
    let stored = input.bytes(end - CHECKSUM_LEN as u64).first_chunk();
    let mut cursor = Cursor::new(end);
    cursor.version = Some(Version::One);
    cursor.checksum = stored.copied().map_or(0, u32::from_le_bytes);
    cursor
}
