//! Decodes the records of a file.

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range, panic::AssertUnwindSafe};
use std::io::{Read, Seek};
use std::{collections::VecDeque, vec::Vec};

use serde::de::{DeserializeOwned, DeserializeSeed, IgnoredAny};

use super::blocks::Blocks;
use super::fault::Fault;
use super::frame::FULL_BLOCK;
use super::input::Input;
use super::tally::Tally;
use crate::adaptive::{Decoder, de::Event};
use crate::{Error, ErrorKind, Options, ReportRow, Result};

/// Iterates over the records of a file, which one or more [`RecordWriter`](super::RecordWriter)s
/// wrote.
///
/// ```
/// use serde_elias::adaptive::{RecordReader, RecordWriter};
///
/// let mut writer = RecordWriter::new(Vec::new());
/// (1..=3).try_for_each(|number| writer.write(&number))?;
/// let file = writer.finish()?;
///
/// let mut sum = 0;
/// for record in RecordReader::<_, u32>::new(&file[..]) {
///     sum += record?;
/// }
/// assert_eq!(sum, 6);
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// It checks a whole block before it returns any record from it. It reads nothing past that block,
/// unless it has met damage. The iterator ends when the stream ends between blocks, or after its
/// first error. To go on after an error, use [`skip_damage`](Self::skip_damage) or
/// [`try_next`](Self::try_next).
///
/// The records that [`skip`](Iterator::skip), [`nth`](Iterator::nth) and
/// [`step_by`](Iterator::step_by) pass over need not be of type `T`. Damage among those records is
/// still reported, at the latest by the next call. It may be reported twice, because the reader
/// cannot tell whether `skip` has discarded the first report.
///
/// An error's offset counts from the start of the stream if a header, a block's length or a
/// checksum is wrong. For an error inside a record, it counts from the start of that record.
pub struct RecordReader<R, T> {
    blocks: Blocks<R>,
    /// The decoder for the current segment of the file, or `None` before the first segment.
    decoder: Option<Decoder>,
    options: Options,
    stopped: bool,
    /// A queue of the errors that `nth` met while skipping, for later calls to return. Each comes
    /// with the byte range for `last_damage` to report. `AssertUnwindSafe` is justified because a
    /// queued error is never modified.
    deferred: AssertUnwindSafe<VecDeque<(Error, Option<Range<u64>>)>>,
    record: PhantomData<fn() -> T>,
}

/// A decoded record and the bytes after it. After an inner `Err` the decoder can still read the
/// next record, and after an outer `Err` it cannot.
type Taken<'a, V> = Result<(Result<V>, &'a [u8])>;

impl<R: Read, T: DeserializeOwned> RecordReader<R, T> {
    /// Creates a reader with the default limits, which are meant for trusted data. They let a
    /// record take tens of thousands of times its encoded length in memory.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// Creates a reader with the given limits, such as [`Options::untrusted`]. The limits apply to
    /// each record separately.
    pub fn with_options(reader: R, options: Options) -> Self {
        let longest_block = options.max_message_bytes.saturating_add(FULL_BLOCK as u64);
        let input = Input::new(reader, longest_block);
        Self::over(Blocks::new(input, 0..u64::MAX), options)
    }

    fn over(blocks: Blocks<R>, options: Options) -> Self {
        Self {
            blocks,
            decoder: None,
            options,
            stopped: false,
            deferred: AssertUnwindSafe::default(),
            record: PhantomData,
        }
    }

