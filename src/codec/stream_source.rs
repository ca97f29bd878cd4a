//! Input from an `io::Read` or an `io::BufRead`, without consuming a byte of the next message.
//!
//! A `BufRead` is asked for all that it has buffered. A plain `Read` cannot take bytes back, so it
//! is asked only for bytes that are needed now, or that the decoder has *promised* are part of the
//! message. Without promises, a long collection takes three times the instructions.

use std::io::{self, BufRead, Read};
use std::vec::Vec;

use super::source::{Source, Taken};
use crate::{Error, ErrorKind, Result};

/// The most bytes that one read asks for, so that the buffer grows only as data really arrives,
/// whatever length the message claims.
const MOST_PER_READ: usize = 8192;

/// A stream from which a [`StreamSource`] fills its `window`, the buffer of bytes in memory.
pub trait Feed {
    /// Whether the stream may be asked only for bytes that are known to belong to the message.
    const IS_EXACT: bool;

    /// Appends some bytes, at most `most`, and returns their count: zero at the end of the stream.
    fn append(&mut self, window: &mut Vec<u8>, most: usize) -> io::Result<usize>;
}

/// A plain `Read`. It cannot take bytes back, so it is never asked for any past the message.
#[derive(Debug)]
pub struct Exact<R>(pub(crate) R);

impl<R: Read> Feed for Exact<R> {
    const IS_EXACT: bool = true;

    #[inline]
    fn append(&mut self, window: &mut Vec<u8>, most: usize) -> io::Result<usize> {
        let start = window.len();
        window.resize(start + most, 0);
        let count = self.0.read(&mut window[start..]);
        window.truncate(start + count.as_ref().map_or(0, |&count| count));
        count
    }
}

/// A `BufRead`. Its buffer is copied to the window, but bytes are consumed only once they turn out
/// to belong to a message.
#[derive(Debug)]
pub struct Buffered<R> {
    reader: R,
    /// How many bytes at the end of the window have been copied from the reader but not yet
    /// consumed.
    unconsumed: usize,
}

impl<R: BufRead> Feed for Buffered<R> {
    const IS_EXACT: bool = false;

    fn append(&mut self, window: &mut Vec<u8>, most: usize) -> io::Result<usize> {
        self.reader.consume(core::mem::take(&mut self.unconsumed));
        let buffer = self.reader.fill_buf()?;
        self.unconsumed = buffer.len().min(most);
        window.extend_from_slice(&buffer[..self.unconsumed]);
        Ok(self.unconsumed)
    }
}

#[derive(Debug)]
pub struct StreamSource<F> {
    feed: F,
    /// The bytes in memory. They never reach past `max_bytes`, so taking them needs no check of
    /// that limit.
    window: Vec<u8>,
    /// The index in `window` of the next byte to take.
    at: usize,
    /// The offset in the message of `window[0]`. It is negative, and so wraps, if the window starts
    /// with bytes of an earlier message.
    base: u64,
    /// The message is known to have at least this many bytes, so it is safe to read that far ahead.
    promised: u64,
    max_bytes: u64,
    /// The offset at which the stream ended, if it ended after this message's first byte.
    final_len: Option<u64>,
}

impl<F: Feed> StreamSource<F> {
    pub(crate) fn new(feed: F, max_bytes: u64) -> Self {
        Self {
            feed,
            window: Vec::with_capacity(128),
            at: 0,
            base: 0,
            promised: 0,
            max_bytes,
            final_len: None,
        }
    }

