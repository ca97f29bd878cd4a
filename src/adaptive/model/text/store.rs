//! The bytes of all strings, one after another: a dictionary's first, if there is one.

use alloc::vec::Vec;
use core::ops::Range;

use super::Matcher;
use super::outline::Outline;
use crate::adaptive::model::State;
use crate::{Error, ErrorKind, Result};

/// A string's word is its length above its start.
const START_BITS: u32 = 31;
/// Most copies are no longer than this.
const SHORT: usize = 32;
/// The longest string: a word holds its length, and the machine its bytes.
const LONGEST: u64 = if usize::BITS < 64 {
    1 << 29
} else {
    u64::MAX >> START_BITS
};

#[inline]
pub(super) fn range_of(word: u64) -> Range<usize> {
    let start = (word & !(u64::MAX << START_BITS)) as usize;
    start..start + (word >> START_BITS) as usize
}

#[inline]
pub(super) fn word_of(range: Range<usize>) -> u64 {
    (range.len() as u64) << START_BITS | range.start as u64
}

/// What only an encoder keeps, to find how to write a string.
#[derive(Clone)]
pub(in crate::adaptive::model) struct Search {
    pub(super) matcher: Matcher,
    /// Of the string that is being written.
    pub(super) outline: Outline,
}

impl Search {
    pub(in crate::adaptive::model) const fn new() -> Self {
        Self {
            matcher: Matcher::new(),
            outline: Outline::new(),
        }
    }

    pub(in crate::adaptive::model) fn index_all(&mut self, store: &[u8]) {
        self.matcher.index_all(store);
    }
}

/// The store, to read from.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    fixed: &'a [u8],
    own: &'a [u8],
}

impl<'a> Stored<'a> {
    #[inline]
    pub(super) fn new(fixed: &'a [u8], own: &'a [u8]) -> Self {
        Self { fixed, own }
    }

    /// The bytes from `start` to the end of the dictionary's, or else to the very end.
    #[inline]
    pub(super) fn from(self, start: usize) -> &'a [u8] {
        match start.checked_sub(self.fixed.len()) {
            Some(start) => &self.own[start..],
            None => &self.fixed[start..],
        }
    }

    #[inline]
    pub(super) fn get(self, range: Range<usize>) -> &'a [u8] {
        &self.from(range.start)[..range.len()]
    }
}

/// The store, to add to.
pub(super) struct Store<'a> {
    pub(super) fixed: &'a [u8],
    pub(super) own: &'a mut Vec<u8>,
    pub(super) fixed_matcher: &'a Matcher,
    pub(super) search: &'a mut Search,
}

impl<'a> Store<'a> {
    #[inline]
    pub(super) fn new(fixed: &'a State, own: &'a mut Vec<u8>, search: &'a mut Search) -> Self {
        Self {
            fixed: &fixed.store,
            own,
            fixed_matcher: &fixed.search.matcher,
            search,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.fixed.len() + self.own.len()
    }

    #[inline]
    pub(super) fn stored(&self) -> Stored<'_> {
        Stored::new(self.fixed, self.own)
    }

    /// Makes room for a string. A young store's first allocation serves a small message.
    #[inline]
    pub(super) fn reserve(&mut self, len: u64) -> Result<()> {
        if len > LONGEST || self.len() as u64 >= 1 << START_BITS {
            return Err(Error::new(ErrorKind::InvalidLength));
        }
        self.own.reserve(len as usize + 3 * SHORT);
        Ok(())
    }

    /// Appends bytes that are all in the dictionary's part, or all start in the other.
    /// Those may reach into what it appends, which then repeats.
    #[inline(always)]
    pub(super) fn append_copy(&mut self, from: usize, mut len: usize) {
        let Some(from) = from.checked_sub(self.fixed.len()) else {
            return self.own.extend_from_slice(&self.fixed[from..from + len]);
        };
        let end = self.own.len() + len;
        // A copy of a fixed length needs no call.
        if let (..=SHORT, Some(&short)) = (len, self.own[from..].first_chunk::<SHORT>()) {
            self.own.extend_from_slice(&short);
            return self.own.truncate(end);
        }
        while len > 0 {
            let step = len.min(self.own.len() - from);
            self.own.extend_from_within(from..from + step);
            len -= step;
        }
    }
}