    /// Restarts the reader on one byte range of the file, so that several readers can share the
    /// work. It reads each segment (a part that decodes independently) that starts within `bytes`,
    /// to that segment's end. Offsets count from the start of the stream, whatever its current
    /// offset is.
    ///
    /// If a file is cut into adjacent ranges at any offsets, their readers together give each
    /// record once and in order. Their errors, [`segments`](Self::segments) and
    /// [`unfinished_runs`](Self::unfinished_runs) add up to those of a single reader. Damage is
    /// reported by the reader of the last readable segment before it. For
    /// [`is_finished`](Self::is_finished), ask the reader of the file's last segment.
    ///
    /// This call scans the range for its first segment, and fails only on an I/O error. The reader
    /// later reads one block of the next range, to see where to stop. In a version 1 file, finding
    /// the first segment takes a pass over all the bytes before it.
    ///
    /// ```
    /// use std::io::Cursor;
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new()).segment_bytes(100);
    /// (0..1000).try_for_each(|number| writer.write(&number))?;
    /// let file = writer.finish()?;
    ///
    /// let (middle, end) = (file.len() as u64 / 2, file.len() as u64);
    /// let first = RecordReader::new(Cursor::new(&file)).range(0..middle)?;
    /// let second = RecordReader::new(Cursor::new(&file)).range(middle..end)?;
    /// let numbers: Vec<u32> = first.chain(second).collect::<Result<_, _>>()?;
    /// assert_eq!(numbers, Vec::from_iter(0..1000));
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn range(self, bytes: Range<u64>) -> Result<Self>
    where
        R: Seek,
    {
        let mut blocks = super::range::open(self.blocks.input, bytes)?;
        blocks.skips_damage = self.blocks.skips_damage;
        Ok(Self::over(blocks, self.options))
    }

    /// Like [`next`](Iterator::next), but reads the record as a `U`.
    ///
    /// ```
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new());
    /// writer.write("celsius")?;
    /// writer.write(&71.5)?;
    /// let file = writer.finish()?;
    ///
    /// let mut reader = RecordReader::<_, f64>::new(&file[..]);
    /// assert_eq!(reader.next_as::<String>().unwrap()?, "celsius");
    /// assert_eq!(reader.next().unwrap()?, 71.5);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn next_as<U: DeserializeOwned>(&mut self) -> Option<Result<U>> {
        self.next_seed(PhantomData)
    }

    /// Like [`next`](Iterator::next), but deserializes with a [`DeserializeSeed`], which can carry
    /// state. [`Decoder::decode_seed`] has an example.
    pub fn next_seed<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Option<Result<S::Value>> {
        if let Some(error) = self.take_deferred() {
            return Some(Err(error));
        }
        let item = self
            .next_item(seed)
            .unwrap_or_else(|error| Some(Err(error)));
        if let Some(Err(error)) = &item {
            self.stopped = !self.goes_on_after(error);
        }
        item
    }

    /// Reads the next record. Unlike the iterator, it can be called again after the end of the
    /// stream or after an error, and no record is lost by that.
    ///
    /// | result | meaning | the next call |
    /// |---|---|---|
    /// | `Ok(None)` | the stream ends between blocks | reads what has been added |
    /// | [`UnexpectedEnd`](ErrorKind::UnexpectedEnd) | it ends anywhere else | reads what has been added |
    /// | [`Io`](ErrorKind::Io) | `WouldBlock`, a timeout or another failure | tries again |
    /// | an error of the type's | the record does not fit `T` | reads the next record |
    /// | [`Damaged`](ErrorKind::Damaged) | damage was skipped | reads the next segment |
    /// | any other | damage, or a limit | fails with [`Poisoned`](ErrorKind::Poisoned) |
    ///
    /// ```
    /// use std::collections::VecDeque;
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut reader = RecordReader::<_, u32>::new(VecDeque::new());
    /// assert_eq!(reader.try_next()?, None);
    ///
    /// let mut writer = RecordWriter::new(reader.get_mut());
    /// writer.write(&7)?;
    /// writer.finish()?;
    /// assert_eq!(reader.try_next()?, Some(7));
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn try_next(&mut self) -> Result<Option<T>> {
        self.try_next_seed(PhantomData)
    }

    /// Like [`try_next`](Self::try_next), but deserializes with a [`DeserializeSeed`], which can
    /// carry state.
    pub fn try_next_seed<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>> {
        if let Some(error) = self.take_deferred() {
            return Err(error);
        }
        self.blocks.input.is_end_final = false;
        let outcome = self.read_with(|decoder, bytes| decoder.take_or_skip(seed, bytes));
        outcome?.transpose()
    }

    /// Reads the remaining records, and reports how many bits each field takes, in the order that
    /// the fields first appear. It stops where the iterator would, but the records need not be of
    /// type `T`.
    ///
    /// A field's bits include its name. Headers, checksums, block lengths and padding are not
    /// counted.
    ///
    /// In a row's path, `[]` stands for the elements of a list, and `*` for the entries of a map
    /// whose keys are data, such as ids. `[2]` stands for the elements at index 2, in lists that
    /// the encoder stores column by column, as it may for lists of 5 to 16 elements.
    ///
    /// ```
    /// use serde_elias::adaptive::{RecordReader, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new());
    /// writer.write(&serde_json::json!({ "tags": ["red", "ripe"] }))?;
    /// let file = writer.finish()?;
    ///
    /// let rows = RecordReader::<_, ()>::new(&file[..]).explain()?;
    /// assert_eq!((&rows[2].path[..], rows[2].count), ("tags[]", 2));
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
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
            match outcome.and_then(Option::transpose) {
                Ok(None) => return Ok(tally.into_rows()),
                Err(error) if !self.goes_on_after(&error) => return Err(error),
                _ => {}
            }
        }
    }

    /// Reads one item for `nth`. The item may be discarded, so damage or an I/O error is also
    /// queued for a later call to return. A record that is just not a `U` does not stop the
    /// iterator.
    fn nth_item<U: DeserializeOwned>(&mut self) -> Option<Result<U>> {
        self.next_item(PhantomData).unwrap_or_else(|error| {
            self.stopped = !self.goes_on_after(&error);
            let damage = self.last_damage();
            self.deferred.push_back((error.echo(""), damage));
            Some(Err(error))
        })
    }

    /// Reads one record for the iterator. Unlike `try_next`, it treats the end of the stream as
    /// final.
    fn next_item<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<Result<S::Value>>> {
        if self.stopped {
            return Ok(None);
        }
        self.blocks.input.is_end_final = true;
        let outcome = self.read_with(|decoder, bytes| decoder.take_or_skip(seed, bytes));
        self.stopped = matches!(outcome, Ok(None));
        outcome
    }

    fn take_deferred(&mut self) -> Option<Error> {
        let error;
        (error, self.blocks.last_damage) = self.deferred.pop_front()?;
        Some(error)
    }

    /// Decodes the next record with `take`. An outer `Err` is a failure to read the file, such as
    /// damage. An inner `Err` concerns only this record.
    fn read_with<V>(
        &mut self,
        take: impl for<'a> FnOnce(&mut Decoder, &'a [u8]) -> Taken<'a, V>,
    ) -> Result<Option<Result<V>>> {
        if !self.blocks.fill()? {
            return Ok(None);
        }
        if let Some(version) = self.blocks.new_segment.take() {
            self.decoder = Some(Decoder::with_options(self.options).without_header(version as u8));
        }
        let decoder = self.decoder.as_mut().expect("a block lies in a segment");
        let bytes = self.blocks.unread();
        match take(decoder, bytes) {
            Ok((record, rest)) => {
                let len = bytes.len() - rest.len();
                self.blocks.consume(len);
                if len as u64 > self.options.max_message_bytes {
                    return Ok(Some(Err(Fault::LongRecord(len).error())));
                }
                Ok(Some(record))
            }
            Err(error) => {
                // The record's whole block has been read, so more input would not help. Report an
                // unexpected end as a malformed record.
                let cause = error.rekind(ErrorKind::UnexpectedEnd, ErrorKind::Malformed);
                self.blocks.lose_segment(cause)?;
                // Damage is being skipped, or `lose_segment` would have failed. `fill` now skips to
                // the next good segment, and always returns an error that reports what it skipped.
                self.blocks.fill().map(|_| None)
            }
        }
    }

    fn goes_on_after(&self, error: &Error) -> bool {
        self.blocks.skips_damage && !matches!(error.kind(), ErrorKind::Io | ErrorKind::Poisoned)
    }
}

