//! Where a reader's bytes come from.

use crate::{Error, ErrorKind, Result};

/// Whole bytes that were read from a source.
#[derive(Debug)]
pub enum Taken<'de, 'source> {
    /// Part of an input that outlives the reader.
    Borrowed(&'de [u8]),
    /// Valid until the next read.
    Copied(&'source [u8]),
}

impl Taken<'_, '_> {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Copied(bytes) => bytes,
        }
    }
}

/// The input of a bit reader: a slice, or a stream of which some bytes are in memory.
pub trait Source<'de> {
    /// Whether the source needs calls to [`Self::promise`] in order to read ahead. A plain
    /// `io::Read` does, since it cannot put back bytes that belong to the next message.
    const WANTS_PROMISES: bool = false;

    /// The next eight bytes, if they are in memory.
    fn peek_word(&self) -> Option<u64>;

    /// Replaces [`Self::peek_word`] when fewer than eight bytes are in memory. Returns those bytes
    /// at the top of a `u64`, and their count. The default returns no bytes.
    fn peek_tail(&self) -> (u64, usize) {
        (0, 0)
    }

    /// Moves past bytes that were peeked at.
    fn advance(&mut self, bytes: usize);

    /// Moves back over the last `bytes` that [`Self::advance`] moved past.
    fn give_back(&mut self, bytes: usize);

    fn take(&mut self, len: usize) -> Result<Taken<'de, '_>>;

    #[inline]
    fn take_byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?.bytes()[0])
    }

    /// How many bytes of the message have been taken.
    fn offset(&self) -> u64;

    /// How many bytes are known to exist, from the start of the message.
    fn known_len(&self) -> u64;

    /// Whether any bytes past [`Self::offset`] are in memory.
    fn has_more(&self) -> bool {
        self.offset() < self.known_len()
    }

    /// How long the input is, from the start of the message, if its end has been seen.
    fn final_len(&self) -> Option<u64>;

    /// Says that the message is at least `len` bytes long, so that the source may read that far
    /// ahead.
    fn promise(&mut self, _len: u64) {}

    /// Forgets the lengths given to [`Self::promise`].
    fn withdraw_promises(&mut self) {}

    /// Stops reading from the stream. Only the bytes in memory are left to take.
    fn stop(&mut self) {}

    /// Reads ahead until [`Self::known_len`] is at least `len`, if the input is that long. Call it
    /// only if a valid message must be that long, since it may block or read into the next message.
    fn demand(&mut self, _len: u64) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub struct SliceSource<'de> {
    whole: &'de [u8],
    /// The part of `whole` that is within the limit on a message's size.
    input: &'de [u8],
    /// The unread end of `input`.
    rest: &'de [u8],
}

impl<'de> SliceSource<'de> {
    #[inline]
    pub(crate) fn new(input: &'de [u8]) -> Self {
        Self::limited(input, None)
    }

    /// Reading past `max_bytes` gives [`ErrorKind::SizeLimit`].
    #[inline]
    pub(crate) fn limited(whole: &'de [u8], max_bytes: Option<u64>) -> Self {
        let len = max_bytes.and_then(|len| usize::try_from(len).ok());
        let input = len.and_then(|len| whole.get(..len)).unwrap_or(whole);
        Self {
            whole,
            input,
            rest: input,
        }
    }

    /// All the unread bytes, including any past the limit on a message's size.
    #[inline]
    pub(crate) fn rest(&self) -> &'de [u8] {
        &self.whole[self.input.len() - self.rest.len()..]
    }

    /// How many more bytes may be read.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) fn left(&self) -> usize {
        self.rest.len()
    }

    #[inline]
    pub(super) fn borrow(&mut self, len: usize) -> Result<&'de [u8]> {
        let Some((bytes, rest)) = self.rest.split_at_checked(len) else {
            return Err(Error::new(self.shortage()));
        };
        self.rest = rest;
        Ok(bytes)
    }

    #[inline]
    fn shortage(&self) -> ErrorKind {
        if self.input.len() < self.whole.len() {
            ErrorKind::SizeLimit
        } else {
            ErrorKind::UnexpectedEnd
        }
    }
}

impl<'de> Source<'de> for SliceSource<'de> {
    #[inline]
    fn peek_word(&self) -> Option<u64> {
        Some(u64::from_be_bytes(*self.rest.first_chunk()?))
    }

    #[inline]
    fn peek_tail(&self) -> (u64, usize) {
        let low = match self.input.last_chunk() {
            Some(last) => u64::from_be_bytes(*last),
            None => short_word(self.input),
        };
        let len = self.rest.len();
        debug_assert!(len < 8);
        (low << 8 << (56 - 8 * len), len)
    }

    #[inline]
    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    #[inline]
    fn give_back(&mut self, bytes: usize) {
        self.rest = &self.input[self.input.len() - self.rest.len() - bytes..];
    }

    #[inline]
    fn take(&mut self, len: usize) -> Result<Taken<'de, '_>> {
        self.borrow(len).map(Taken::Borrowed)
    }

    #[inline]
    fn offset(&self) -> u64 {
        (self.input.len() - self.rest.len()) as u64
    }

    #[inline]
    fn known_len(&self) -> u64 {
        self.input.len() as u64
    }

    #[inline]
    fn has_more(&self) -> bool {
        self.offset() < self.whole.len() as u64
    }

    fn final_len(&self) -> Option<u64> {
        Some(self.whole.len() as u64)
    }

    fn demand(&mut self, _: u64) -> Result<()> {
        match self.shortage() {
            ErrorKind::SizeLimit => Err(Error::new(ErrorKind::SizeLimit)),
            _ => Ok(()),
        }
    }
}

/// Reads up to seven bytes as a big-endian number. Two loads, which may overlap, replace a loop.
#[inline]
fn short_word(bytes: &[u8]) -> u64 {
    let join = |first: u64, last: u64, width: usize| first << (8 * (bytes.len() - width)) | last;
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u32::from_be_bytes(*half).into());
        join(first, last, 4)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|quarter| u16::from_be_bytes(*quarter).into());
        join(first, last, 2)
    } else {
        bytes.first().map_or(0, |&byte| byte.into())
    }
}
