//! Reads records from checksummed blocks.

use core::{fmt, iter::FusedIterator, marker::PhantomData};
use std::{io::Read, vec::Vec};

use serde::de::DeserializeOwned;

use super::block::{CHECKSUM_LEN, Framer, PREFIX_LEN};
use super::{Decoder, header};
use crate::{Error, ErrorKind, Options, Result};

/// Iterates over the records that a [`RecordWriter`](super::RecordWriter) wrote.
///
/// It checks a whole block before it returns a record from it, and reads nothing past that block.
/// It stops where the stream ends between blocks, or after its first error. So damage costs the
/// records from that block on, and none before it.
///
/// The offset of an error in a block's frame counts from the start of the stream.
pub struct RecordReader<R, T> {
    reader: R,
    decoder: Decoder,
    framer: Framer,
    block: Vec<u8>,
    /// Where the next record starts in the block.
    at: usize,
    /// The bytes taken from the reader.
    offset: u64,
    longest_block: u64,
    stopped: bool,
    record: PhantomData<fn() -> T>,
}

impl<R: Read, T: DeserializeOwned> RecordReader<R, T> {
    /// Reads under the default limits.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, Options::new())
    }

    /// Reads under the given limits.
    pub fn with_options(reader: R, options: Options) -> Self {
        Self {
            reader,
            decoder: Decoder::with_options(options).without_header(),
            framer: Framer::new(),
            block: Vec::new(),
            at: 0,
            offset: 0,
            longest_block: options.max_message_bytes,
            stopped: false,
            record: PhantomData,
        }
    }

    fn read_record(&mut self) -> Result<Option<T>> {
        if self.at == self.block.len() {
            let start = self.offset;
            if !self.read_block().map_err(|error| error.at(start))? {
                return Ok(None);
            }
        }
        let (record, rest) = self.decoder.take(&self.block[self.at..])?;
        self.at = self.block.len() - rest.len();
        Ok(Some(record))
    }

    /// Says whether there was another block.
    fn read_block(&mut self) -> Result<bool> {
        if self.offset == 0 {
            if self.read_up_to(header::RECORDS.len() as u64)? == 0 {
                return Ok(false);
            }
            header::strip(header::RECORDS, &self.block)?;
        }
        if self.read_up_to(PREFIX_LEN as u64)? == 0 {
            return Ok(false);
        }
        let Some(&prefix @ [a, b, c, d, _, _]) = self.block.first_chunk() else {
            return Err(Error::new(ErrorKind::UnexpectedEnd));
        };
        let len = u32::from_le_bytes([a, b, c, d]);
        if prefix != self.framer.prefix(len) || len == 0 {
            return Err(Error::new(ErrorKind::ChecksumMismatch));
        }
        if u64::from(len) > self.longest_block {
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        let framed_len = u64::from(len) + CHECKSUM_LEN as u64;
        if self.read_up_to(framed_len)? < framed_len {
            return Err(Error::new(ErrorKind::UnexpectedEnd));
        }
        let (records, checksum) = self.block.split_at(len as usize);
        if checksum != self.framer.checksum(records) {
            return Err(Error::new(ErrorKind::ChecksumMismatch));
        }
        self.block.truncate(len as usize);
        self.at = 0;
        Ok(true)
    }

    /// Replaces the block with the next `len` bytes, or with fewer where the stream ends. It grows
    /// only as data arrives.
    fn read_up_to(&mut self, len: u64) -> Result<u64> {
        self.block.clear();
        let count = self.reader.by_ref().take(len).read_to_end(&mut self.block);
        let count = count.map_err(Error::io)? as u64;
        self.offset += count;
        Ok(count)
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for RecordReader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.stopped {
            return None;
        }
        let item = self.read_record().transpose();
        self.stopped = !matches!(item, Some(Ok(_)));
        item
    }
}

impl<R: Read, T: DeserializeOwned> FusedIterator for RecordReader<R, T> {}

impl<R, T> fmt::Debug for RecordReader<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordReader").finish_non_exhaustive()
    }
}
