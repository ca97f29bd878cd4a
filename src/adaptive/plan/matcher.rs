//! Finds LZ77 matches greedily, with one candidate for each hash of five bytes, as in LZ4.
//!
//! Each offset is tried against at most two candidates (one of them in the dictionary), and a match
//! is never reconsidered, so the time is linear for any input. "Front-coded" in docs/adaptive.md
//! defines how matches are written.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::adaptive::model::{Match, Matches, Store};

/// How many bytes are hashed, which is also the length of the shortest match.
const HASHED: usize = 5;
/// A hash-table cell keeps a candidate's offset in its low 24 bits. Its top 8 bits are *check bits*
/// from the hash, which reject most false candidates without reading their bytes.
const OFFSET_BITS: u32 = 24;
const WINDOW: u32 = 1 << OFFSET_BITS;
/// The most bytes that the search skips at a time, where nothing has matched for a while.
const LONGEST_SKIP: usize = 31;
const FIRST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 17;
/// The hash table is not allocated until the strings so far total this many bytes.
const LEAST_BYTES: usize = 96;

/// A hash table from five bytes to the latest offset at which they occurred in the *store*, the
/// buffer of earlier strings that serves as the LZ77 window.
#[derive(Clone, Default)]
pub struct Matcher {
    /// The hash table. Its length is zero or a power of two.
    cells: Vec<u32>,
    /// The total length of the strings that have been searched.
    searched: usize,
}

/// The *head* at an offset: the five bytes there, as a number.
#[inline(always)]
fn head_at(bytes: &[u8], at: usize) -> Option<u64> {
    let &[a, b, c, d, e] = bytes.get(at..at + HASHED)? else {
        return None;
    };
    Some(u64::from(u32::from_le_bytes([a, b, c, d])) | u64::from(e) << 32)
}

/// The length of the common prefix of two byte strings.
#[inline]
pub fn common_len(left: &[u8], right: &[u8]) -> usize {
    let (most, mut len) = (left.len().min(right.len()), 0);
    let (left, right) = (&left[..most], &right[..most]);
    while let (Some(left), Some(right)) = (left[len..].first_chunk(), right[len..].first_chunk()) {
        match u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right) {
            0 => len += 8,
            difference => return len + difference.trailing_zeros() as usize / 8,
        }
    }
    ((len..most).find(|&at| left[at] != right[at])).unwrap_or(most)
}

impl Matcher {
    pub fn of_dictionary(bytes: &[u8]) -> Self {
        let mut matcher = Self::default();
        matcher.resize(bytes, bytes.len().min(2 * MOST_CELLS));
        matcher
    }

    /// Hashes five bytes (`head`). Returns the index of their cell, and 8 more bits of the hash,
    /// which the cell keeps in its top byte as a check.
    #[inline(always)]
    fn cell_of(&self, head: u64) -> (usize, u32) {
        let hash = (head << (64 - 8 * HASHED)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let index = (hash * self.cells.len() as u64) >> 32;
        (index as usize, (hash as u32) << OFFSET_BITS)
    }

    /// The low 24 bits of the latest offset at which the five bytes `head` occurred. It may be a
    /// hash collision, so the caller must compare the bytes.
    #[inline(always)]
    fn get(&self, head: u64) -> Option<usize> {
        let (cell, check) = self.cell_of(head);
        let offset = self.cells.get(cell)? ^ check;
        (offset < WINDOW).then_some(offset as usize)
    }

    #[inline(always)]
    fn set(&mut self, head: u64, at: usize) {
        let (cell, check) = self.cell_of(head);
        if let Some(cell) = self.cells.get_mut(cell) {
            *cell = check | (at as u32 % WINDOW);
        }
    }

    /// Prepares to search a string of `len` bytes. It grows the hash table, if need be, to keep it
    /// in proportion to all the text searched so far.
    #[inline]
    pub fn fit(&mut self, store: &[u8], len: usize) {
        self.searched = self.searched.saturating_add(len);
        let wanted = match self.cells.len() {
            0 => store.len() + len,
            _ => self.searched,
        };
        if wanted >= LEAST_BYTES.max(self.cells.len()) && self.cells.len() < MOST_CELLS {
            self.resize(store, 2 * wanted.min(MOST_CELLS / 2));
        }
    }

    /// Rehashes into a table of at least `len` cells. If there was no table yet, it indexes every
    /// offset of `bytes`.
    #[cold]
    fn resize(&mut self, bytes: &[u8], len: usize) {
        let len = len.max(FIRST_CELLS).next_power_of_two();
        let old = core::mem::replace(&mut self.cells, vec![0; len]);
        let first = 0..if old.is_empty() { bytes.len() } else { 0 };
        let kept = old.into_iter().filter(|&cell| cell != 0);
        for at in first.chain(kept.map(|cell| (cell % WINDOW) as usize)) {
            if let Some(head) = head_at(bytes, at) {
                self.set(head, at);
            }
        }
    }
}

/// The state of the search for matches in one string.
pub struct Finder<'a> {
    pub own: &'a mut Matcher,
    pub trained: Option<&'a Matcher>,
    pub has_found: bool,
}

