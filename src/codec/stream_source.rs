//! Input from an `io::Read` or an `io::BufRead`. Neither takes a byte of the next message.

use std::io::{self, BufRead, Read};
use std::vec::Vec;

use super::source::{Source, Taken};
use crate::{Error, ErrorKind, Result};

/// The error for a stream that ends after `len` bytes of a message.
#[cold]
fn ended(len: u64) -> Error {
    Error::new(match len {
        0 => ErrorKind::EndOfStream,
        _ => ErrorKind::UnexpectedEnd,
    })
}

/// Refuses a message that would reach `more` bytes past `offset`.
#[inline]
fn check_limit(offset: u64, more: u64, max_bytes: u64) -> Result<()> {
    if more > max_bytes.saturating_sub(offset) {
        return Err(Error::new(ErrorKind::SizeLimit));
    }
    Ok(())
}

fn to_usize(len: u64) -> Result<usize> {
    usize::try_from(len).map_err(|_| Error::new(ErrorKind::InvalidLength))
}

/// Reads only the bytes that the message is known to have, since a `Read` cannot take any back.
#[derive(Debug)]
pub struct ExactSource<R> {
    reader: R,
    /// Whole bytes being handed out, and bytes that were demanded ahead of their turn.
    held: Vec<u8>,
    /// How many bytes at the end of `held` are still to come.
    ahead: usize,
    /// Bytes taken from the reader.
    fetched: u64,
    /// `max_bytes`, or zero before the first byte and while any are `ahead`, so that one
    /// comparison guards the usual case.
    direct_until: u64,
    max_bytes: u64,
}

impl<R: Read> ExactSource<R> {
    pub(crate) fn new(reader: R, max_bytes: u64) -> Self {
        Self {
            reader,
            held: Vec::new(),
            ahead: 0,
            fetched: 0,
            direct_until: 0,
            max_bytes,
        }
    }

    #[inline]
    fn set_ahead(&mut self, ahead: usize) {
        self.ahead = ahead;
        self.direct_until = if ahead == 0 { self.max_bytes } else { 0 };
    }