    /// Reads until `window` holds `len` unread bytes. It makes no further read, which might block.
    #[inline(never)]
    fn fetch(&mut self, len: u64) -> Result<()> {
        if len > self.max_bytes - self.offset() {
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        // Drop used bytes from the window, but keep the last eight: the bit reader may have read
        // them ahead, and may return them with `give_back`.
        let done = self.at.saturating_sub(8);
        if done >= 64 && done >= self.window.len() - done {
            self.window.drain(..done);
            self.at -= done;
            self.base = self.base.wrapping_add(done as u64);
        }
        let needed = self.offset() + len;
        let wanted = if F::IS_EXACT { self.promised } else { u64::MAX };
        let wanted = wanted.clamp(needed, self.max_bytes);
        while self.known_len() < needed {
            self.pull((wanted - self.known_len()).min(MOST_PER_READ as u64) as usize)?;
        }
        Ok(())
    }

    /// Makes one read of up to `most` bytes. An interrupted read adds none, and is no error.
    #[inline]
    fn pull(&mut self, most: usize) -> Result<()> {
        match self.feed.append(&mut self.window, most) {
            Ok(0) if self.known_len() == 0 => Err(Error::new(ErrorKind::EndOfStream)),
            Ok(0) => {
                self.final_len = Some(self.known_len());
                Err(Error::new(ErrorKind::UnexpectedEnd))
            }
            Err(error) if error.kind() != io::ErrorKind::Interrupted => Err(Error::io(error)),
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> StreamSource<Buffered<R>> {
    pub(crate) fn buffered(reader: R, max_bytes: u64) -> Self {
        Self::new(
            Buffered {
                reader,
                unconsumed: 0,
            },
            max_bytes,
        )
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
        let (feed, unread) = (&mut self.feed, self.window.len() - self.at);
        feed.reader.consume(feed.unconsumed.saturating_sub(unread));
        feed.unconsumed = feed.unconsumed.min(unread);
        self.base = (self.at as u64).wrapping_neg();
        self.final_len = None;
    }

    pub(crate) fn into_inner(self) -> R {
        self.feed.reader
    }
}

impl<'de, F: Feed> Source<'de> for StreamSource<F> {
    const WANTS_PROMISES: bool = F::IS_EXACT;

    #[inline]
    fn peek_word(&self) -> Option<u64> {
        let bytes = self.window.get(self.at..self.at.wrapping_add(8))?;
        Some(u64::from_be_bytes(*bytes.first_chunk()?))
    }

    #[inline]
    fn advance(&mut self, bytes: usize) {
        self.at += bytes;
        debug_assert!(self.at <= self.window.len());
    }

    #[inline]
    fn give_back(&mut self, bytes: usize) {
        debug_assert!(bytes < 8, "`fetch` keeps only a word behind");
        self.at -= bytes;
    }

    #[inline]
    fn take(&mut self, len: usize) -> Result<Taken<'de, '_>> {
        if self.window.len() - self.at < len {
            self.fetch(len as u64)?;
        }
        self.at += len;
        Ok(Taken::Copied(&self.window[self.at - len..self.at]))
    }

    #[inline]
    fn take_byte(&mut self) -> Result<u8> {
        // A plain `Read` is often asked for one byte at a time, as for all of a short message.
        // Reading that byte here, instead of through `fetch`, saves a fifth of the work.
        if F::IS_EXACT
            && self.at == self.window.len()
            && self.at < self.window.capacity()
            && (self.promised..self.max_bytes).contains(&self.known_len())
        {
            self.pull(1)?;
        }
        Ok(self.take(1)?.bytes()[0])
    }

    #[inline]
    fn offset(&self) -> u64 {
        self.base.wrapping_add(self.at as u64)
    }

    #[inline]
    fn known_len(&self) -> u64 {
        self.base.wrapping_add(self.window.len() as u64)
    }

    fn final_len(&self) -> Option<u64> {
        self.final_len
    }

    #[inline]
    fn promise(&mut self, len: u64) {
        self.promised = self.promised.max(len);
    }

    #[inline]
    fn withdraw_promises(&mut self) {
        self.promised = 0;
    }

    fn stop(&mut self) {
        self.max_bytes = self.known_len();
    }

    fn demand(&mut self, len: u64) -> Result<()> {
        self.fetch(len.saturating_sub(self.offset()))
    }
}
