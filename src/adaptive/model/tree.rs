//! The tree of slots, whose edges are children and the fields of maps.
//!
//! A dictionary's slots never change: a value is coded with a throwaway copy of the part that it
//! needs. Only where values may repeat, as in a list, does the message keep a copy that learns.
//! See "The model" in docs/adaptive.md, and "A message" in docs/dictionary-format.md.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

use super::slot::{Child, NO_SLOT, NO_SYMBOL, Slot, SlotId, SymbolId};
use super::store::is_same;
use crate::adaptive::coding::MissRate;

/// The slots, and the fields that share another field's slot, that a model may hold.
pub const MOST_NODES: usize = 1 << 15;
/// For one map.
const MOST_FIELDS: usize = 1024;
pub const LONGEST_NAME: usize = 256;

const ROOT: SlotId = 0;
/// The slot for every place that comes when the model is full.
const OVERFLOW: SlotId = 1;

/// Added to the ids of a dictionary's slots and symbols. That puts them past a message's own, so
/// the bounds check tells the two apart, and a stream pays nothing for dictionaries. Not frozen.
pub const FIXED: u32 = 1 << 30;

/// The numbers of a map's symbols. Its fields follow them.
pub const END: u16 = 0;
pub const OTHER_KEY: u16 = 1;
pub const NEW_FIELD: u16 = 2;

/// The key that a map has come to, and for a field the slot of its value.
#[derive(Clone, Copy)]
pub struct Key {
    pub symbol: SymbolId,
    pub slot: SlotId,
}

impl Key {
    pub const NONE: Self = Self::at(NO_SYMBOL);

    pub const fn at(symbol: SymbolId) -> Self {
        let slot = NO_SLOT;
        Self { symbol, slot }
    }
}

/// Something that may come next in one slot's maps: a field, another key, or the end. The end also
/// stands for the start.
#[derive(Clone)]
pub struct Symbol {
    pub map: SlotId,
    pub number: u16,
    /// An order-1 predictor: what came after it last time, where [`Key::NONE`] is a new field.
    pub guess: Key,
    pub miss_rate: MissRate,
    /// Whether the fast path may take the guess.
    pub is_sure: bool,
    /// For a field: the slot of its value, and its name.
    pub slot: SlotId,
    pub name: Box<str>,
}

impl Symbol {
    #[inline(always)]
    pub fn is_field(&self) -> bool {
        self.slot != NO_SLOT
    }

    #[inline(always)]
    pub fn is_end(&self) -> bool {
        self.number == END
    }

    #[inline(always)]
    pub fn is_named(&self, name: &str) -> bool {
        is_same(self.name.as_bytes(), name.as_bytes()) && self.is_field()
    }
}

/// The slots and symbols of a stream, of a dictionary, or those that a message adds to a
/// dictionary.
#[derive(Clone)]
pub struct Nodes {
    pub slots: Vec<Slot>,
    pub symbols: Vec<Symbol>,
    /// The fields of all maps, in the order that they came.
    pub fields: Vec<SymbolId>,
    pub count: usize,
    /// From a dictionary's slot to the message's copy of it.
    copies: Option<BTreeMap<SlotId, SlotId>>,
}

impl Nodes {
    /// The root and the overflow slot count even where they are the dictionary's.
    pub const EMPTY: Self = Self {
        slots: Vec::new(),
        symbols: Vec::new(),
        fields: Vec::new(),
        count: 2,
        copies: None,
    };

    pub fn with_root() -> Self {
        let mut nodes = Self::EMPTY;
        nodes.slots = vec![Slot::default(); 2];
        nodes.slots[OVERFLOW as usize].place.origin = OVERFLOW;
        nodes
    }

