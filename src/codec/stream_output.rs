//! Output to an `io::Write`.

use std::{io::Write, vec::Vec};

use super::output::{Output, Window};
use crate::{Error, ErrorKind, Result};

/// Buffered bytes are written to the stream once there are this many. A byte that is only partly
/// filled with bits can still change, so it and the bytes after it are held back.
const FULL_WINDOW: usize = 8192;

#[derive(Debug)]
pub struct StreamOutput<W> {
    writer: W,
    window: Vec<u8>,
    passed_on: u64,
    max_bytes: u64,
    /// Whether `writer` has failed. If so, it is not tried again: it may have accepted some of the
    /// bytes, which would then be written twice.
    has_failed: bool,
}

impl<W: Write> StreamOutput<W> {
    pub(crate) fn new(writer: W, max_bytes: u64) -> Self {
        Self {
            writer,
            window: Vec::new(),
            passed_on: 0,
            max_bytes,
            has_failed: false,
        }
    }

    /// Makes room for `len` bytes in a large `window`. It leaves an eighth spare instead of
    /// doubling, so that buffering a long string takes little more memory than the string.
    fn reserve(&mut self, len: usize) {
        if len > self.window.capacity() && len > FULL_WINDOW {
            self.window.reserve_exact(len + len / 8 - self.window.len());
        }
    }

    fn pass_on(&mut self, len: usize) -> Result<()> {
        if self.has_failed {
            return Err(Error::ignored_failure());
        }
        if len as u64 > self.max_bytes - self.passed_on {
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        let outcome = self.writer.write_all(&self.window[..len]);
        self.has_failed = outcome.is_err();
        outcome.map_err(Error::io)?;
        self.passed_on += len as u64;
        Ok(())
    }
}

impl<W: Write> Output for StreamOutput<W> {}

impl<W: Write> Window for StreamOutput<W> {
    const RELEASES: bool = true;

    #[inline]
    fn window(&mut self) -> &mut [u8] {
        &mut self.window
    }

    fn start(&mut self) -> usize {
        self.window.start()
    }

    fn grow(&mut self, len: usize, ahead: usize) {
        self.reserve(len);
        self.window.grow(len, ahead);
    }

    fn release(&mut self, done: usize) -> Result<()> {
        if self.window.len() >= FULL_WINDOW && done > 0 {
            self.pass_on(done)?;
            self.window.drain(..done);
        }
        Ok(())
    }

    fn index_of(&self, index: usize) -> usize {
        index.wrapping_sub(self.passed_on as usize)
    }

    fn spill(&mut self, at: usize, bytes: &[u8]) -> Result<usize> {
        let chunk = &bytes[..bytes.len().min(FULL_WINDOW)];
        self.reserve(at + chunk.len());
        self.window.truncate(at);
        self.window.extend_from_slice(chunk);
        Ok(chunk.len())
    }

    fn finish(mut self, len: usize) -> Result<Self> {
        self.pass_on(len)?;
        Ok(self)
    }
}
