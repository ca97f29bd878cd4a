//! The encoder's hash table, from a string at some place to a number.
//!
//! It may forget an entry, which only costs bits. That lets it cap its probes, so strings chosen to
//! collide cannot slow it down.

use alloc::{vec, vec::Vec};

const MOST_PROBES: usize = 24;
const EMPTY: (u32, u32) = (0, u32::MAX);

#[derive(Clone, Default)]
pub(super) struct Index {
    /// Hashes and their numbers. The length is zero or a power of two.
    cells: Vec<(u32, u32)>,
    len: usize,
}

#[inline]
pub(super) fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// The same on every machine, so that the encoder's output is too.
#[inline]
pub(super) fn hash(place: u32, bytes: &[u8]) -> u32 {
    let start = (u64::from(place) << 32 | bytes.len() as u64).wrapping_mul(0xff51_afd7_ed55_8ccd);
    let Some(last) = bytes.last_chunk() else {
        let half = |half: Option<&[u8; 4]>| half.map(|half| u64::from(u32::from_le_bytes(*half)));
        let word = match (half(bytes.first_chunk()), half(bytes.last_chunk())) {
            (Some(first), Some(last)) => first << 32 | last,
            _ => (bytes.iter()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        return mix(start, word) as u32;
    };
    let (mut state, mut rest) = (start, bytes);
    while let Some((word, later @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(*word)), later);
    }
    mix(state, u64::from_le_bytes(*last)) as u32
}

/// Whether the two are equal. For short strings, a call to `memcmp` would cost more than this.
#[inline(always)]
pub(super) fn is_same(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn are_ends_same<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        let back = left.len() - N;
        left[..N] == right[..N] && left[back..back + N] == right[back..back + N]
    }

    left.len() == right.len()
        && match left.len() {
            33.. => left == right,
            16.. => are_ends_same::<16>(left, right),
            8.. => are_ends_same::<8>(left, right),
            4.. => are_ends_same::<4>(left, right),
            2.. => are_ends_same::<2>(left, right),
            _ => left.first() == right.first(),
        }
}

impl Index {
    pub(super) const fn new() -> Self {
        Self {
            cells: Vec::new(),
            len: 0,
        }
    }

    #[inline]
    pub(super) fn find(&self, hash: u32, is_match: impl Fn(u32) -> bool) -> Option<u32> {
        for probe in 0..MOST_PROBES {
            let &cell = self.cells.get(self.cell(hash, probe))?;
            if cell == EMPTY {
                break;
            }
            if cell.0 == hash && is_match(cell.1) {
                return Some(cell.1);
            }
        }
        None
    }

    #[inline]
    pub(super) fn insert(&mut self, hash: u32, number: u32) {
        if self.len * 2 >= self.cells.len() {
            self.grow();
        }
        self.len += 1;
        self.place((hash, number));
    }

    #[inline]
    fn cell(&self, hash: u32, probe: usize) -> usize {
        (hash as usize).wrapping_add(probe) & self.cells.len().wrapping_sub(1)
    }

    #[inline]
    fn place(&mut self, entry: (u32, u32)) {
        let mut cells = (0..MOST_PROBES).map(|probe| self.cell(entry.0, probe));
        if let Some(free) = cells.find(|&cell| self.cells[cell] == EMPTY) {
            self.cells[free] = entry;
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; (self.cells.len() * 4).max(32)];
        let entries = core::mem::replace(&mut self.cells, larger).into_iter();
        entries
            .filter(|&entry| entry != EMPTY)
            .for_each(|entry| self.place(entry));
    }
}
