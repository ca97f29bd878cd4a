//! The encoder's search for bytes that the store already holds.
//!
//! Each place in a string is tried against a fixed number of candidates, and a copy that is found
//! is always taken, so the time is linear whatever the input.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::store::{Store, Stored};

/// The bytes that a hash covers.
const HASHED: usize = 5;
/// The shortest copy, which is one that needs no distance.
const LEAST_ALIGNED: usize = 4;
const FIRST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 17;
/// A smaller store is not worth a table.
pub(super) const LEAST_BYTES: usize = 96;

/// For each hash, the latest place that had it.
#[derive(Clone)]
pub(super) struct Matcher {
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
pub(super) fn common_len(left: &[u8], right: &[u8]) -> usize {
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
    pub(super) const fn new() -> Self {
        Self { cells: Vec::new() }
    }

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
    pub(super) fn index(&mut self, bytes: &[u8], range: Range<usize>) {
        for at in range.start..range.end.min(bytes.len().saturating_sub(HASHED - 1)) {
            self.replace(hash_at(bytes, at), at);
        }
    }

    pub(super) fn index_all(&mut self, bytes: &[u8]) {
        self.cells = vec![
            0;
            bytes
                .len()
                .next_power_of_two()
                .clamp(FIRST_CELLS, 2 * MOST_CELLS)
        ];
        self.index(bytes, 0..bytes.len());
    }

    /// Keeps the table in proportion to `bytes`, of which those before `start` have been offered.
    #[inline]
    pub(super) fn fit(&mut self, bytes: &[u8], start: usize) {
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

/// Bytes of the string that is being written which stand earlier in the store too.
pub(super) struct Copy {
    /// Among the store's own bytes.
    pub(super) at: usize,
    pub(super) distance: usize,
    pub(super) len: usize,
}

/// The least length at which a copy is cheaper than its letters.
#[inline]
fn least_len(distance: usize) -> usize {
    HASHED + usize::from(distance >= 1 << 14) + 2 * usize::from(distance >= 1 << 17)
}

impl Store<'_> {
    /// Finds the first copy in `range` of the store's own bytes, and takes in the places before it.
    /// One at the `aligned` distance is cheapest.
    #[inline]
    pub(super) fn find_copy(&mut self, range: Range<usize>, aligned: usize) -> Option<Copy> {
        let (own, fixed, matcher) = (&self.own[..], self.fixed, &mut self.search.matcher);
        let head_at =
            |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        // One that reaches into the dictionary is looked for only at the start.
        let mut is_first = true;
        let mut at = range.start;
        while at + HASHED <= range.end {
            let (head, hash) = (head_at(own, at), hash_at(own, at));
            let in_own = matcher.replace(hash, at).filter(|&from| from < at);
            let in_fixed = self.fixed_matcher.get(hash);
            let is_promising = in_own.is_some_and(|from| head_at(own, from) == head)
                || (aligned != 0 && head_at(own, at.wrapping_sub(aligned)) == head)
                || (!fixed.is_empty()
                    && (is_first || in_fixed.is_some_and(|from| head_at(fixed, from) == head)));
            if is_promising {
                let places = [in_own.map(|from| fixed.len() + from), in_fixed];
                if let Some(copy) = best_copy(fixed, own, range.clone(), at, aligned, places) {
                    matcher.index(own, at + 1..at + 2);
                    matcher.index(own, copy.at + copy.len - 2..copy.at + copy.len - 1);
                    return Some(copy);
                }
            }
            // The longer nothing matches, the fewer places are tried.
            at += 1 + (at - range.start) / 32;
            is_first = false;
        }
        None
    }
}

/// The best copy for the bytes at `at`, from the `aligned` distance or one of `places`.
#[inline]
fn best_copy(
    fixed: &[u8],
    own: &[u8],
    range: Range<usize>,
    at: usize,
    aligned: usize,
    places: [Option<usize>; 2],
) -> Option<Copy> {
    let (stored, here) = (Stored::new(fixed, own), fixed.len() + at);
    let len_from = |from: usize| common_len(stored.from(from), &own[at..range.end]);
    let mut best = (LEAST_ALIGNED - 1, 0);
    if aligned != 0 {
        best = best.max((len_from(here - aligned), aligned));
    }
    for from in places.into_iter().flatten() {
        let (len, distance) = (len_from(from), here - from);
        if len >= least_len(distance) && len > best.0 + 1 {
            best = (len, distance);
        }
    }
    let (len @ LEAST_ALIGNED.., distance) = best else {
        return None;
    };
    let from = here - distance;
    let before = from
        .checked_sub(fixed.len())
        .map_or_else(|| &fixed[..from], |from| &own[..from]);
    let earlier = (before.iter().rev().zip(own[range.start..at].iter().rev()))
        .take_while(|(source, target)| source == target)
        .count();
    Some(Copy {
        at: at - earlier,
        distance,
        len: len + earlier,
    })
}