    /// Uses `read`, which can tell the end of the stream from a reader that fails in its own right.
    fn fetch_first_byte(&mut self) -> Result<()> {
        let mut byte = [0];
        loop {
            match self.reader.read(&mut byte) {
                Ok(0) => return Err(ended(0)),
                Ok(_) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
        self.held.push(byte[0]);
        self.fetched = 1;
        self.set_ahead(1);
        Ok(())
    }

    /// Reads until `len` bytes are ahead. The buffer grows only as data arrives.
    #[inline(never)]
    fn fetch(&mut self, len: usize) -> Result<()> {
        const CHUNK: usize = 4096;
        check_limit(self.offset(), len as u64, self.max_bytes)?;
        if self.fetched == 0 {
            self.fetch_first_byte()?;
        }
        if self.held.len() - self.ahead >= self.ahead {
            self.held.drain(..self.held.len() - self.ahead);
        }
        while self.ahead < len {
            let (start, count) = (self.held.len(), (len - self.ahead).min(CHUNK));
            self.held.resize(start + count, 0);
            if let Err(error) = self.reader.read_exact(&mut self.held[start..]) {
                self.held.truncate(start);
                return Err(Error::of_read_exact(error));
            }
            self.fetched += count as u64;
            self.set_ahead(self.ahead + count);
        }
        Ok(())
    }

    #[inline]
    fn take_held(&mut self, len: usize) -> Result<&[u8]> {
        if self.ahead < len {
            self.fetch(len)?;
        }
        let start = self.held.len() - self.ahead;
        self.set_ahead(self.ahead - len);
        Ok(&self.held[start..start + len])
    }

    #[inline(never)]
    fn next_held_byte(&mut self) -> Result<u8> {
        Ok(self.take_held(1)?[0])
    }
}

impl<'de, R: Read> Source<'de> for ExactSource<R> {
    const LOOKS_AHEAD: bool = false;

    #[inline(always)]
    fn peek_word(&self) -> Option<u64> {
        None
    }

    fn advance(&mut self, _: u32) {}

    fn give_back(&mut self, _: u32) {}

    #[inline(always)]
    fn next_byte(&mut self) -> Result<u8> {
        if self.fetched >= self.direct_until {
            return self.next_held_byte();
        }
        let mut byte = [0];
        match self.reader.read_exact(&mut byte) {
            Ok(()) => self.fetched += 1,
            Err(error) => return Err(Error::of_read_exact(error)),
        }
        Ok(byte[0])
    }

    #[inline]
    fn take(&mut self, len: usize) -> Result<Taken<'de, '_>> {
        self.take_held(len).map(Taken::Copied)
    }

    #[inline]
    fn offset(&self) -> u64 {
        self.fetched - self.ahead as u64
    }

    #[inline]
    fn known_len(&self) -> u64 {
        self.fetched
    }

    fn demand(&mut self, len: u64) -> Result<()> {
        let more = len.saturating_sub(self.offset());
        check_limit(self.offset(), more, self.max_bytes)?;
        self.fetch(to_usize(more)?)
    }
}

/// Decodes from a copy of the reader's buffer, and consumes only what the message turns out to own.
#[derive(Debug)]
pub struct BufferedSource<R> {
    reader: R,
    window: Vec<u8>,
    at: usize,
    /// How many bytes at the end of the window the reader still holds.
    unconsumed: usize,
    /// What turns `at` into the offset in the message, by wrapping addition.
    base: u64,
    max_bytes: u64,
}

impl<R: BufRead> BufferedSource<R> {
    pub(crate) fn new(reader: R, max_bytes: u64) -> Self {
        Self {
            reader,
            window: Vec::new(),
            at: 0,
            unconsumed: 0,
            base: 0,
            max_bytes,
        }
    }

    /// Waits for the first byte of a message, and says whether one came.
    #[inline]
    pub(crate) fn has_data(&mut self) -> Result<bool> {
        if self.at < self.window.len() {
            return Ok(true);
        }
        match self.fetch(1) {
            Err(error) if error.kind() == ErrorKind::EndOfStream => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Leaves the reader at the first byte of the next message.
    #[inline]
    pub(crate) fn end_message(&mut self) {
        let unread = self.window.len() - self.at;
        self.reader.consume(self.unconsumed.saturating_sub(unread));
        self.unconsumed = self.unconsumed.min(unread);
        self.base = (self.at as u64).wrapping_neg();
    }

    pub(crate) fn into_inner(self) -> R {
        self.reader
    }

    /// Copies until `len` bytes are ahead. It waits for the reader only while they are not.
    #[inline(never)]
    fn fetch(&mut self, len: usize) -> Result<()> {
        const LEAST_COPY: u64 = 256;
        const MOST_COPY: u64 = 1 << 14;
        check_limit(self.offset(), len as u64, self.max_bytes)?;
        // The bit reader may still give back a word.
        let dropped = self.at.saturating_sub(8);
        if dropped >= self.window.len() - dropped {
            self.window.drain(..dropped);
            self.at -= dropped;
            self.base = self.base.wrapping_add(dropped as u64);
        }
        while self.window.len() - self.at < len {
            self.reader.consume(core::mem::take(&mut self.unconsumed));
            let known = self.known_len();
            let buffer = match self.reader.fill_buf() {
                Ok([]) => return Err(ended(known)),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::io(error)),
            };
            // The window never holds more than the limit, so no read from it needs a check.
            let most = known
                .clamp(LEAST_COPY, MOST_COPY)
                .min(self.max_bytes - known);
            self.unconsumed = buffer.len().min(most as usize);
            self.window.extend_from_slice(&buffer[..self.unconsumed]);
        }
        Ok(())
    }

    #[inline(always)]
    fn take_copied(&mut self, len: usize) -> Result<&[u8]> {
        if self.window.len() - self.at < len {
            self.fetch(len)?;
        }
        self.at += len;
        Ok(&self.window[self.at - len..self.at])
    }
}

impl<'de, R: BufRead> Source<'de> for BufferedSource<R> {
    #[inline(always)]
    fn peek_word(&self) -> Option<u64> {
        let bytes = self.window.get(self.at..self.at.wrapping_add(8))?;
        Some(u64::from_be_bytes(*bytes.first_chunk()?))
    }

    #[inline(always)]
    fn advance(&mut self, bytes: u32) {
        self.at += bytes as usize;
    }

    #[inline(always)]
    fn give_back(&mut self, bytes: u32) {
        self.at -= bytes as usize;
    }

    #[inline(always)]
    fn next_byte(&mut self) -> Result<u8> {
        Ok(self.take_copied(1)?[0])
    }

    #[inline(always)]
    fn take(&mut self, len: usize) -> Result<Taken<'de, '_>> {
        self.take_copied(len).map(Taken::Copied)
    }

    #[inline]
    fn offset(&self) -> u64 {
        self.base.wrapping_add(self.at as u64)
    }

    #[inline]
    fn known_len(&self) -> u64 {
        self.base.wrapping_add(self.window.len() as u64)
    }

    fn demand(&mut self, len: u64) -> Result<()> {
        let more = len.saturating_sub(self.offset());
        check_limit(self.offset(), more, self.max_bytes)?;
        self.fetch(to_usize(more)?)
    }
}
