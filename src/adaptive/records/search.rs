//! Resynchronization: finds the next segment by scanning for its header.
//!
//! Version 2 escapes any bytes in a block that look like a header, so every header found is real.
//! Version 1 does not, and a record may contain a whole record file. `version1_search` tells such a
//! file's headers from real ones. See "After damage" in docs/file-format.md.

use core::ops::Range;
use std::io::Read;

use super::cursor::{Cursor, Found};
use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, HEADER_LEN, MARK, Version};
use super::input::Input;
use super::version1_search::{NestingTest, Verdict, cursor_after_block};
use crate::Result;

/// A search for the offset at which to resume after damage.
pub(super) struct Search {
    untried: Range<u64>,
    nesting: NestingTest,
}

impl Search {
    pub(super) fn new<R>(failed: &Cursor, fault: Fault, input: &Input<R>) -> Self {
        let nesting = NestingTest::new(failed, fault, input);
        let untried = failed.search_start()..nesting.block_end().unwrap_or(u64::MAX);
        Self { untried, nesting }
    }

    /// Continues the search, and returns a cursor from which reading can resume. Returns `None` if
    /// the stream ends first. It can be called again after that, or after an I/O error.
    pub(super) fn resume(&mut self, input: &mut Input<impl Read>) -> Result<Option<Cursor>> {
        if !self.nesting.prepare(input)? {
            return Ok(None);
        }
        while let Some(version) = next_header(input, &mut self.untried)? {
            match self.nesting.judge(self.untried.start, version, input)? {
                Verdict::Own => return Ok(Some(Cursor::new(self.untried.start))),
                Verdict::Nested(next) => self.untried.start = next,
                Verdict::NeedsMoreData => return Ok(None),
            }
        }
        Ok((self.untried.is_empty()).then(|| cursor_after_block(self.untried.end, input)))
    }
}

/// The offset and version of the first header in `untried` that is followed by an intact block.
pub(super) fn first_segment(
    input: &mut Input<impl Read>,
    mut untried: Range<u64>,
) -> Result<Option<(u64, Version)>> {
    while let Some(version) = next_header(input, &mut untried)? {
        let mut cursor = Cursor::new(untried.start);
        if let (Found::Header, Found::Block(..)) = (cursor.advance(input)?, cursor.advance(input)?)
        {
            return Ok(Some((untried.start, version)));
        }
        untried.start += 1;
    }
    Ok(None)
}

/// Advances `untried.start` to the next header, and returns its version. Returns `None` if the
/// range or the stream ends first.
fn next_header(input: &mut Input<impl Read>, untried: &mut Range<u64>) -> Result<Option<Version>> {
    while !untried.is_empty() {
        let (at, len) = (untried.start, untried.end - untried.start);
        // Drop the bytes already searched, except the last four. If the search stops at the end of
        // a version 1 block, they are its checksum, which `cursor_after_block` needs.
        input.forget_before(at.saturating_sub(CHECKSUM_LEN as u64));
        while input.end() < at + HEADER_LEN {
            if !input.read_some(len.saturating_add(HEADER_LEN))? {
                return Ok(None);
            }
        }
        let bytes = input.bytes(at);
        if let Some(version) = Version::of_header(bytes) {
            return Ok(Some(version));
        }
        let starts = &bytes[1..=bytes.len() - HEADER_LEN as usize];
        let others = starts.iter().take_while(|&&byte| byte != MARK[0]).count();
        untried.start += len.min(1 + others as u64);
    }
    Ok(None)
}
