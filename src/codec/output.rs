//! Where a writer's bytes go.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::{Error, ErrorKind, Result};

/// Something to write into: a `Vec<u8>`, which is appended to, or a `&mut [u8]`, which is filled
/// from its start. This trait is sealed.
pub trait Output: Window {}

/// An output's *window*: the part of it that is in memory, where the writer stores its bytes. The
/// methods say how to get more room when the window is full.
pub trait Window: Sized {
    /// Whether the output discards the data, because the caller only wants to know its length.
    const COUNTS_ONLY: bool = false;

    /// Whether finished bytes are passed on and leave the window. If not, [`Self::index_of`] must
    /// return its argument.
    const RELEASES: bool = false;

    fn window(&mut self) -> &mut [u8];

    /// Prepares the window, and returns the index in it at which writing starts.
    fn start(&mut self) -> usize {
        0
    }

    /// Grows the window to `len` bytes if it can grow, and by up to `ahead` more if that needs no
    /// allocation.
    fn grow(&mut self, _len: usize, _ahead: usize) {}

    /// Says that the window's first `done` bytes are final, so that a stream may pass them on.
    fn release(&mut self, _done: usize) -> Result<()> {
        Ok(())
    }

    /// Converts an index in the whole output to an index in the window. On a long stream, `index`
    /// may have wrapped around `usize`.
    fn index_of(&self, index: usize) -> usize {
        index
    }

    /// Writes `bytes`, which are too long for the window's remaining room, at window index `at`.
    /// Returns how many of them it wrote, which is at least one.
    fn spill(&mut self, _at: usize, _bytes: &[u8]) -> Result<usize> {
        Err(Error::new(ErrorKind::BufferFull))
    }

    /// Ends the output after the window's first `len` bytes.
    fn finish(self, len: usize) -> Result<Self>;
}

impl Output for &mut [u8] {}

impl Window for &mut [u8] {
    #[inline]
    fn window(&mut self) -> &mut [u8] {
        self
    }

    #[inline]
    fn finish(self, len: usize) -> Result<Self> {
        Ok(&mut self[..len])
    }
}

/// The initial size of a `Vec`'s window: enough for a small message, plus the 8 bytes that the
/// writer may store past the message's end.
#[cfg(feature = "alloc")]
const FIRST_WINDOW: usize = 64;

#[cfg(feature = "alloc")]
impl Output for Vec<u8> {}

#[cfg(feature = "alloc")]
impl Window for Vec<u8> {
    #[inline]
    fn window(&mut self) -> &mut [u8] {
        self
    }

    #[inline]
    fn start(&mut self) -> usize {
        let start = self.len();
        if self.capacity() == 0 {
            *self = Vec::with_capacity(FIRST_WINDOW);
        }
        self.extend_from_slice(&[0; FIRST_WINDOW]);
        start
    }

    fn grow(&mut self, len: usize, ahead: usize) {
        self.reserve(len.saturating_sub(self.len()));
        self.resize((len + ahead).min(self.capacity()), 0);
    }

    fn spill(&mut self, at: usize, bytes: &[u8]) -> Result<usize> {
        self.truncate(at);
        // Reserve a little extra. Otherwise a large `bytes` would fill the vector exactly, and
        // writing a few more bits would double the allocation.
        self.reserve(bytes.len() + FIRST_WINDOW);
        self.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    #[inline]
    fn finish(mut self, len: usize) -> Result<Self> {
        self.truncate(len);
        Ok(self)
    }
}

/// An output that keeps nothing, for measuring.
#[derive(Debug)]
pub struct Counter;

impl Output for Counter {}

impl Window for Counter {
    const COUNTS_ONLY: bool = true;

    fn window(&mut self) -> &mut [u8] {
        &mut []
    }

    fn finish(self, _: usize) -> Result<Self> {
        Ok(self)
    }
}
