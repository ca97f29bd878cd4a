//! Reads a file block by block, and hands out the bytes of its records. It also tracks damage,
//! segments (the parts that decode independently) and runs (the output of one writer each).
//! docs/file-format.md defines these terms.

use core::ops::Range;
use std::{format, io::Read, string::String};

use super::cursor::{Cursor, Found};
use super::fault::Fault;
use super::frame::{CHECKSUM_LEN, HEADER_LEN, NO_LINK, Version};
use super::input::Input;
use super::search::{Search, first_segment};
use crate::{Error, ErrorKind, Result};

pub(super) struct Blocks<R> {
    pub(super) input: Input<R>,
    pub(super) skips_damage: bool,
    /// The format version of a segment that has just started. `RecordReader` takes it, and creates
    /// a new decoder for that segment.
    pub(super) new_segment: Option<Version>,
    pub(super) segments: u64,
    pub(super) is_finished: bool,
    pub(super) last_damage: Option<Range<u64>>,
    /// The end of the byte range to read. A segment that starts here or later is left to the reader
    /// of the next range.
    range_end: u64,
    /// The offset of the first segment at or after `range_end`, once reading has stopped there.
    pub(super) next_range: Option<u64>,
    /// Whether other readers take the file's later byte ranges, and scan for a header to find their
    /// start. If so, `check_nesting` refuses a record that holds a header which could mislead them.
    pub(super) other_ranges_scan: bool,
    cursor: Cursor,
    /// The part of the cursor's block that is still to be decoded.
    unread: Range<usize>,
    /// The offset of the latest block. For a segment's first block, it is the offset of the header.
    block_start: u64,
    /// The latest block's checksum, unless its writer has marked its output (its run) as finished.
    /// If that writer continues in a new segment, the segment must start with this checksum.
    open_run: Option<u32>,
    abandoned_runs: u64,
    /// The start offset and the cause of the damage that is being skipped, until its end is found.
    damage: Option<(u64, String)>,
    search: Option<Search>,
    is_poisoned: bool,
}

impl<R> Blocks<R> {
    /// Reads the segments that start in `range`. The range must start at a header, or at the start
    /// of the file.
    pub(super) fn new(input: Input<R>, range: Range<u64>) -> Self {
        Self {
            input,
            skips_damage: false,
            new_segment: None,
            segments: 0,
            is_finished: false,
            last_damage: None,
            range_end: range.end,
            next_range: range.is_empty().then_some(range.start),
            other_ranges_scan: false,
            cursor: Cursor::new(range.start),
            unread: 0..0,
            block_start: 0,
            open_run: None,
            abandoned_runs: 0,
            damage: None,
            search: None,
            is_poisoned: false,
        }
    }

    pub(super) fn unread(&self) -> &[u8] {
        &self.cursor.block[self.unread.clone()]
    }

    pub(super) fn consume(&mut self, len: usize) {
        self.unread.start += len;
    }

    pub(super) fn unfinished_runs(&self) -> u64 {
        let ends_with_header = self.cursor.version == Some(Version::Two)
            && self.cursor.is_after_header
            && self.search.is_none();
        self.abandoned_runs + u64::from(self.open_run.is_some() || ends_with_header)
    }

    /// Discards the rest of the segment as damaged. Unless `skips_damage` is set, it returns
    /// `cause` as an error and poisons the reader.
    pub(super) fn lose_segment(&mut self, cause: Error) -> Result<()> {
        self.unread = 0..0;
        self.is_finished = false;
        self.open_run = None;
        self.note_damage(cause)
    }

    fn note_damage(&mut self, cause: Error) -> Result<()> {
        if !self.skips_damage {
            self.is_poisoned = true;
            return Err(cause.at(self.block_start));
        }
        (self.damage).get_or_insert_with(|| (self.block_start, format!("{cause}")));
        Ok(())
    }

    fn report_damage(&mut self, end: u64) -> Result<()> {
        match self.damage.take() {
            // `start` exceeds `end` if the header that ended the search overlaps the last good
            // block. Then no bytes were lost, so there is no damage to report.
            Some((start, cause)) if start <= end => {
                self.last_damage = Some(start..end);
                let message = format!("skipped {} bytes ({cause})", end - start);
                Err(Error::detailed(ErrorKind::Damaged, format_args!("{message}")).at(start))
            }
            _ => Ok(()),
        }
    }

