//! Follows a file from block to block, and keeps account of its segments and its damage.

use core::ops::Range;
use std::io::Read;

use super::cursor::{Budget, Cursor, Fault, Step};
use super::frame::{FULL_BLOCK, HEADER_LEN, NO_LINK, Version};
use super::input::Input;
use super::search::{Found, Search};
use crate::{Error, ErrorKind, Result};

pub(super) struct Blocks<R> {
    pub(super) input: Input<R>,
    pub(super) skips_damage: bool,
    /// The version of a segment whose first record is next.
    pub(super) new_segment: Option<Version>,
    pub(super) segments: u64,
    pub(super) is_finished: bool,
    pub(super) last_damage: Option<Range<u64>>,
    cursor: Cursor,
    budget: Budget,
    /// The part of the cursor's block that is still to be decoded.
    unread: Range<usize>,
    /// Where the latest block starts, with the header if it is its segment's first.
    block_start: u64,
    /// The checksum of the latest block, if its run has still to be finished.
    open_run: Option<u32>,
    abandoned_runs: u64,
    /// The start and the cause of a stretch whose end is still to be found.
    damage: Option<(u64, Error)>,
    search: Option<Search>,
    is_poisoned: bool,
}

impl<R> Blocks<R> {
    pub(super) fn new(reader: R, longest_record: u64) -> Self {
        Self {
            input: Input::new(reader),
            skips_damage: false,
            new_segment: None,
            segments: 0,
            is_finished: false,
            last_damage: None,
            cursor: Cursor::new(0),
            budget: Budget {
                longest_block: longest_record.saturating_add(FULL_BLOCK as u64),
                wasted: 0,
            },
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
        let is_open = self.cursor.version == Some(Version::Two) && self.cursor.is_fresh;
        self.abandoned_runs + u64::from(self.open_run.is_some() || is_open && self.search.is_none())
    }

    /// Gives up the rest of the segment, or fails for good if damage is not to be skipped.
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
        self.damage.get_or_insert((self.block_start, cause));
        Ok(())
    }

    fn report_damage(&mut self, end: u64) -> Result<()> {
        match self.damage.take() {
            // If the next header overlaps the last good block, nothing is lost.
            Some((start, cause)) if start <= end => {
                self.last_damage = Some(start..end);
                let len = end - start;
                let message = format_args!("skipped {len} bytes ({cause})");
                Err(Error::detailed(ErrorKind::Damaged, message).at(start))
            }
            _ => Ok(()),
        }
    }

    fn accept(&mut self, records: Range<usize>, link: Option<u32>, is_first: bool) -> Result<()> {
        if is_first {
            self.start_segment(link.unwrap_or(NO_LINK))?;
        } else if self.damage.is_some() {
            return Ok(());
        }
        self.is_finished = records.is_empty();
        self.open_run = (self.cursor.version == Some(Version::Two)).then_some(self.cursor.checksum);
        self.unread = records;
        self.report_damage(self.block_start)
    }

    fn start_segment(&mut self, link: u32) -> Result<()> {
        if link == NO_LINK {
            self.abandoned_runs = self.unfinished_runs();
        } else if self.segments > 0 && self.open_run != Some(link) {
            let message = format_args!("a segment follows a missing block, or is out of order");
            self.note_damage(Error::detailed(ErrorKind::ChecksumMismatch, message))?;
        }
        self.segments += 1;
        self.new_segment = self.cursor.version;
        Ok(())
    }
}

impl<R: Read> Blocks<R> {
    /// Makes sure that a record is unread, and says whether there is one.
    pub(super) fn fill(&mut self) -> Result<bool> {
        if self.is_poisoned {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        while self.unread.is_empty() {
            if !self.advance()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn advance(&mut self) -> Result<bool> {
        if let Some(search) = &mut self.search {
            let found = search.run(&mut self.input, &mut self.budget);
            match found.map_err(|error| error.at(self.input.end()))? {
                Found::Place(cursor) => (self.cursor, self.search) = (cursor, None),
                Found::End => return self.end(),
            }
        }
        let (at, is_first) = (self.cursor.at, self.cursor.is_fresh);
        self.block_start = at - if is_first { HEADER_LEN } else { 0 };
        self.input.forget_before(at.saturating_sub(HEADER_LEN));
        let step = self.cursor.step(&mut self.input, &mut self.budget);
        match step.map_err(|error| error.at(self.block_start))? {
            Step::Header => self.is_finished = false,
            Step::Block { records, link } => self.accept(records, link, is_first)?,
            Step::End => return self.end(),
            // More may come, so nothing is given up.
            Step::Fault(Fault::Ended) if !(self.input.is_end_final && self.skips_damage) => {
                self.is_finished = false;
                return Err(Error::from(Fault::Ended).at(self.block_start));
            }
            Step::Fault(fault) => {
                self.lose_segment(fault.into())?;
                self.search = Some(Search::new(&self.cursor, fault, &self.input));
            }
        }
        Ok(true)
    }

    fn end(&mut self) -> Result<bool> {
        match self.damage {
            Some((start, _)) if !self.input.is_end_final => {
                let message = format_args!("the file ends inside a damaged stretch");
                Err(Error::detailed(ErrorKind::UnexpectedEnd, message).at(start))
            }
            _ => self.report_damage(self.input.end()).map(|()| false),
        }
    }
}
