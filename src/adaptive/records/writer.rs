//! Writes records in checksummed blocks.

use core::fmt;
use std::io::{self, Write};
use std::vec::Vec;

use serde::Serialize;

use super::fault::Fault;
use super::frame::{FULL_BLOCK, Framer, NO_LINK};
use crate::adaptive::Encoder;
use crate::{Error, ErrorKind, Options, Result};

/// The size at which a writer starts a new, independent segment. Longer segments compress better,
/// but lose more records when damaged. docs/files.md has measurements.
const DEFAULT_SEGMENT_BYTES: u64 = 4 << 20;

/// Writes records to a file or socket, in blocks with checksums, for a
/// [`RecordReader`](super::RecordReader). The file may be open for appending.
///
/// Records are buffered until their block reaches 32 KiB or [`flush`](Self::flush) ends it. **End
/// with [`finish`](Self::finish).** Dropping the writer also writes the buffered records, but
/// ignores any error, and does not mark the file as finished.
///
/// A record that fails to encode is left out, and the writer goes on. Any call but `finish` can be
/// made again after `WouldBlock` or `TimedOut`, and nothing is lost or doubled. After any other
/// failure of the stream, every call fails with [`ErrorKind::Poisoned`].
///
/// ```
/// use serde_elias::adaptive::{RecordReader, RecordWriter};
///
/// let mut writer = RecordWriter::new(Vec::new());
/// writer.write(&("boiler", 71.5))?;
/// writer.write(&("boiler", 71.6))?;
/// let file = writer.finish()?;
///
/// let records: Vec<(String, f64)> = RecordReader::new(&file[..]).collect::<Result<_, _>>()?;
/// assert_eq!(records[1].1, 71.6);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[must_use = "call `finish` to learn whether the last block was written"]
pub struct RecordWriter<W: Write> {
    /// The stream. It is `None` once `finish` has returned it.
    writer: Option<W>,
    options: Options,
    segment_bytes: u64,
    /// The current segment's encoder. `None` if the next record starts a new segment.
    encoder: Option<Encoder>,
    /// Adds lengths and checksums to the current segment's blocks. `None` from `finish_run` until
    /// the next record.
    framer: Option<Framer>,
    /// The encoded records of the block that is being filled.
    records: Vec<u8>,
    /// Complete blocks, with their lengths and checksums, that wait to be written. They are
    /// assembled here so that each goes to the stream in a single call.
    framed: Vec<u8>,
    /// How many bytes of `framed` the stream has taken.
    sent: usize,
    /// Whether the latest write was cut short by `WouldBlock` or a timeout, and must be retried.
    is_behind: bool,
    is_poisoned: bool,
}

impl<W: Write> RecordWriter<W> {
    /// Creates a writer with the default limits.
    pub fn new(writer: W) -> Self {
        Self::with_options(writer, Options::new())
    }

    /// Creates a writer with the given limits.
    pub fn with_options(writer: W, options: Options) -> Self {
        let mut framed = Vec::new();
        Self {
            writer: Some(writer),
            options,
            segment_bytes: DEFAULT_SEGMENT_BYTES,
            encoder: None,
            framer: Some(Framer::start(NO_LINK, &mut framed)),
            records: Vec::new(),
            framed,
            sent: 0,
            is_behind: false,
            is_poisoned: false,
        }
    }

    /// Sets the size at which the writer starts a new *segment*, a part of the file that decodes
    /// independently. The default is 4 MiB.
    ///
    /// Damage makes the rest of its segment unreadable, so shorter segments lose fewer records.
    /// They also compress less well, because each segment learns the data anew.
    pub fn segment_bytes(mut self, bytes: u64) -> Self {
        self.segment_bytes = bytes;
        self
    }

