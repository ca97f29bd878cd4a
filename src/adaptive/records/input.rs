//! A buffer over the stream, addressed by offsets in the stream. It keeps the bytes that the reader
//! may still need.

use std::io::{ErrorKind::Interrupted, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::{Error, Result};

/// The most bytes to request in one read, so that the buffer grows only as data really arrives.
const LONGEST_READ: u64 = 1 << 16;

pub(super) struct Input<R> {
    pub(super) reader: R,
    /// The longest block that is accepted, which bounds the buffer's size.
    pub(super) longest_block: u64,
    /// The total length of the version 1 blocks whose checksum was computed and did not match.
    /// `read_block` stops checking blocks when this grows too large, so that skipping damage takes
    /// linear time.
    pub(super) summed_in_vain: u64,
    /// Whether reaching the end of the stream is final. If not, more may be appended later.
    pub(super) is_end_final: bool,
    has_ended: bool,
    buffer: Vec<u8>,
    filled: usize,
    /// The offset in the stream of the buffer's first byte.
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

    /// The buffered bytes from `offset` on.
    pub(super) fn bytes(&self, offset: u64) -> &[u8] {
        &self.buffer[(offset - self.start) as usize..self.filled]
    }

    pub(super) fn forget_before(&mut self, offset: u64) {
        let len = offset.saturating_sub(self.start) as usize;
        // Compact the buffer only when at least half of it is dropped, which keeps the total
        // copying linear.
        if len >= self.filled - len {
            self.buffer.copy_within(len..self.filled, 0);
            self.filled -= len;
            self.start += len as u64;
        }
    }
}

impl<R: Seek> Input<R> {
    /// Empties the buffer and seeks to `offset`, or to the end of the stream if that comes first.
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
    /// Reads until the buffer reaches the offset `end`, and no further. Returns `false` if the
    /// stream ends first.
    pub(super) fn reaches(&mut self, end: u64) -> Result<bool> {
        while self.end() < end {
            if !self.read_some(end - self.end())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes one read of up to `len` bytes, and returns whether any arrived.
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
