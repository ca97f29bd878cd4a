//! What an encoder notes about each slot.

use alloc::vec::Vec;

use super::rows::{RowNotes, RowWatcher};
use super::sampler::{Sampler, Samples};
use super::scale::ScaleNotes;
use super::string_notes::StringNotes;
use crate::adaptive::model::{CacheOf, SlotId, Tree};

#[derive(Clone, Copy, Default)]
pub struct Notes {
    /// For the caches of integers, floats and strings. Another mode for templates gains too little.
    pub samplers: [Sampler; 3],
    pub strings: StringNotes,
    pub scale: ScaleNotes,
    pub rows: RowNotes,
    /// How many strings and maps the slot has held, up to 255.
    pub uses: u8,
    /// Whether it has held a negative integer.
    pub is_signed: bool,
}

#[derive(Clone, Default)]
pub struct Notebook {
    /// By slot. It grows as slots are used.
    notes: Vec<Notes>,
    pub samples: Samples,
    pub rows: RowWatcher,
    /// Whether to write no sequence as a Tuple.
    pub keeps_sequences: bool,
    pub has_forgotten: bool,
}

impl Notebook {
    /// `None` for a slot of a dictionary.
    #[inline(always)]
    pub fn of(&mut self, tree: &Tree, slot: SlotId) -> Option<&mut Notes> {
        if (slot as usize) < self.notes.len() {
            return self.notes.get_mut(slot as usize);
        }
        ((slot as usize) < tree.own.slots.len()).then(|| self.grow(tree, slot))
    }

    #[cold]
    fn grow(&mut self, tree: &Tree, slot: SlotId) -> &mut Notes {
        let slots = tree.own.slots[self.notes.len()..].iter();
        self.notes.extend(slots.map(|slot| Notes {
            is_signed: slot.prefers_signed(),
            ..Notes::default()
        }));
        &mut self.notes[slot as usize]
    }

    /// As [`Self::of`], for a slot that is to hold a string or a map.
    #[inline(always)]
    pub fn count_use(&mut self, tree: &Tree, slot: SlotId) -> Option<&mut Notes> {
        let notes = self.of(tree, slot)?;
        notes.uses = notes.uses.saturating_add(1);
        Some(notes)
    }

    /// As [`Self::of`], for a slot that is to hold a sequence that may be a row.
    pub fn rows_of(
        &mut self,
        tree: &Tree,
        slot: SlotId,
    ) -> Option<(&mut RowNotes, &mut RowWatcher)> {
        self.of(tree, slot)?;
        Some((&mut self.notes[slot as usize].rows, &mut self.rows))
    }

    pub fn uses(&self, slot: SlotId) -> u8 {
        self.notes.get(slot as usize).map_or(0, |notes| notes.uses)
    }

    pub fn forget_values(&mut self) {
        self.samples.clear();
        self.has_forgotten = true;
        for notes in &mut self.notes {
            (notes.samplers, notes.strings) = Default::default();
        }
    }

    /// The sampler of a cache that is due, and the samples.
    pub fn sampler(&mut self, slot: SlotId, of: CacheOf) -> (&mut Sampler, &mut Samples) {
        (
            &mut self.notes[slot as usize].samplers[of as usize],
            &mut self.samples,
        )
    }
}
