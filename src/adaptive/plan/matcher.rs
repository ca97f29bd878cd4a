//! The search for LZ77 matches: greedy, with one candidate for each hash of five bytes, as in LZ4.
//!
//! Each place is tried against a fixed number of candidates, and a match that is found is always
//! taken, so the time is linear whatever the input.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::adaptive::model::{Match, Matches, Store};

/// The bytes that a hash covers.
const HASHED: usize = 5;
/// The shortest match, which pays only at the same distance as the match before.
const SHORTEST: usize = 4;
const FIRST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 17;
/// A smaller store is not worth a table.
const LEAST_BYTES: usize = 96;

/// For each hash, the latest place that had it.
#[derive(Clone)]
pub struct Matcher {
    /// The length is zero or a power of two.
    cells: Vec<u32>,
}

#[inline]
fn hash_at(bytes: &[u8], at: usize) -> u32 {
    let word = match bytes[at..].first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => (bytes.last_chunk()).map_or(0, |last| {
            u64::from_le_bytes(*last) >> (8 * (at + 8 - bytes.len()))
        }),
    };
    ((word << (64 - 8 * HASHED)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

/// How many bytes the two have in common at their starts.
#[inline]
pub fn common_len(left: &[u8], right: &[u8]) -> usize {
    let mut len = 0;
    for (left, right) in left.chunks_exact(8).zip(right.chunks_exact(8)) {
        let word = |bytes: &[u8]| {
            bytes
                .first_chunk()
                .map_or(0, |word| u64::from_le_bytes(*word))
        };
        let difference = word(left) ^ word(right);
        if difference != 0 {
            return len + difference.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + (left[len..].iter().zip(&right[len..]))
        .take_while(|(left, right)| left == right)
        .count()
}

impl Matcher {
    pub const EMPTY: Self = Self { cells: Vec::new() };

    #[inline]
    fn cell_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.cells.len() as u64) >> 32) as usize
    }

    #[inline]
    fn get(&self, hash: u32) -> Option<usize> {
        Some(*self.cells.get(self.cell_of(hash))? as usize)
    }

    #[inline]
    fn replace(&mut self, hash: u32, at: usize) -> Option<usize> {
        let cell = self.cell_of(hash);
        Some(core::mem::replace(self.cells.get_mut(cell)?, at as u32) as usize)
    }

    /// Takes in the places of `range` that a hash fits behind.
    #[inline]
    fn index(&mut self, bytes: &[u8], range: Range<usize>) {
        for at in range.start..range.end.min(bytes.len().saturating_sub(HASHED - 1)) {
            self.replace(hash_at(bytes, at), at);
        }
    }

    pub fn of_dictionary(bytes: &[u8]) -> Self {
        let len = bytes
            .len()
            .next_power_of_two()
            .clamp(FIRST_CELLS, 2 * MOST_CELLS);
        let mut matcher = Self {
            cells: vec![0; len],
        };
        matcher.index(bytes, 0..bytes.len());
        matcher
    }

    /// Keeps the table in proportion to `bytes`, of which those before `start` have been offered.
    #[inline]
    fn fit(&mut self, bytes: &[u8], start: usize) {
        if bytes.len() >= LEAST_BYTES.max(self.cells.len()) && self.cells.len() < MOST_CELLS {
            self.grow(bytes, start);
        }
    }

    #[cold]
    fn grow(&mut self, bytes: &[u8], start: usize) {
        let len = (2 * bytes.len())
            .next_power_of_two()
            .clamp(FIRST_CELLS, MOST_CELLS);
        let old = core::mem::replace(&mut self.cells, vec![0; len]);
        if old.is_empty() {
            self.index(bytes, 0..start);
        }
        for at in old.into_iter().filter(|&at| at != 0) {
            self.replace(hash_at(bytes, at as usize), at as usize);
        }
    }
}

/// The search in one string.
pub struct Finder<'a> {
    own: &'a mut Matcher,
    fixed: Option<&'a Matcher>,
    /// Where the string starts, until the first search.
    start: Option<usize>,
    is_on: bool,
    pub has_found: bool,
}

impl<'a> Finder<'a> {
    #[inline]
    pub fn new(
        own: &'a mut Matcher,
        fixed: Option<&'a Matcher>,
        start: usize,
        is_on: bool,
    ) -> Self {
        let (start, has_found) = (Some(start), false);
        Self {
            own,
            fixed,
            start,
            is_on,
            has_found,
        }
    }
}

impl Matches for Finder<'_> {
    #[inline]
    fn find(&mut self, store: &Store, range: Range<usize>, same_distance: usize) -> Option<Match> {
        let (own, fixed, matcher) = (&store.own[..], store.fixed, &mut *self.own);
        if let Some(start) = self.start.take() {
            if !self.is_on {
                return None;
            }
            matcher.fit(own, start);
            if store.len() < LEAST_BYTES {
                return None;
            }
            // The start of a string is where a later string is likeliest to match it.
            matcher.index(own, start..range.start.min(start + 1));
        }
        let head_at =
            |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        let mut at = range.start;
        while at + HASHED <= range.end {
            let (head, hash) = (head_at(own, at), hash_at(own, at));
            let in_own = matcher.replace(hash, at).filter(|&from| from < at);
            let in_fixed = self.fixed.and_then(|fixed| fixed.get(hash));
            // The same distance may reach into the dictionary, which is tried only at the start.
            let is_promising = in_own.is_some_and(|from| head_at(own, from) == head)
                || (same_distance != 0 && head_at(own, at.wrapping_sub(same_distance)) == head)
                || (!fixed.is_empty()
                    && (at == range.start
                        || in_fixed.is_some_and(|from| head_at(fixed, from) == head)));
            if is_promising {
                let places = [in_own.map(|from| fixed.len() + from), in_fixed];
                if let Some(found) = best_match(store, range.clone(), at, same_distance, places) {
                    matcher.index(own, at + 1..at + 2);
                    matcher.index(own, found.at + found.len - 2..found.at + found.len - 1);
                    self.has_found = true;
                    return Some(found);
                }
            }
            // The longer nothing matches, the fewer places are tried.
            at += 1 + (at - range.start) / 32;
        }
        None
    }
}

/// The least length at which a match is cheaper than its literals.
#[inline]
fn least_len(distance: usize) -> usize {
    HASHED + usize::from(distance >= 1 << 14) + 2 * usize::from(distance >= 1 << 17)
}

/// The best match for the bytes at `at`, at the same distance as before or from one of `places`.
#[inline]
fn best_match(
    store: &Store,
    range: Range<usize>,
    at: usize,
    same_distance: usize,
    places: [Option<usize>; 2],
) -> Option<Match> {
    let (own, fixed) = (&store.own[..], store.fixed);
    let here = fixed.len() + at;
    let len_from = |from: usize| common_len(store.bytes_from(from), &own[at..range.end]);
    let mut best = (SHORTEST - 1, 0);
    if same_distance != 0 {
        best = best.max((len_from(here - same_distance), same_distance));
    }
    for from in places.into_iter().flatten() {
        let (len, distance) = (len_from(from), here - from);
        if len >= least_len(distance) && len > best.0 + 1 {
            best = (len, distance);
        }
    }
    let (len @ SHORTEST.., distance) = best else {
        return None;
    };
    let from = here - distance;
    let before = from
        .checked_sub(fixed.len())
        .map_or_else(|| &fixed[..from], |from| &own[..from]);
    let earlier = (before.iter().rev().zip(own[range.start..at].iter().rev()))
        .take_while(|(source, target)| source == target)
        .count();
    Some(Match {
        at: at - earlier,
        distance,
        len: len + earlier,
    })
}