impl<R, T> RecordReader<R, T> {
    /// Makes the iterator go on after errors. After damage it resumes at the file's next segment (a
    /// part that decodes independently). After a record that is not a `T`, it resumes at the next
    /// record.
    ///
    /// Each range of bytes that is skipped gives one error, of the kind [`ErrorKind::Damaged`]. The
    /// iterator still stops after an I/O error.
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

    /// The byte range that was skipped for the latest [`ErrorKind::Damaged`]. The range is empty if
    /// whole blocks are missing from the file.
    pub fn last_damage(&self) -> Option<Range<u64>> {
        self.blocks.last_damage.clone()
    }

    /// Whether what has been read ends with the mark that
    /// [`RecordWriter::finish`](super::RecordWriter::finish) writes. Ask once the records have run
    /// out.
    ///
    /// If not, the file was cut, or its writer was dropped or is still at work, or the file is in
    /// version 1, which has no such mark.
    pub fn is_finished(&self) -> bool {
        self.blocks.is_finished
    }

    /// How many of the runs read so far end after a whole block, but lack the mark that `finish`
    /// writes. A *run* is what one writer wrote to the file. Version 1 has no such mark, so its
    /// runs are not counted.
    pub fn unfinished_runs(&self) -> u64 {
        self.blocks.unfinished_runs()
    }

    /// How many segments have been read so far, counting only those with an intact block.
    pub fn segments(&self) -> u64 {
        self.blocks.segments
    }

    /// Borrows the underlying stream.
    pub fn get_ref(&self) -> &R {
        &self.blocks.input.reader
    }

    /// Mutably borrows the underlying stream. The reader will not see any bytes that you read from
    /// it.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.blocks.input.reader
    }

    /// Returns the underlying stream. Bytes that were buffered but not yet decoded are lost.
    pub fn into_inner(self) -> R {
        self.blocks.input.reader
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for RecordReader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.next_as()
    }

    fn nth(&mut self, n: usize) -> Option<Result<T>> {
        if let Some(error) = self.take_deferred() {
            return Some(Err(error));
        }
        (0..n)
            .map_while(|_| self.nth_item::<IgnoredAny>())
            .for_each(drop);
        self.nth_item().or_else(|| {
            let (error, damage) = self.deferred.front()?;
            self.blocks.last_damage = damage.clone();
            Some(Err(error.echo("")))
        })
    }
}

impl<R: Read, T: DeserializeOwned> FusedIterator for RecordReader<R, T> {}

impl<R, T> fmt::Debug for RecordReader<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordReader").finish_non_exhaustive()
    }
}