    fn accept(&mut self, records: Range<usize>, link: Option<u32>) -> Result<()> {
        if let Some(link) = link {
            self.check_link(link)?;
            if self.block_start >= self.range_end {
                // This segment belongs to the next byte range, so stop. If the same writer
                // continues in it, the next range's reader sees whether that writer finished, so
                // clear `open_run` to avoid counting it as unfinished here.
                (self.next_range, self.open_run) = (Some(self.block_start), None);
                return self.report_damage(self.block_start);
            }
            self.segments += 1;
            self.new_segment = self.cursor.version;
        } else if self.damage.is_some() {
            return Ok(());
        }
        self.is_finished = records.is_empty();
        self.open_run = (self.cursor.version == Some(Version::Two)).then_some(self.cursor.checksum);
        self.unread = records;
        self.report_damage(self.block_start)?;
        self.check_nesting()
    }

    fn check_link(&mut self, link: u32) -> Result<()> {
        if link == NO_LINK {
            self.abandoned_runs = self.unfinished_runs();
        } else if self.segments > 0 && self.open_run != Some(link) {
            self.note_damage(Fault::BrokenLink.error())?;
        }
        Ok(())
    }

    /// Fails if this version 1 block reaches past `range_end`, and a record there contains a whole
    /// record file. The reader of a later byte range could mistake that file's header for a real
    /// one.
    fn check_nesting(&self) -> Result<()> {
        if !self.other_ranges_scan || self.cursor.version != Some(Version::One) {
            return Ok(());
        }
        let (records, end) = (self.unread(), self.cursor.at - CHECKSUM_LEN as u64);
        let past_range = end.saturating_sub(self.range_end).min(records.len() as u64);
        let tail = &records[records.len() - past_range as usize..];
        match first_segment(&mut Input::new(tail, past_range), 0..past_range)? {
            Some(_) => Err(Fault::NestedFile.error().at(self.block_start)),
            None => Ok(()),
        }
    }
}

impl<R: Read> Blocks<R> {
    /// Reads blocks until there are unread records. Returns `false` at the end of the file or of
    /// the range.
    pub(super) fn fill(&mut self) -> Result<bool> {
        if self.is_poisoned {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        while self.unread.is_empty() {
            if self.next_range.is_some() || !self.advance()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads one header or block. After damage, it first continues the search for where to resume.
    /// Returns `false` at the end of the file.
    fn advance(&mut self) -> Result<bool> {
        if let Some(search) = &mut self.search {
            let found = search.resume(&mut self.input);
            match found.map_err(|error| error.at(self.input.end()))? {
                Some(cursor) => (self.cursor, self.search) = (cursor, None),
                None => return self.end(),
            }
        }
        self.block_start = self.cursor.block_start();
        (self.input).forget_before(self.cursor.at.saturating_sub(HEADER_LEN));
        let found = self.cursor.advance(&mut self.input);
        match found.map_err(|error| error.at(self.block_start))? {
            Found::Header => self.is_finished = false,
            Found::Block(records, link) => self.accept(records, link)?,
            Found::End => return self.end(),
            // The input ends inside a block, but the rest may still arrive. So report the error,
            // and keep the segment so that the caller can retry.
            Found::Fault(Fault::Ended) if !(self.input.is_end_final && self.skips_damage) => {
                self.is_finished = false;
                return Err(Fault::Ended.error().at(self.block_start));
            }
            Found::Fault(fault) => {
                self.lose_segment(fault.error())?;
                self.search = Some(Search::new(&self.cursor, fault, &self.input));
            }
        }
        Ok(true)
    }

    fn end(&mut self) -> Result<bool> {
        match self.damage {
            Some((start, _)) if !self.input.is_end_final => {
                Err(Fault::EndedInDamage.error().at(start))
            }
            _ => self.report_damage(self.input.end()).map(|()| false),
        }
    }
}
