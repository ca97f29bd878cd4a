//! For each word that an earlier field has held, the entry that came with it last time.

use alloc::{vec, vec::Vec};

const FIRST_CELLS: usize = 64;
const MOST_CELLS: usize = 1 << 14;
/// For all guesses of a model together.
const MOST_CELLS_IN_ALL: usize = 1 << 18;

/// A word's key is odd, so this is no word's.
const EMPTY: (u32, u32) = (0, 0);

/// Each word has one cell, and takes it from any other that is there.
#[derive(Clone, Default)]
pub(super) struct Guesses {
    /// Keys and entries. The length is zero or a power of two.
    cells: Vec<(u32, u32)>,
    filled: usize,
}

#[inline]
pub(super) fn key_of(word: u64) -> u32 {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1
}

impl Guesses {
    pub(super) fn cells(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    fn cell_of(&self, key: u32) -> usize {
        ((u64::from(key) * self.cells.len() as u64) >> 32) as usize
    }

    #[inline]
    pub(super) fn get(&self, word: u64) -> Option<u32> {
        let key = key_of(word);
        let &(found, entry) = self.cells.get(self.cell_of(key))?;
        (found == key).then_some(entry)
    }

    #[inline]
    pub(super) fn set(&mut self, word: u64, entry: u32, cells_in_all: &mut usize) {
        if 4 * self.filled >= self.cells.len() && self.cells.len() < MOST_CELLS {
            self.grow(cells_in_all);
        }
        let key = key_of(word);
        let at = self.cell_of(key);
        if let Some(cell) = self.cells.get_mut(at) {
            self.filled += usize::from(cell.0 == EMPTY.0);
            *cell = (key, entry);
        }
    }

    #[cold]
    fn grow(&mut self, cells_in_all: &mut usize) {
        let len = (4 * self.cells.len()).max(FIRST_CELLS);
        let total = *cells_in_all - self.cells.len() + len;
        if total <= MOST_CELLS_IN_ALL {
            *cells_in_all = total;
            let old = core::mem::replace(&mut self.cells, vec![EMPTY; len]);
            for cell in old.into_iter().filter(|&cell| cell != EMPTY) {
                let at = self.cell_of(cell.0);
                self.cells[at] = cell;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_keeps_the_guesses_and_stops_at_the_caps() {
        let (mut guesses, mut cells_in_all) = (Guesses::default(), 0);
        (0..500).for_each(|word| guesses.set(word, word as u32, &mut cells_in_all));
        assert!((0..500).all(|word| guesses.get(word) == Some(word as u32)));
        assert_eq!(guesses.get(500), None);
        (0..100_000).for_each(|word| guesses.set(word, 1, &mut cells_in_all));
        assert_eq!(cells_in_all, MOST_CELLS);

        let (mut late, mut cells_in_all) = (Guesses::default(), MOST_CELLS_IN_ALL);
        late.set(1, 1, &mut cells_in_all);
        assert_eq!((late.get(1), late.cells()), (None, 0));
    }
}
