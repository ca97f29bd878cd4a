//! A hash table with linear probing, from a 32-bit hash to an id. The caller compares the actual
//! values.
//!
//! The number of probes is capped, so that strings chosen to collide cannot slow it down. An entry
//! that finds no free cell is dropped, which only makes the compression a little worse.

use alloc::{vec, vec::Vec};

use crate::adaptive::model::CacheId;

const MOST_PROBES: usize = 24;
const FREE: (u32, u32) = (0, u32::MAX);

#[derive(Clone, Default)]
pub struct Index {
    /// Each cell is a hash and an id. The length is zero or a power of two.
    cells: Vec<(u32, u32)>,
    len: usize,
}

/// Mixes `word` into a hash `state`, by XORing the two halves of a 128-bit product, as wyhash does.
#[inline]
pub fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Hashes bytes. The result is the same on every machine, so that the encoder's output is too.
#[inline]
pub fn hash(seed: u64, bytes: &[u8]) -> u64 {
    let start = seed ^ (bytes.len() as u64).wrapping_mul(0xff51_afd7_ed55_8ccd);
    let Some(last) = bytes.last_chunk() else {
        let half = |half: Option<&[u8; 4]>| half.map(|half| u64::from(u32::from_le_bytes(*half)));
        let word = match (half(bytes.first_chunk()), half(bytes.last_chunk())) {
            (Some(first), Some(last)) => first << 32 | last,
            _ => (bytes.iter()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        return mix(start, word);
    };
    let (mut state, mut rest) = (start, bytes);
    while let Some((word, later @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(*word)), later);
    }
    mix(state, u64::from_le_bytes(*last))
}

/// The type of cached value that a hash-table key stands for. [`key`] puts it in the top two bits.
#[derive(Clone, Copy)]
pub enum Sort {
    Number,
    Text,
    Template,
}

/// Combines a value's `hash` with the id of its cache, to make a key for the table that all caches
/// share. Equal values in different caches get different keys, so a lookup cannot return another
/// cache's entry.
#[inline(always)]
pub fn key(sort: Sort, cache_id: CacheId, hash: u64) -> u32 {
    let low = (hash as u32).wrapping_add(cache_id.wrapping_mul(0x9e37_79b9));
    low % (1 << 30) + ((sort as u32) << 30)
}

impl Index {
    /// The first id that is stored under `hash` and satisfies `is_match`.
    #[inline(always)]
    pub fn find(&self, hash: u32, mut is_match: impl FnMut(u32) -> bool) -> Option<u32> {
        for probe in 0..MOST_PROBES {
            match *self.cells.get(self.cell(hash, probe))? {
                FREE => break,
                (found, number) if found == hash && is_match(number) => return Some(number),
                _ => {}
            }
        }
        None
    }

    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32) {
        if self.len * 2 >= self.cells.len() {
            self.grow();
        }
        self.len += 1;
        self.put((hash, number));
    }

    #[inline]
    fn cell(&self, hash: u32, probe: usize) -> usize {
        (hash as usize).wrapping_add(probe) & self.cells.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn put(&mut self, entry: (u32, u32)) {
        for probe in 0..MOST_PROBES {
            let at = self.cell(entry.0, probe);
            if let Some(cell @ &mut FREE) = self.cells.get_mut(at) {
                return *cell = entry;
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; (self.cells.len() * 4).max(32)];
        let entries = core::mem::replace(&mut self.cells, larger).into_iter();
        entries
            .filter(|&entry| entry != FREE)
            .for_each(|entry| self.put(entry));
    }
}
