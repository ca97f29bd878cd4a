//! The bytes of all strings, one after another: a dictionary's first, if there is one.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{Error, ErrorKind, Result};

/// A string's word is its length above its start.
const START_BITS: u32 = 31;
/// The longest string: a word holds its length, and the machine its bytes.
const LONGEST: u64 = if usize::BITS < 64 {
    1 << 29
} else {
    u64::MAX >> START_BITS
};
/// Most copies are no longer than this, and a copy of a fixed length needs no call. Not frozen.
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

/// Whether the two are equal. For short strings, a call to `memcmp` would cost more than this.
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
    pub trained: &'a [u8],
    pub own: &'a mut Vec<u8>,
}

impl Store<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.trained.len() + self.own.len()
    }

    /// The bytes from `start` to the end of the dictionary's, or else to the very end.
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

    /// Whether the string is one of a dictionary's.
    #[inline]
    pub fn is_trained(&self, word: u64) -> bool {
        range_of(word).start < self.trained.len()
    }

    /// Whether `word` stands for `text`.
    #[inline(always)]
    pub fn is(&self, word: u64, text: &[u8]) -> bool {
        range_of(word).len() == text.len() && is_same(self.get(word), text)
    }

    /// Makes room for a string. A young store's first allocation serves a small message.
    #[inline]
    pub fn reserve(&mut self, len: u64) -> Result<()> {
        if len > LONGEST || self.len() as u64 >= 1 << START_BITS {
            return Err(Error::new(ErrorKind::InvalidLength));
        }
        self.own.reserve(len as usize + 3 * SHORT);
        Ok(())
    }

    /// Appends a blank string, and spare bytes for [`Self::copy`], which the caller cuts off again.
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

    /// Fills a range of a blank string from an earlier place, and may spoil the bytes after it.
    /// The source lies wholly in the dictionary's bytes, or else may reach into the range, which
    /// then repeats.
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
