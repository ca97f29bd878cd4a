//! Predicts one field from another. For each value that an earlier field has held, it remembers
//! which cache entry came with that value last time.
//!
//! It is a direct-mapped hash table. See "Caches" in docs/adaptive.md.

use alloc::{vec, vec::Vec};

const FIRST_CELLS: usize = 64;
const MOST_CELLS: usize = 1 << 14;
/// The most cells that all the [`ContextTable`]s of one model may have in total.
const MOST_CELLS_IN_ALL: usize = 1 << 18;

/// An empty cell. [`key_of`] gives only odd keys, so no value has this key.
const EMPTY: (u32, u32) = (0, 0);

/// A hash table from an earlier field's value to the cache entry that came with it last time. On a
/// collision, the newer value overwrites the older.
#[derive(Clone, Default)]
pub struct ContextTable {
    /// Each cell is a hash from [`key_of`] and the id of a cache entry. The number of cells is zero
    /// or a power of two.
    cells: Vec<(u32, u32)>,
    filled: usize,
}

#[inline]
pub fn key_of(word: u64) -> u32 {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1
}

impl ContextTable {
    pub fn cells(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    fn cell_of(&self, key: u32) -> usize {
        ((u64::from(key) * self.cells.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn get(&self, word: u64) -> Option<u32> {
        let key = key_of(word);
        let &(found, entry) = self.cells.get(self.cell_of(key))?;
        (found == key).then_some(entry)
    }

    #[inline]
    pub fn set(&mut self, word: u64, entry: u32, total_cells: &mut usize) {
        if 4 * self.filled >= self.cells.len() && self.cells.len() < MOST_CELLS {
            self.grow(total_cells);
        }
        let key = key_of(word);
        let at = self.cell_of(key);
        if let Some(cell) = self.cells.get_mut(at) {
            self.filled += usize::from(cell.0 == EMPTY.0);
            *cell = (key, entry);
        }
    }

    #[cold]
    fn grow(&mut self, total_cells: &mut usize) {
        let len = (4 * self.cells.len()).max(FIRST_CELLS);
        let total = *total_cells - self.cells.len() + len;
        if total <= MOST_CELLS_IN_ALL {
            *total_cells = total;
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
        let (mut table, mut total_cells) = (ContextTable::default(), 0);
        (0..500).for_each(|word| table.set(word, word as u32, &mut total_cells));
        assert!((0..500).all(|word| table.get(word) == Some(word as u32)));
        assert_eq!(table.get(500), None);
        (0..100_000).for_each(|word| table.set(word, 1, &mut total_cells));
        assert_eq!(total_cells, MOST_CELLS);

        let (mut late, mut total_cells) = (ContextTable::default(), MOST_CELLS_IN_ALL);
        late.set(1, 1, &mut total_cells);
        assert_eq!((late.get(1), late.cells()), (None, 0));
    }
}
