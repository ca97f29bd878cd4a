//! What an encoder remembers about each slot (the model's state for one path in the data), in order
//! to choose how to write the slot's values. A decoder has no such state.

use alloc::vec::Vec;

use super::rows::{RowNotes, RowWatcher};
use super::sampler::{Sampler, Samples};
use super::scale::ScaleNotes;
use super::string_notes::StringNotes;
use crate::adaptive::model::{CacheOf, SlotId, Tree};

#[derive(Clone, Copy, Default)]
pub struct Notes {
    /// The samplers that choose the modes of the integer, float and string caches, indexed by
    /// `CacheOf`. The template cache has no sampler, since choosing its mode would gain too little.
    pub samplers: [Sampler; 3],
    pub strings: StringNotes,
    pub scale: ScaleNotes,
    pub rows: RowNotes,
    /// How many strings and maps the slot has held, up to 255.
    pub uses: u8,
    /// Whether the slot has held a negative integer.
    pub is_signed: bool,
}

#[derive(Clone, Default)]
pub struct Notebook {
    /// Indexed by slot id. It grows as slots are used.
    notes: Vec<Notes>,
    pub samples: Samples,
    pub rows: RowWatcher,
    /// Whether the model's tables have ever been full, and so were emptied.
    pub has_forgotten: bool,
}

impl Notebook {
    /// The notes for `slot`, or `None` if the slot belongs to a dictionary and so is read-only.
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

    /// Like [`Self::of`], but also increments [`Notes::uses`]. Call it for each string or map.
    #[inline(always)]
    pub fn count_use(&mut self, tree: &Tree, slot: SlotId) -> Option<&mut Notes> {
        let notes = self.of(tree, slot)?;
        notes.uses = notes.uses.saturating_add(1);
        Some(notes)
    }

    /// The slot's `RowNotes`, borrowed together with the `RowWatcher` that updates them.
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

    /// The sampler for the slot's cache of type `of`, and the buffers that all samplers share.
    /// Panics if the slot has no notes yet.
    pub fn sampler(&mut self, slot: SlotId, of: CacheOf) -> (&mut Sampler, &mut Samples) {
        (
            &mut self.notes[slot as usize].samplers[of as usize],
            &mut self.samples,
        )
    }
}