    /// Adds a record.
    pub fn write<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        let mut encoder = self.take_encoder()?;
        let start = self.records.len();
        // On an error or a panic the encoder is dropped, because it has learned from a record that
        // no reader will see. The next record then starts a new segment.
        encoder.append_to_vec(&mut self.records, record)?;
        self.accept_record(encoder, start)
    }

    /// Ends the current block and flushes the stream, so that a reader can read every record
    /// written so far.
    pub fn flush(&mut self) -> Result<()> {
        self.end_block(self.records.len());
        self.send()?;
        self.with_writer(|writer, _, _| writer.flush())
    }

    /// Marks the file as finished, flushes, and returns the stream.
    pub fn finish(mut self) -> Result<W> {
        let outcome = self.finish_run();
        let writer = self.writer.take().expect(HELD);
        outcome.map(|()| writer)
    }

    /// Like [`finish`](Self::finish), but keeps the writer usable. Later records do not depend on
    /// earlier ones, so you can swap the stream for another through [`get_mut`](Self::get_mut).
    /// Unlike `finish`, it can be called again after `WouldBlock`.
    ///
    /// ```
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new());
    /// writer.write(&1)?;
    /// writer.finish_run()?;
    /// let first_file = std::mem::take(writer.get_mut());
    /// writer.write(&2)?;
    /// let second_file = writer.finish()?;
    /// assert_eq!(RecordReader::<_, u32>::new(&second_file[..]).next().transpose()?, Some(2));
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn finish_run(&mut self) -> Result<()> {
        self.end_block(self.records.len());
        if let Some(mut framer) = self.framer.take() {
            framer.block(&[], &mut self.framed);
        }
        self.encoder = None;
        self.flush()
    }

    /// Borrows the underlying stream, for example to call `sync_all` on a file after a
    /// [`flush`](Self::flush).
    pub fn get_ref(&self) -> &W {
        self.writer.as_ref().expect(HELD)
    }

    /// Mutably borrows the underlying stream. Write to it or replace it only after
    /// [`finish_run`](Self::finish_run).
    pub fn get_mut(&mut self) -> &mut W {
        self.writer.as_mut().expect(HELD)
    }

    fn take_encoder(&mut self) -> Result<Encoder> {
        if self.is_behind || self.is_poisoned {
            self.send()?;
        }
        if let Some(encoder) = self.encoder.take() {
            return Ok(encoder);
        }
        self.end_block(self.records.len());
        // Start a new segment, unless the current segment has no block yet and can be reused.
        if let Some(link) = (self.framer.as_ref()).map_or(Some(NO_LINK), Framer::next_link) {
            // Send the block that was just ended. Each record that fails to encode forces a new
            // segment, so alternating good and bad records would otherwise pile up blocks.
            self.send()?;
            self.framer = Some(Framer::start(link, &mut self.framed));
        }
        Ok(Encoder::with_options(self.options).without_header())
    }

    /// Keeps the record that was just encoded into `self.records[start..]`, unless it is too long.
    /// Ends the block or the segment if either is now full.
    fn accept_record(&mut self, encoder: Encoder, start: usize) -> Result<()> {
        let len = self.records.len() - start;
        if len as u64 > self.options.max_message_bytes.min(u32::MAX.into()) {
            self.records.truncate(start);
            return Err(Fault::LongRecord(len).error());
        }
        let framed_len = self.framer.as_ref().map_or(0, Framer::len);
        if framed_len + (self.records.len() as u64) < self.segment_bytes {
            self.encoder = Some(encoder);
            if self.records.len() < FULL_BLOCK {
                return Ok(());
            }
        }
        // Give a long record its own block. A reader may refuse that block as too long, and can
        // then still read the records before it.
        if len > FULL_BLOCK {
            self.end_block(start);
        }
        self.end_block(self.records.len());
        // If sending meets `WouldBlock` or a timeout, return `Ok` and let the next call report it.
        // The record is already queued, so a caller that retried this call would write it twice.
        (self.send()).or_else(|error| if self.is_poisoned { Err(error) } else { Ok(()) })
    }

    /// Turns the first `len` bytes of `self.records` into a block.
    fn end_block(&mut self, len: usize) {
        if let (Some(framer), 1..) = (&mut self.framer, len) {
            framer.block(&self.records[..len], &mut self.framed);
            self.records.drain(..len);
        }
    }

    fn send(&mut self) -> Result<()> {
        self.is_behind = true;
        self.with_writer(|writer, framed, sent| {
            while *sent < framed.len() {
                match writer.write(&framed[*sent..]) {
                    Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                    Ok(count) => *sent += count,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        })?;
        self.framed.clear();
        (self.sent, self.is_behind) = (0, false);
        Ok(())
    }

    /// Calls `call` with the stream. If that panics, or fails with anything but `WouldBlock` or
    /// `TimedOut`, the writer is poisoned, because the stream may have lost bytes.
    fn with_writer(
        &mut self,
        call: impl FnOnce(&mut W, &[u8], &mut usize) -> io::Result<()>,
    ) -> Result<()> {
        if core::mem::replace(&mut self.is_poisoned, true) {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        let writer = self.writer.as_mut().expect(HELD);
        let outcome = call(writer, &self.framed, &mut self.sent);
        let is_delay = |kind| matches!(kind, io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut);
        self.is_poisoned = outcome.as_ref().is_err_and(|error| !is_delay(error.kind()));
        outcome.map_err(Error::io)
    }
}

const HELD: &str = "only `finish` takes the stream";

impl<W: Write> Drop for RecordWriter<W> {
    fn drop(&mut self) {
        if self.writer.is_some() && (self.is_behind || !self.records.is_empty()) {
            // The caller did not call `finish`, perhaps after an early return. Save what records we
            // can, and ignore any error.
            drop(self.flush());
        }
    }
}

impl<W: Write> fmt::Debug for RecordWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordWriter").finish_non_exhaustive()
    }
}