    /// A slot of a dictionary.
    #[inline(always)]
    pub fn fixed_slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.wrapping_sub(FIXED) as usize]
    }

    /// A sure guess and its slot lie in the same nodes as `id`, whose ids start at `first`.
    #[inline(always)]
    fn sure_guess(&self, id: SymbolId, first: u32) -> Option<(Key, &Symbol, Option<&Slot>)> {
        let index = |id: u32| id.wrapping_sub(first) as usize;
        let latest = self.symbols.get(index(id))?;
        let (key, slot) = (latest.guess, self.slots.get(index(latest.guess.slot)));
        Some((key, self.symbols.get(index(key.symbol))?, slot)).filter(|_| latest.is_sure)
    }

    /// A new field can take two nodes: itself, and the slot in which names are coded.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.count + 2 > MOST_NODES
    }

    /// Renumbers everything for a dictionary. [`NO_SLOT`] and [`NO_SYMBOL`] stay as they are.
    pub fn freeze(&mut self) {
        let fix = |id: &mut u32| *id = id.saturating_add(FIXED);
        for slot in &mut self.slots {
            slot.children.iter_mut().for_each(fix);
            slot.symbols.iter_mut().for_each(fix);
            fix(&mut slot.place.origin);
        }
        for symbol in &mut self.symbols {
            fix(&mut symbol.map);
            fix(&mut symbol.slot);
            fix(&mut symbol.guess.symbol);
            fix(&mut symbol.guess.slot);
            // Nothing is learned, so the fast path serves any guess that takes no bits.
            symbol.is_sure = symbol.miss_rate.is_run_coded();
        }
        self.fields.iter_mut().for_each(fix);
    }
}

/// The nodes as one message sees them.
pub struct Tree<'a> {
    pub own: &'a mut Nodes,
    /// Empty for a stream.
    pub fixed: &'a Nodes,
}

/// Borrows a part of a slot to code a value with. The part of a dictionary's slot is first copied
/// to `$spare`.
macro_rules! part {
    ($tree:expr, $slot:expr, $spare:ident, $($field:ident).+) => {
        match $tree.own.slots.get_mut($slot as usize) {
            Some(slot) => &mut slot.$($field).+,
            None => $spare.insert($tree.fixed.fixed_slot($slot).$($field).+),
        }
    };
    ($tree:expr, $slot:expr, $spare:ident, boxed $field:ident) => {
        match $tree.own.slots.get_mut($slot as usize) {
            Some(slot) => $crate::adaptive::model::slot::made(&mut slot.$field),
            None => match &$tree.fixed.fixed_slot($slot).$field {
                Some(part) => $spare.insert(**part),
                None => $spare.insert(Default::default()),
            },
        }
    };
}
pub(super) use part;

