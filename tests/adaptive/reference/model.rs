//! The model: its slots, how they are found, and making room.

use std::collections::BTreeMap;

use super::cache::{Entry, Numbers};
use super::codes::Code;
use super::maps::Symbol;
use super::predictions::{Ranked, Rate};
use super::strings::{LiteralModel, TextState};
use super::templates::Template;
use super::{Context, Decoder, version_1};

pub const ROOT: usize = 0;
const OVERFLOW: usize = 1;

#[derive(Clone, Default)]
pub struct Model {
    pub slots: Vec<Slot>,
    pub nodes: usize,
    /// The name and the slot of each field.
    pub fields: Vec<(String, usize)>,
    pub strings_1: version_1::Strings,
    /// How many of the first slots are a dictionary's.
    pub fixed_slots: usize,
    /// The copy of each fixed slot that has one.
    copies: BTreeMap<usize, usize>,
}

impl Model {
    pub fn new() -> Self {
        Self {
            slots: vec![Slot::new(), Slot::new()],
            nodes: 2,
            ..Self::default()
        }
    }

    pub fn add_slot(&mut self, slot: Slot) -> usize {
        self.slots.push(slot);
        self.slots.len() - 1
    }
}

/// What making room drops.
#[derive(Clone, Default)]
pub struct Tables {
    pub store: Vec<u8>,
    /// How many of the store's first bytes are a dictionary's.
    pub fixed_bytes: usize,
    pub templates: Vec<Template>,
    pub common: LiteralModel,
    pub codes: Vec<Code>,
    /// Of all caches.
    pub entries: Vec<Entry>,
    pub cells: usize,
    /// Of all templates.
    pub holes: usize,
}

impl Context {
    pub fn are_tables_full(&self) -> bool {
        let tables = &self.tables;
        let bytes = match self.is_fixed {
            true => tables.fixed_bytes,
            false => tables.store.len(),
        };
        bytes >= 1 << 22 || tables.entries.len() + tables.holes >= 65_536
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Child {
    Keys,
    Values,
    Elements,
    Position(u64),
}

#[derive(Clone)]
pub struct Slot {
    pub kind: Ranked,
    pub truth: Ranked,
    pub integers: Numbers,
    pub floats: Numbers,
    pub keeps_arity: Rate,
    pub keeps_scale: Rate,
    pub scale: u64,
    pub text: TextState,
    /// Empty until the slot has held a map.
    pub symbols: Vec<Symbol>,
    children: BTreeMap<Child, usize>,
}

impl Slot {
    pub fn new() -> Self {
        Self {
            kind: Ranked::default(),
            truth: Ranked::default(),
            integers: Numbers::new("integers"),
            floats: Numbers::new("floats"),
            keeps_arity: Rate(0),
            keeps_scale: Rate(0),
            scale: 0,
            text: TextState::new(),
            symbols: Vec::new(),
            children: BTreeMap::new(),
        }
    }
}

impl Decoder {
    pub(super) fn is_fixed(&self, at: usize) -> bool {
        at < self.model.fixed_slots
    }

    /// Reads one thing in a slot. A fixed slot stays as it is.
    pub(super) fn in_slot<T>(
        &mut self,
        at: usize,
        read: impl FnOnce(&mut Slot, &mut Context) -> T,
    ) -> T {
        if self.is_fixed(at) {
            self.note("fixed slot");
            return read(&mut self.model.slots[at].clone(), &mut self.context);
        }
        read(&mut self.model.slots[at], &mut self.context)
    }

    /// The copy of a fixed slot, and any other slot itself.
    pub(super) fn learning(&mut self, at: usize, rule: &'static str) -> usize {
        if !self.is_fixed(at) {
            return at;
        }
        self.note(rule);
        if !self.model.copies.contains_key(&at) {
            let copy = self.model.add_slot(self.model.slots[at].clone());
            self.model.copies.insert(at, copy);
        }
        self.model.copies[&at]
    }

    pub(super) fn child(&mut self, parent: usize, role: Child) -> usize {
        match (self.model.slots[parent].children.get(&role), role) {
            (Some(&child), _) if !self.is_fixed(parent) => {
                self.learning(child, "copy below a copy")
            }
            (Some(&child), Child::Position(_)) => child,
            (Some(&child), Child::Elements) => self.learning(child, "copy of elements"),
            (Some(&child), Child::Keys) => self.learning(child, "copy of keys"),
            (Some(&child), Child::Values) => self.learning(child, "copy of values"),
            (None, _) if self.is_fixed(parent) => {
                let copy = self.learning(parent, "copy for a missing child");
                self.child(copy, role)
            }
            (None, _) if self.model.nodes == 32_768 => {
                self.note("overflow slot");
                self.learning(OVERFLOW, "copy of the overflow slot")
            }
            (None, _) => {
                self.model.nodes += 1;
                let child = self.model.add_slot(Slot::new());
                self.model.slots[parent].children.insert(role, child);
                child
            }
        }
    }

    pub(super) fn make_room(&mut self) {
        if self.context.is_fixed || !self.context.are_tables_full() {
            return;
        }
        self.note(match self.context.tables.store.len() >> 22 {
            0 => "tables full of entries",
            _ => "tables full of bytes",
        });
        self.context.tables = Tables::default();
        for slot in &mut self.model.slots {
            let new = Slot::new();
            (slot.integers, slot.floats, slot.text) = (new.integers, new.floats, new.text);
        }
    }
}
