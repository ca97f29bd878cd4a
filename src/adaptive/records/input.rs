//! The part of a stream that the reader may still look at, addressed by offset in the stream.

use std::io::{ErrorKind::Interrupted, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::{Error, Result};

/// The most that one read asks for, so that the buffer grows only as data arrives.
const LONGEST_READ: u64 = 1 << 16;

pub(super) struct Input<R> {
    pub(super) reader: R,
    /// The most bytes of records that a block may claim, which bounds the buffer.
    pub(super) longest_block: u64,
    /// The bytes of version 1 blocks that failed their checksum, which bounds the time.
    pub(super) summed_in_vain: u64,
    /// Whether the end of the stream is the end of the file, or more may be appended.
    pub(super) is_end_final: bool,
    has_ended: bool,
    buffer: Vec<u8>,
    filled: usize,
    /// The offset of the buffer's first byte.
    start: u64,
}

impl<R> Input<R> {
    pub(super) fn new(reader: R, longest_block: u64) -> Self {
        Self {
            reader,
            longest_block,
            summed_in_vain: 0,
            is_end_final: true,
            has_ended: false,
            buffer: Vec::new(),
            filled: 0,
            start: 0,
        }
    }

    /// The offset after the last byte that has arrived.
    pub(super) fn end(&self) -> u64 {
        self.start + self.filled as u64
    }

    /// What has arrived from `offset` on.
    pub(super) fn bytes(&self, offset: u64) -> &[u8] {
        &self.buffer[(offset - self.start) as usize..self.filled]
    }

    pub(super) fn forget_before(&mut self, offset: u64) {
        let len = offset.saturating_sub(self.start) as usize;
        // Moving no more than is dropped keeps the work linear.
        if len >= self.filled - len {
            self.buffer.copy_within(len..self.filled, 0);
            self.filled -= len;
            self.start += len as u64;
        }
    }
}

impl<R: Seek> Input<R> {
    /// Starts afresh at `offset`, or at the end of the stream if that comes first.
    pub(super) fn seek(mut self, offset: u64) -> Result<Self> {
        let len = self.reader.seek(SeekFrom::End(0)).map_err(Error::io)?;
        let start = SeekFrom::Start(offset.min(len));
        Ok(Self {
            start: self.reader.seek(start).map_err(Error::io)?,
            ..Self::new(self.reader, self.longest_block)
        })
    }
}

impl<R: Read> Input<R> {
    /// Reads up to `end` and no further, and says whether the stream gets there.
    pub(super) fn reaches(&mut self, end: u64) -> Result<bool> {
        while self.end() < end {
            if !self.read_some(end - self.end())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads once, up to `len` bytes, and says whether any came.
    pub(super) fn read_some(&mut self, len: u64) -> Result<bool> {
        if self.has_ended && self.is_end_final {
            return Ok(false);
        }
        let end = self.filled + len.min(LONGEST_READ) as usize;
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        loop {
            match self.reader.read(&mut self.buffer[self.filled..end]) {
                Ok(count) => {
                    self.filled += count;
                    self.has_ended = count == 0 && self.is_end_final;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
    }
}
