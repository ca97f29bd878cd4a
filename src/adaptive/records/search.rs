//! Finds where to go on after damage.
//!
//! Version 2 escapes its contents, so the next header is the file's own. Version 1 does not, and a
//! header in it may belong to a file that a record holds. Such a file stops before the block around
//! it does, so a header that is in doubt counts only if intact blocks lead far enough on from it.

use std::io::Read;

use super::cursor::{Budget, Cursor, Fault, Step};
use super::frame::{CHECKSUM_LEN, HEADER_LEN, OLD_PREFIX_LEN, Version, old_prefix};
use super::input::{Input, LONGEST_READ};
use crate::Result;

/// How far is far enough, where damage hides the end of the block.
const BLIND_REACH: u64 = 4 << 20;

/// Which headers may lie inside a record.
#[derive(Clone, Copy)]
enum Doubt {
    None,
    /// Nothing shows the version of the damaged segment.
    OldHeaders,
    /// The damage is in a version 1 block that should end here.
    Before(u64),
    /// The damage is in version 1, and hides where its blocks end.
    All,
}

pub(super) enum Found {
    Place(Cursor),
    /// The stream ends first.
    End,
}

pub(super) struct Search {
    /// The first offset that is still to be tried.
    from: u64,
    doubt: Doubt,
    /// A header that starts before this is too early to lie in a version 1 record.
    records_start: u64,
    /// Where a damaged version 1 header could be, until that has been checked.
    lost_header: Option<u64>,
    /// Follows the blocks after the header at `from`.
    scout: Option<Cursor>,
}

impl Search {
    pub(super) fn new<R>(failed: &Cursor, fault: Fault, input: &Input<R>) -> Self {
        let records_start = failed.at + OLD_PREFIX_LEN;
        let doubt = match failed.version {
            None => Doubt::OldHeaders,
            Some(Version::Two) => Doubt::None,
            Some(Version::One) => match old_prefix(failed.checksum, input.bytes(failed.at)) {
                Some((len, _)) if !matches!(fault, Fault::TooLong(_)) => {
                    Doubt::Before(records_start + len + CHECKSUM_LEN as u64)
                }
                _ => Doubt::All,
            },
        };
        let header = failed.at - if failed.is_fresh { HEADER_LEN } else { 0 };
        Self {
            from: Self::restart(failed),
            doubt,
            records_start,
            lost_header: (failed.version != Some(Version::One)).then_some(header),
            scout: None,
        }
    }

    /// A block that lost its last bytes passes its checksum if the next header starts with the same
    /// ones, so that header may lie just before the failure.
    fn restart(failed: &Cursor) -> u64 {
        let overlap = HEADER_LEN - u64::from(failed.is_fresh);
        failed.at.saturating_sub(overlap)
    }

    /// After a failure to read, or the end, it can be run again.
    pub(super) fn run(
        &mut self,
        input: &mut Input<impl Read>,
        budget: &mut Budget,
    ) -> Result<Found> {
        if let Some(header) = self.lost_header {
            let prefix = header + HEADER_LEN;
            if input.reaches(prefix + OLD_PREFIX_LEN)? {
                if old_prefix(Version::One.first_checksum(), input.bytes(prefix)).is_some() {
                    self.doubt = Doubt::All;
                }
            } else if !input.is_end_final {
                return Ok(Found::End);
            }
            self.lost_header = None;
        }
        loop {
            // Keeps the checksum that ends a version 1 block.
            input.forget_before(self.from.saturating_sub(CHECKSUM_LEN as u64));
            if let Doubt::Before(end) = self.doubt {
                if self.from == end {
                    return Ok(Found::Place(after_old_block(end, input)));
                }
            }
            if !self.has_header_room(input)? {
                return Ok(Found::End);
            }
            let Some(version) = Version::of_header(input.bytes(self.from)) else {
                self.from += 1;
                continue;
            };
            match self.is_own(version, input, budget)? {
                Some(true) => return Ok(Found::Place(Cursor::new(self.from))),
                Some(false) => self.scout = None,
                None => return Ok(Found::End),
            }
        }
    }

    fn has_header_room(&self, input: &mut Input<impl Read>) -> Result<bool> {
        while input.end() < self.from + HEADER_LEN {
            if !input.read_some(LONGEST_READ)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Judges the header at `from`, and moves past it if it is not the file's own. `None` means that
    /// only more data can tell.
    fn is_own(
        &mut self,
        version: Version,
        input: &mut Input<impl Read>,
        budget: &mut Budget,
    ) -> Result<Option<bool>> {
        let (goal, may_be_cut) = match (self.doubt, version) {
            _ if self.from < self.records_start => return Ok(Some(true)),
            (Doubt::None, _) | (Doubt::OldHeaders, Version::Two) => return Ok(Some(true)),
            (Doubt::Before(end), _) => (end, false),
            _ => (self.from + BLIND_REACH, true),
        };
        let scout = self.scout.get_or_insert_with(|| Cursor::new(self.from));
        while scout.at < goal {
            match scout.step(input, budget)? {
                Step::Header | Step::Block { .. } => {}
                Step::End => break,
                Step::Fault(Fault::Ended) if !input.is_end_final => return Ok(None),
                Step::Fault(Fault::Interrupted) if may_be_cut => break,
                // Fewer bytes could be just the end of the block around it.
                Step::Fault(Fault::Ended)
                    if may_be_cut && input.end() >= scout.at + OLD_PREFIX_LEN =>
                {
                    break;
                }
                Step::Fault(_) => {
                    self.from = Self::restart(scout).max(self.from + 1);
                    return Ok(Some(false));
                }
            }
        }
        Ok(Some(true))
    }
}

/// The stored checksum lets the segment's other blocks be stepped over, with all that they hold.
fn after_old_block<R>(end: u64, input: &Input<R>) -> Cursor {
    let stored = input.bytes(end - CHECKSUM_LEN as u64).first_chunk();
    let mut cursor = Cursor::new(end);
    cursor.version = Some(Version::One);
    cursor.checksum = stored.copied().map_or(0, u32::from_le_bytes);
    cursor
}
