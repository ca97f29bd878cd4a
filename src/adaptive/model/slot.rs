//! Slots, the tree that they form, and how a message uses those of a dictionary.
//!
//! A dictionary's slot never changes: a value is coded with a throwaway copy of the part that it
//! needs. Only where values may repeat, as in a list, does the message keep a copy that learns.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

use super::choice::{Choice, MissRate};
use super::float::Scale;
use super::recall::{Part, Recall};
use super::scalar::Numbers;
use super::tables::Tables;
use super::text::Texts;
use super::{Coder, Cursor, Kind};
use crate::adaptive::lane::Lane;

/// The slots, and the fields that share another's slot, that a model may hold.
pub(super) const MOST_NODES: usize = 1 << 15;

pub(in crate::adaptive) type SlotId = u32;
const ROOT: SlotId = 0;
pub(super) const NO_SLOT: SlotId = SlotId::MAX;
/// The slot for every place that comes when the model is full.
const OVERFLOW: SlotId = 1;

/// Added to the numbers of a dictionary's slots and links. That puts them past a message's own, so
/// the bounds check tells the two apart, and a stream pays nothing for dictionaries.
pub(super) const FIXED: u32 = 1 << 30;

/// The indices of a slot's children.
pub(super) const KEYS: usize = 0;
pub(super) const VALUES: usize = 1;
pub(super) const ELEMENTS: usize = 2;
pub(super) const FIRST_POSITION: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub(super) kind: Choice<Kind, 16>,
    /// Booleans, and whether an open sequence goes on.
    pub(super) truth: Choice<bool, 2>,
    /// How often a tuple's length is not the previous one.
    pub(super) arity_rate: MissRate,
    /// Its series also has the lengths of lists.
    pub(super) integers: Numbers,
    pub(super) scale: Scale,
    pub(super) floats: Numbers,
    pub(super) texts: Option<Box<Texts>>,
    /// For a map: the link of each symbol.
    pub(super) symbols: Vec<Cursor>,
    /// [`NO_SLOT`] marks one that is not there yet.
    children: Vec<SlotId>,
    pub(super) notes: Notes,
}

/// What only the encoder keeps of a slot, to make its choices.
#[derive(Clone, Copy, Default)]
pub(super) struct Notes {
    /// The slot that it is a copy of, or else itself.
    pub(super) origin: SlotId,
    /// How many slots lie above it.
    pub(super) depth: u16,
    /// How many strings and containers it has held, up to 255.
    pub(super) uses: u8,
    /// Whether it lies inside a list or a map's other entries, and so may be used many times.
    pub(super) repeats: bool,
    /// Whether it has held a negative integer.
    pub(super) is_signed: bool,
}

impl Slot {
    #[inline(always)]
    pub(super) fn child(&self, index: usize) -> Option<SlotId> {
        (self.children.get(index).copied()).filter(|&child| child != NO_SLOT)
    }

    pub(super) fn recall(&mut self, part: Part) -> &mut Recall {
        match part {
            Part::Integers => &mut self.integers.recall,
            Part::Floats => &mut self.floats.recall,
            Part::Strings => &mut self.texts.get_or_insert_default().strings,
            Part::Shapes => &mut self.texts.get_or_insert_default().making.shapes,
        }
    }

    /// Drops all that refers to the tables, with what was learned beside it.
    pub(super) fn forget_values(&mut self) {
        (self.integers, self.floats) = Default::default();
        self.texts = None;
    }

    pub(super) fn settle(&mut self, tables: &mut Tables, store: &[u8]) {
        let children = self.children.iter_mut().filter(|child| **child != NO_SLOT);
        children.for_each(|child| *child += FIXED);
        self.symbols.iter_mut().for_each(Cursor::fix);
        self.notes.origin += FIXED;
        self.integers.settle(tables);
        self.floats.settle(tables);
        if let Some(texts) = &mut self.texts {
            texts.settle(tables, store, self.notes.origin);
        }
        self.notes.is_signed = self.kind.prefers(Kind::Signed, Kind::Unsigned);
    }
}

#[derive(Clone)]
pub(super) struct Slots {
    pub(super) all: Vec<Slot>,
    pub(super) nodes: usize,
    /// From a dictionary's slot to the message's copy of it.
    copies: BTreeMap<SlotId, SlotId>,
}

impl Slots {
    pub(super) const fn new() -> Self {
        Self {
            all: Vec::new(),
            nodes: 2,
            copies: BTreeMap::new(),
        }
    }

