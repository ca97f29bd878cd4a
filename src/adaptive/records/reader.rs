//! Decodes the records of a file.

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};
use std::{io::Read, vec::Vec};

use serde::de::DeserializeOwned;

use super::blocks::Blocks;
use super::segment_decoder;
use super::tally::Tally;
use crate::adaptive::{Decoder, de::Event};
use crate::{Error, ErrorKind, Options, ReportRow, Result};

/// Iterates over the records that any number of [`RecordWriter`](super::RecordWriter)s wrote, one
/// after another.
///
/// It checks a whole block before it returns a record from it, and unless it has met damage, reads
/// nothing past that block. The iterator stops where the stream ends between blocks, or after its
/// first error. [`skip_damage`](Self::skip_damage) and [`try_next`](Self::try_next) go on.
///
/// The offset of an error in a block's frame counts from the start of the stream, and that of an
/// error in a record from the start of the record.
pub struct RecordReader<R, T> {
    blocks: Blocks<R>,
    /// `None` before the first segment.
    decoder: Option<Decoder>,
    options: Options,
    stopped: bool,
    record: PhantomData<fn() -> T>,
}

impl<R: Read, T: DeserializeOwned> RecordReader<R, T> {
    /// Reads under the default limits, which are for data that you trust. Under them, a record may
    /// take tens of thousands of times its length in memory.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// Reads under the given limits, such as [`Options::untrusted`]. They hold for each record on
    /// its own.
    pub fn with_options(reader: R, options: Options) -> Self {
        Self {
            blocks: Blocks::new(reader, options.max_message_bytes),
            decoder: None,
            options,
            stopped: false,
            record: PhantomData,
        }
    }

    /// Reads the next record, and can be called again after an error, with nothing lost.
    ///
    /// | result | meaning | the next call |
    /// |---|---|---|
    /// | `Ok(None)` | the stream ends between blocks | reads what has been added |
    /// | [`UnexpectedEnd`](ErrorKind::UnexpectedEnd) | it ends anywhere else | reads what has been added |
    /// | [`Io`](ErrorKind::Io) | `WouldBlock`, a timeout or another failure | tries again |
    /// | an error of the type's | the record does not fit `T` | reads the next record |
    /// | [`Damaged`](ErrorKind::Damaged) | damage was skipped | reads the next segment |
    /// | any other | damage, or a limit | fails with [`Poisoned`](ErrorKind::Poisoned) |
    pub fn try_next(&mut self) -> Result<Option<T>> {
        self.blocks.input.is_end_final = false;
        self.read()
    }

    /// Reads the remaining records, and reports what each field of them costs, in the order that the
    /// fields first appear. It stops where the iterator would, but does not look at `T`.
    ///
    /// A field's bits include its name. In a path, `[]` is the elements of a list, and `*` the
    /// entries of a map whose keys are data. Framing and padding are in no row.
    pub fn explain(&mut self) -> Result<Vec<ReportRow>> {
        let mut tally = Tally::new();
        self.blocks.input.is_end_final = true;
        loop {
            let outcome = self.read_with(|decoder, bytes| {
                tally.start_record();
                let mut observer = |event: Event<'_>, bits| {
                    tally.observe(event, bits);
                    Ok(())
                };
                Ok((Ok(()), decoder.walk(bytes, &mut observer)?))
            });
            match outcome {
                Ok(None) => return Ok(tally.into_rows()),
                Err(error) if !self.goes_on_after(&error) => return Err(error),
                _ => {}
            }
        }
    }

    fn read(&mut self) -> Result<Option<T>> {
        self.read_with(|decoder, bytes| decoder.take_or_skip(bytes))
    }

    /// The inner error of `take` is one that its decoder survives.
    fn read_with<V>(
        &mut self,
        mut take: impl for<'a> FnMut(&mut Decoder, &'a [u8]) -> Result<(Result<V>, &'a [u8])>,
    ) -> Result<Option<V>> {
        while self.blocks.fill()? {
            if let Some(version) = self.blocks.new_segment.take() {
                self.decoder = Some(segment_decoder(version, self.options));
            }
            let decoder = self.decoder.as_mut().expect("a block lies in a segment");
            let bytes = self.blocks.unread();
            match take(decoder, bytes) {
                Ok((record, rest)) => {
                    let len = bytes.len() - rest.len();
                    self.blocks.consume(len);
                    return self.check_len(len).and(record).map(Some);
                }
                // The block is whole, so waiting for more would not help.
                Err(error) => (self.blocks)
                    .lose_segment(error.rekind(ErrorKind::UnexpectedEnd, ErrorKind::Malformed))?,
            }
        }
        Ok(None)
    }

    fn goes_on_after(&self, error: &Error) -> bool {
        self.blocks.skips_damage && !matches!(error.kind(), ErrorKind::Io | ErrorKind::Poisoned)
    }

    fn check_len(&self, len: usize) -> Result<()> {
        if len as u64 > self.options.max_message_bytes {
            return Err(super::too_long(len));
        }
        Ok(())
    }
}

impl<R, T> RecordReader<R, T> {
    /// Goes on after damage, at the next segment, and after a record that does not fit `T`.
    ///
    /// Each stretch that is skipped gives one error, of the kind [`ErrorKind::Damaged`]. The iterator
    /// still stops after an I/O error.
    ///
    /// ```
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(b"torn".to_vec());
    /// writer.write(&7)?;
    /// let file = writer.finish()?;
    ///
    /// let mut reader = RecordReader::<_, u32>::new(&file[..]).skip_damage();
    /// assert!(reader.next().unwrap().is_err());
    /// assert_eq!(reader.last_damage(), Some(0..4));
    /// assert_eq!(reader.next().unwrap()?, 7);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    #[must_use]
    pub fn skip_damage(mut self) -> Self {
        self.blocks.skips_damage = true;
        self
    }

    /// The offsets of the stretch that the latest [`ErrorKind::Damaged`] stands for. It is empty
    /// where whole blocks are missing.
    pub fn last_damage(&self) -> Option<Range<u64>> {
        self.blocks.last_damage.clone()
    }

    /// Whether what has been read ends with the mark that
    /// [`RecordWriter::finish`](super::RecordWriter::finish) writes. Ask once the records have run out.
    ///
    /// If not, the file was cut, or its writer was dropped or is still at work, or the file is in
    /// version 1, which has no such mark.
    pub fn is_finished(&self) -> bool {
        self.blocks.is_finished
    }

    /// How many of the writers so far stop between blocks without that mark. Those of version 1 do
    /// not count.
    pub fn unfinished_runs(&self) -> u64 {
        self.blocks.unfinished_runs()
    }

    /// How many segments have had an intact block so far.
    pub fn segments(&self) -> u64 {
        self.blocks.segments
    }

    /// The stream.
    pub fn get_ref(&self) -> &R {
        &self.blocks.input.reader
    }

    /// The stream. Bytes that are read from it here are missing from the file.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.blocks.input.reader
    }

    /// Returns the stream, and drops what has been read from it and not yet decoded.
    pub fn into_inner(self) -> R {
        self.blocks.input.reader
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for RecordReader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.stopped {
            return None;
        }
        self.blocks.input.is_end_final = true;
        let item = self.read().transpose();
        self.stopped = match &item {
            Some(Ok(_)) => false,
            Some(Err(error)) => !self.goes_on_after(error),
            None => true,
        };
        item
    }
}

impl<R: Read, T: DeserializeOwned> FusedIterator for RecordReader<R, T> {}

impl<R, T> fmt::Debug for RecordReader<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordReader").finish_non_exhaustive()
    }
}