impl Matches for Option<Finder<'_>> {
    #[inline]
    fn find(&mut self, store: &Store, range: Range<usize>) -> Option<Match> {
        let (finder, mut at) = (self.as_mut()?, range.start);
        let (own, trained) = (&store.own[..range.end], store.trained);
        while at + HASHED <= own.len() {
            let head = head_at(own, at)?;
            let distance =
                (finder.own.get(head)).map(|offset| at.wrapping_sub(offset) % WINDOW as usize);
            let in_own = distance.and_then(|distance| at.checked_sub(distance));
            let in_own = in_own.filter(|&from| from < at && head_at(own, from) == Some(head));
            finder.own.set(head, at);
            let in_trained = finder.trained.and_then(|matcher| matcher.get(head));
            let in_trained = in_trained.filter(|&from| head_at(trained, from) == Some(head));
            if in_own.is_some() || in_trained.is_some() {
                // Extends the candidate match at `source[from]`. `source` holds either the
                // dictionary's strings or the encoder's own, and begins at `start` in the window.
                // Returns the match's length, its distance, and where it starts in `own`.
                let grown = |source, from, start: usize| {
                    let (len, earlier) = grow(own, range.start, at, source, from);
                    (len, trained.len() + at - start - from, at - earlier)
                };
                let near = in_own.map(|from| grown(own, from, trained.len()));
                let far = in_trained.map(|from| grown(trained, from, 0));
                // A match in the dictionary is farther back, so its distance takes more bits.
                // Prefer it only if it is at least two bytes longer.
                let far = far.filter(|far| near.is_none_or(|near| far.0 > near.0 + 1));
                let (len, distance, at) = far.or(near)?;
                if len >= least_len(distance) {
                    finder.has_found = true;
                    return Some(Match { at, distance, len });
                }
            }
            // Skip ahead faster the longer nothing matches. The skip is capped, so that
            // compressible text after random bytes is still noticed.
            at += 1 + ((at - range.start) / 32).min(LONGEST_SKIP);
        }
        None
    }
}

/// The shortest match at this distance that is cheaper than literals. A greater distance costs more
/// bits.
#[inline]
fn least_len(distance: usize) -> usize {
    HASHED + distance.ilog2().saturating_sub(9) as usize / 2
}

/// Extends a match between `own[at..]` and `source[from..]` forwards, and backwards as far as
/// `own[start]`. Returns the match's length, and how many of its bytes lie before `at`.
#[inline(always)]
fn grow(own: &[u8], start: usize, at: usize, source: &[u8], from: usize) -> (usize, usize) {
    let before = source[..from].iter().rev().zip(own[start..at].iter().rev());
    let earlier = before.take_while(|(left, right)| left == right).count();
    (earlier + common_len(&source[from..], &own[at..]), earlier)
}