impl Tree<'_> {
    #[inline]
    pub fn has_dictionary(&self) -> bool {
        !self.fixed.slots.is_empty()
    }

    #[inline]
    pub fn root(&self) -> SlotId {
        ROOT + if self.has_dictionary() { FIXED } else { 0 }
    }

    #[inline(always)]
    pub fn slot(&self, id: SlotId) -> &Slot {
        (self.own.slots.get(id as usize)).unwrap_or_else(|| self.fixed.fixed_slot(id))
    }

    #[inline(always)]
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        let own = self.own.symbols.get(id as usize);
        own.unwrap_or_else(|| &self.fixed.symbols[id.wrapping_sub(FIXED) as usize])
    }

    /// The key that the fast path may take after `id`: its ids, its symbol, and its slot if any.
    #[inline(always)]
    pub fn sure_guess(&self, id: SymbolId) -> Option<(Key, &Symbol, Option<&Slot>)> {
        // A branch, since selecting the nodes would lengthen the chain of loads before each value.
        match id {
            ..FIXED => self.own.sure_guess(id, 0),
            _ => self.fixed.sure_guess(id, FIXED),
        }
    }

    /// A field, by its index among those of all maps.
    pub fn field(&self, index: usize) -> Option<&Symbol> {
        let (fixed, own) = (&self.fixed.fields, &self.own.fields);
        Some(self.symbol(*fixed.get(index).or_else(|| own.get(index - fixed.len()))?))
    }

    pub fn has_room_for_field(&self, map: SlotId) -> bool {
        !self.own.is_full() && self.slot(map).symbols.len() <= usize::from(NEW_FIELD) + MOST_FIELDS
    }

    pub fn add_slot(&mut self, parent: SlotId, repeats: bool) -> SlotId {
        let (origin, above) = (self.own.slots.len() as SlotId, self.slot(parent).place);
        let (depth, repeats) = (above.depth.saturating_add(1), repeats || above.repeats);
        self.own.count += 1;
        let mut slot = Slot::default();
        (slot.place.origin, slot.place.depth, slot.place.repeats) = (origin, depth, repeats);
        self.own.slots.push(slot);
        origin
    }

    pub fn add_symbol(&mut self, map: SlotId, slot: SlotId, name: Box<str>) -> SymbolId {
        let id = self.own.symbols.len() as SymbolId;
        let symbols = &mut self.own.slots[map as usize].symbols;
        self.own.symbols.push(Symbol {
            map,
            number: symbols.len() as u16,
            guess: Key::NONE,
            miss_rate: MissRate::default(),
            is_sure: false,
            slot,
            name,
        });
        symbols.push(id);
        id
    }

    /// The place at the start of a map.
    #[inline(always)]
    pub fn start_of_map(&mut self, map: SlotId) -> Key {
        match self.slot(map).symbols.first() {
            Some(&start) => Key::at(start),
            None => Key::at(self.add_first_symbols(map)),
        }
    }

    #[cold]
    fn add_first_symbols(&mut self, map: SlotId) -> SymbolId {
        let map = self.learning(map);
        if self.slot(map).symbols.is_empty() {
            for _ in [END, OTHER_KEY] {
                self.add_symbol(map, NO_SLOT, Box::default());
            }
            self.own.slots[map as usize].symbols.push(NO_SYMBOL);
        }
        self.slot(map).symbols[usize::from(END)]
    }

    /// The message's copy of a dictionary's slot, if it has made any.
    pub fn copy_of(&self, slot: SlotId) -> Option<SlotId> {
        self.own.copies.as_ref()?.get(&slot).copied()
    }

    /// A slot that learns: `slot` itself, or for a dictionary's slot the message's copy.
    #[inline]
    pub fn learning(&mut self, slot: SlotId) -> SlotId {
        match slot {
            ..FIXED => slot,
            _ => self.copy_of(slot).unwrap_or_else(|| self.copy(slot)),
        }
    }

    fn copy(&mut self, original: SlotId) -> SlotId {
        let (map, mut copy) = (self.own.slots.len() as SlotId, self.slot(original).clone());
        let (fixed, first) = (self.fixed, self.own.symbols.len() as SymbolId);
        let fixed = |id: SymbolId| fixed.symbols.get(id.wrapping_sub(FIXED) as usize);
        // The copied symbols stand in the order of their numbers, without `NEW_FIELD`.
        let index = |symbol: &Symbol| symbol.number - u16::from(symbol.number > NEW_FIELD);
        let moved = |id| fixed(id).map_or(NO_SYMBOL, |symbol| first + u32::from(index(symbol)));
        for id in &mut copy.symbols {
            self.own.symbols.extend(fixed(*id).map(|symbol| Symbol {
                map,
                guess: Key::at(moved(symbol.guess.symbol)),
                is_sure: false,
                ..symbol.clone()
            }));
            *id = moved(*id);
        }
        self.own.slots.push(copy);
        let copies = self.own.copies.get_or_insert_default();
        copies.insert(original, map);
        map
    }

    #[inline(always)]
    pub fn child(&mut self, parent: SlotId, child: Child) -> SlotId {
        match self.slot(parent).child(child) {
            Some(slot @ ..FIXED) => slot,
            Some(slot) if child.is_position() && parent >= FIXED => slot,
            fixed => self.make_child(parent, child, fixed),
        }
    }

    #[cold]
    fn make_child(&mut self, parent: SlotId, child: Child, fixed: Option<SlotId>) -> SlotId {
        let slot = match fixed {
            Some(slot) if parent >= FIXED => return self.learning(slot),
            Some(slot) => self.learning(slot),
            None if parent >= FIXED => {
                let parent = self.learning(parent);
                return self.child(parent, child);
            }
            None if self.own.count >= MOST_NODES => return self.learning(self.root() + OVERFLOW),
            None => self.add_slot(parent, child == Child::ELEMENTS || child == Child::VALUES),
        };
        let children = &mut self.own.slots[parent as usize].children;
        if children.len() <= child.0 {
            let kept = |at| *children.get(at).unwrap_or(&NO_SLOT);
            *children = (0..=child.0).map(kept).collect();
        }
        children[child.0] = slot;
        slot
    }
}
