//! Finds where to start reading when a file is divided into byte ranges for several readers, like
//! the input splits of Hadoop or Avro.
//!
//! One reader takes over from another at a header that is followed by an intact block, because the
//! file can be read from there without the earlier bytes. A reader starts at the first such header
//! in its range, and `Blocks` stops it at the first such header past its range. See "Ranges" in
//! docs/file-format.md.

use core::ops::Range;
use std::io::{Read, Seek};

use super::blocks::Blocks;
use super::frame::Version;
use super::input::Input;
use super::search::first_segment;
use super::version1_frame;
use crate::{ErrorKind, Result};

pub(super) fn open<R: Read + Seek>(input: Input<R>, range: Range<u64>) -> Result<Blocks<R>> {
    let mut input = input.seek(0)?;
    let starts_with_version1 = version1_frame::has_first_length(&mut input, 0)? == Some(true)
        || Version::of_header(input.bytes(0)) == Some(Version::One);

    let (input, start) = if range.start == 0 || range.is_empty() {
        (input, Some(range.start))
    } else if starts_with_version1 {
        follow_from_start(input, range.start)?
    } else {
        let mut input = input.seek(range.start)?;
        let untried = input.end()..range.end;
        match first_segment(&mut input, untried)? {
            Some((_, Version::One)) => follow_from_start(input, range.start)?,
            found => (input, found.map(|(start, _)| start)),
        }
    };
    let mut blocks = Blocks::new(input, start.unwrap_or(range.end)..range.end);
    blocks.other_ranges_scan = !starts_with_version1;
    Ok(blocks)
}

/// Finds the first segment at or after `offset`, by stepping through every block from the start of
/// the file. Version 1 needs this: a scan for a header could find one that belongs to another
/// record file, stored inside a record.
fn follow_from_start<R: Read + Seek>(
    input: Input<R>,
    offset: u64,
) -> Result<(Input<R>, Option<u64>)> {
    let mut blocks = Blocks::new(input.seek(0)?, 0..offset);
    blocks.skips_damage = true;
    loop {
        match blocks.fill() {
            Ok(true) => blocks.consume(blocks.unread().len()),
            Ok(false) => break,
            // This damage lies before the range, so the reader of an earlier range reports it.
            Err(error) if error.kind() == ErrorKind::Damaged => {}
            Err(error) => return Err(error),
        }
    }
    Ok((blocks.input, blocks.next_range))
}
