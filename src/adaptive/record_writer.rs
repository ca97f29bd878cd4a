//! Writes records in checksummed blocks.

use core::fmt;
use std::{io::Write, vec::Vec};

use serde::Serialize;

use super::block::Framer;
use super::{Encoder, header};
use crate::{Error, ErrorKind, Options, Result};

/// A block is written once it is this long.
const FULL_BLOCK: u64 = 1 << 15;

/// Writes records to a file or socket, in blocks with checksums, for a
/// [`RecordReader`](super::RecordReader).
///
/// Records are held until their block reaches 32 KiB or [`flush`](Self::flush) ends it. **End with
/// [`finish`](Self::finish) or `flush`.** Dropping the writer also writes what it holds, but has
/// nobody to tell if that fails.
///
/// After a record fails to encode, later ones fail with [`ErrorKind::Poisoned`], and `flush` still
/// writes those before it. After the writer fails, every call does.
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
    /// `None` once it has failed or been handed back.
    writer: Option<W>,
    /// `None` once a record has failed.
    encoder: Option<Encoder>,
    framer: Framer,
    /// The records of the open block.
    records: Vec<u8>,
    /// The next bytes for the writer, which gets each block in one call.
    framed: Vec<u8>,
    longest_block: u64,
}

impl<W: Write> RecordWriter<W> {
    /// Starts a stream under the default limits.
    pub fn new(writer: W) -> Self {
        Self::with_options(writer, Options::new())
    }

    /// Starts a stream under the given limits.
    pub fn with_options(writer: W, options: Options) -> Self {
        Self {
            writer: Some(writer),
            encoder: Some(Encoder::with_options(options).without_header()),
            framer: Framer::new(),
            records: Vec::new(),
            framed: header::RECORDS.into(),
            longest_block: options.max_message_bytes.min(u32::MAX.into()),
        }
    }

    /// Adds a record.
    pub fn write<T: Serialize + ?Sized>(&mut self, record: &T) -> Result<()> {
        let start = self.records.len();
        let (Some(encoder), Some(_)) = (&mut self.encoder, &self.writer) else {
            return Err(Error::new(ErrorKind::Poisoned));
        };
        encoder.append_to_vec(&mut self.records, record)?;
        self.accept_record(start)
    }

    /// Ends the block and flushes the writer, so that a reader can have every record so far.
    pub fn flush(&mut self) -> Result<()> {
        self.write_block(self.records.len())?;
        self.with_writer(|writer, _| writer.flush())
    }

    /// Flushes, and returns the writer.
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        self.writer
            .take()
            .ok_or_else(|| Error::new(ErrorKind::Poisoned))
    }

    /// Keeps the blocks within their limits, now that a record lies at `start`.
    fn accept_record(&mut self, start: usize) -> Result<()> {
        if (self.records.len() - start) as u64 > self.longest_block {
            self.records.truncate(start);
            self.encoder = None;
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        if self.records.len() as u64 > self.longest_block {
            self.write_block(start)?;
        }
        if self.records.len() as u64 >= FULL_BLOCK {
            self.write_block(self.records.len())?;
        }
        Ok(())
    }

    /// Writes the first `len` bytes of the records, and the header if that is still due.
    fn write_block(&mut self, len: usize) -> Result<()> {
        if len > 0 {
            self.framed.extend(self.framer.prefix(len as u32));
            self.framed.extend_from_slice(&self.records[..len]);
            self.framed
                .extend(self.framer.checksum(&self.records[..len]));
            self.records.drain(..len);
        }
        let outcome = self.with_writer(|writer, framed| writer.write_all(framed));
        self.framed.clear();
        outcome
    }

    /// A writer that fails or panics is let go, since nothing can follow half a block.
    fn with_writer(
        &mut self,
        call: impl FnOnce(&mut W, &[u8]) -> std::io::Result<()>,
    ) -> Result<()> {
        let mut writer = self
            .writer
            .take()
            .ok_or_else(|| Error::new(ErrorKind::Poisoned))?;
        call(&mut writer, &self.framed).map_err(Error::io)?;
        self.writer = Some(writer);
        Ok(())
    }
}

impl<W: Write> Drop for RecordWriter<W> {
    fn drop(&mut self) {
        if !self.records.is_empty() {
            // A last resort, for an early return. Trying can only save records.
            drop(self.flush());
        }
    }
}

impl<W: Write> fmt::Debug for RecordWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordWriter").finish_non_exhaustive()
    }
}
