//! The *store*: the bytes of all remembered strings, one after another, starting with those of the
//! dictionary, if any. The store is also the window for LZ77 matches.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{Error, ErrorKind, Result};

/// A stored string's id, called its `word`, is a `u64`. This many low bits hold the string's offset
/// in the store, and the other bits hold its length.
const START_BITS: u32 = 31;
/// The longest string allowed. Its length must fit in the bits of a `u64` above `START_BITS`, and
/// on a 32-bit target its bytes must fit in memory.
const LONGEST: u64 = if usize::BITS < 64 {
    1 << 29
} else {
    u64::MAX >> START_BITS
};
/// A copy of up to this many bytes is rounded up to exactly this many, since a copy of constant
/// length needs no call to `memmove`. This is not part of the format.
const SHORT: usize = 32;

#[inline(always)]
pub fn range_of(word: u64) -> Range<usize> {
    let start = (word & !(u64::MAX << START_BITS)) as usize;
    start..start + (word >> START_BITS) as usize
}

#[inline]
pub fn word_of(range: Range<usize>) -> u64 {
    (range.len() as u64) << START_BITS | range.start as u64
}

/// Whether two byte strings are equal. For short strings, this is faster than a call to `memcmp`.
#[inline(always)]
pub fn is_same(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn are_ends_same<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }

    left.len() == right.len()
        && match left.len() {
            33.. => left == right,
            17..=32 => are_ends_same::<16>(left, right),
            9..=16 => are_ends_same::<8>(left, right),
            4..=8 => are_ends_same::<4>(left, right),
            2..=3 => are_ends_same::<2>(left, right),
            0..=1 => left.first() == right.first(),
        }
}

pub struct Store<'a> {
    /// The dictionary's strings, or empty if no dictionary is in use.
    pub trained: &'a [u8],
    /// The strings that the stream has learned. With a dictionary, only this message's new strings.
    pub own: &'a mut Vec<u8>,
}

impl Store<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.trained.len() + self.own.len()
    }

    /// The bytes from `start` to the end of the buffer that it lies in. Offsets count through
    /// `trained` first, and then through `own`.
    #[inline(always)]
    pub fn bytes_from(&self, start: usize) -> &[u8] {
        match start.checked_sub(self.trained.len()) {
            Some(start) => &self.own[start..],
            None => &self.trained[start..],
        }
    }

    #[inline(always)]
    pub fn get(&self, word: u64) -> &[u8] {
        let range = range_of(word);
        &self.bytes_from(range.start)[..range.len()]
    }

    /// Whether the string that `word` identifies is one of the dictionary's strings.
    #[inline]
    pub fn is_trained(&self, word: u64) -> bool {
        range_of(word).start < self.trained.len()
    }

    /// Whether the string that `word` identifies equals `text`.
    #[inline(always)]
    pub fn is(&self, word: u64, text: &[u8]) -> bool {
        range_of(word).len() == text.len() && is_same(self.get(word), text)
    }

    /// Reserves room for a string of `len` bytes, and a little extra so that one allocation serves
    /// a small message. Fails if the string's offset or length would not fit in a 64-bit `word`.
    #[inline]
    pub fn reserve(&mut self, len: u64) -> Result<()> {
        if len > LONGEST || self.len() as u64 >= 1 << START_BITS {
            return Err(Error::new(ErrorKind::InvalidLength));
        }
        self.own.reserve(len as usize + 3 * SHORT);
        Ok(())
    }

    /// Appends `len` zeros for a new string, and some slack that [`Self::copy`] may overwrite. The
    /// caller must truncate the slack afterwards.
    #[inline]
    pub fn append_blank(&mut self, len: u64) -> Result<()> {
        self.reserve(len)?;
        self.own.resize(self.own.len() + len as usize + SHORT, 0);
        Ok(())
    }

    /// Appends a copy of a stored string.
    #[inline]
    pub fn append_copy(&mut self, word: u64) -> Result<()> {
        let from = range_of(word);
        self.reserve(from.len() as u64)?;
        match from.start.checked_sub(self.trained.len()) {
            Some(start) => self.own.extend_from_within(start..start + from.len()),
            None => self.own.extend_from_slice(&self.trained[from]),
        }
        Ok(())
    }

    /// Copies an LZ77 match to the range `to` of `own`, and may overwrite up to `SHORT` bytes after
    /// it. `from` is an offset in the whole store. A source that overlaps `to` repeats, as usual in
    /// LZ77. A source that starts in `trained` must also end there.
    #[inline(always)]
    pub fn copy(&mut self, from: usize, mut to: Range<usize>) {
        let Some(from) = from.checked_sub(self.trained.len()) else {
            return self.own[to.clone()].copy_from_slice(&self.trained[from..][..to.len()]);
        };
        if to.len() <= SHORT.min(to.start - from) {
            return self.own.copy_within(from..from + SHORT, to.start);
        }
        while !to.is_empty() {
            let len = to.len().min(to.start - from);
            self.own.copy_within(from..from + len, to.start);
            to.start += len;
        }
    }
}