    pub(super) fn with_root() -> Self {
        let mut all = vec![Slot::default(); 2];
        all[1].notes.origin = OVERFLOW;
        Self { all, ..Self::new() }
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        self.all.iter_mut()
    }

    /// A slot of a dictionary.
    #[inline]
    pub(super) fn fixed(&self, slot: SlotId) -> &Slot {
        &self.all[(slot - FIXED) as usize]
    }

    /// A new field can take two nodes: itself, and the slot in which names are spelled.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.nodes + 2 > MOST_NODES
    }
}

/// Borrows a part of a slot to code a value with. A dictionary's is first copied to `$spare`.
macro_rules! part {
    ($coder:expr, $slot:expr, $spare:ident, $($field:ident).+) => {{
        match $coder.own.slots.all.get_mut($slot as usize) {
            Some(slot) => &mut slot.$($field).+,
            None => {
                $spare = $coder.dictionary.slots.fixed($slot).$($field).+;
                &mut $spare
            }
        }
    }};
}
pub(super) use part;

#[inline]
pub(super) fn is_fixed(slot: SlotId) -> bool {
    slot >= FIXED && slot != NO_SLOT
}

impl<L: Lane> Coder<'_, L> {
    #[inline]
    pub(in crate::adaptive) fn root(&self) -> SlotId {
        self.first_slot() + ROOT
    }

    #[inline]
    pub(super) fn has_dictionary(&self) -> bool {
        !self.dictionary.slots.all.is_empty()
    }

    #[inline]
    fn first_slot(&self) -> SlotId {
        if self.has_dictionary() { FIXED } else { 0 }
    }

    #[inline]
    pub(super) fn slot(&self, slot: SlotId) -> &Slot {
        (self.own.slots.all.get(slot as usize)).unwrap_or_else(|| self.dictionary.slots.fixed(slot))
    }

    /// `None` for a slot of the dictionary.
    #[inline]
    pub(super) fn try_slot_mut(&mut self, slot: SlotId) -> Option<&mut Slot> {
        self.own.slots.all.get_mut(slot as usize)
    }

    pub(super) fn slot_mut(&mut self, slot: SlotId) -> &mut Slot {
        &mut self.own.slots.all[slot as usize]
    }

    fn next_slot_id(&self) -> SlotId {
        self.own.slots.all.len() as SlotId
    }

    pub(super) fn add_slot(&mut self, parent: SlotId, repeats: bool) -> SlotId {
        let (id, above) = (self.next_slot_id(), self.slot(parent).notes);
        let notes = Notes {
            origin: id,
            depth: above.depth.saturating_add(1),
            repeats: repeats || above.repeats,
            ..Notes::default()
        };
        self.own.slots.nodes += 1;
        self.own.slots.all.push(Slot {
            notes,
            ..Slot::default()
        });
        id
    }

    /// What [`Self::changeable`] would give, or an equal of that.
    pub(super) fn as_it_stands(&self, slot: SlotId) -> SlotId {
        *self.own.slots.copies.get(&slot).unwrap_or(&slot)
    }

    /// The slot itself, or for one of the dictionary the message's copy of it.
    pub(super) fn changeable(&mut self, slot: SlotId) -> SlotId {
        if !is_fixed(slot) {
            return slot;
        }
        let fresh = self.next_slot_id();
        let copy = *self.own.slots.copies.entry(slot).or_insert(fresh);
        if copy == fresh {
            (self.own.slots.all).push(self.dictionary.slots.fixed(slot).clone());
            self.copy_links(copy);
        }
        copy
    }

    #[inline(always)]
    pub(super) fn child(&mut self, parent: SlotId, index: usize) -> SlotId {
        match self.slot(parent).child(index) {
            Some(child @ ..FIXED) => child,
            Some(child) if index >= FIRST_POSITION && is_fixed(parent) => child,
            child => self.make_child(parent, index, child),
        }
    }

    #[cold]
    fn make_child(&mut self, parent: SlotId, index: usize, fixed: Option<SlotId>) -> SlotId {
        let child = match fixed {
            Some(child) if is_fixed(parent) => return self.changeable(child),
            Some(child) => self.changeable(child),
            None if is_fixed(parent) => {
                let parent = self.changeable(parent);
                return self.child(parent, index);
            }
            None if self.own.slots.nodes >= MOST_NODES => {
                return self.changeable(self.first_slot() + OVERFLOW);
            }
            None => self.add_slot(parent, index == ELEMENTS || index == VALUES),
        };
        let children = &mut self.slot_mut(parent).children;
        children.resize(children.len().max(index + 1), NO_SLOT);
        children[index] = child;
        child
    }
}
