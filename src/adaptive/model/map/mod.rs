//! Maps and structs: which key comes next, and the slot of its value.

mod writing;

use alloc::{boxed::Box, vec::Vec};

use super::choice::MissRate;
use super::index::is_same;
use super::slot::{FIXED, KEYS, NO_SLOT, VALUES, is_fixed};
use super::{Coder, SlotId};
use crate::adaptive::lane::Lane;
use crate::codec::as_text;
use crate::error::Step;
use crate::{Error, Result};
use writing::{Names, Plan};

const MOST_FIELDS: usize = 1024;
const LONGEST_NAME: usize = 256;

/// What may come next in a map. The symbols from [`FIRST_FIELD`] on are the slot's fields.
type Symbol = u16;
const END: Symbol = 0;
const OTHER_KEY: Symbol = 1;
const NEW_FIELD: Symbol = 2;
const FIRST_FIELD: Symbol = 3;

/// A position in a map: the link of the latest symbol. That of [`END`] also serves for the start.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::adaptive) struct Cursor(u32);

impl Cursor {
    /// No link. As a guess it stands for [`NEW_FIELD`].
    const NONE: Self = Self(u32::MAX);

    /// Renumbers it for a dictionary.
    pub(super) fn fix(&mut self) {
        self.0 = self.0.saturating_add(FIXED);
    }
}

/// What one map's slot knows about one symbol.
#[derive(Clone)]
struct Link {
    map: SlotId,
    symbol: Symbol,
    miss_rate: MissRate,
    /// What came after it last time.
    guess: Cursor,
    /// The guess, while it is settled and all is ready for its value. Otherwise no link.
    shortcut: Cursor,
    /// For a field, the slot of its value.
    slot: SlotId,
    name: Box<str>,
}

impl Link {
    #[inline]
    fn key(&self) -> Key<'_> {
        match self.symbol {
            FIRST_FIELD.. => Key::Field(&self.name, self.slot),
            END => Key::End,
            _ => Key::Other,
        }
    }

    #[inline(always)]
    fn is_named(&self, name: &str) -> bool {
        is_same(self.name.as_bytes(), name.as_bytes())
            && (self.symbol >= FIRST_FIELD || !name.is_empty())
    }
}

#[derive(Clone)]
pub(super) struct Maps {
    links: Vec<Link>,
    /// Every field of every map, in the order that they came.
    fields: Vec<Cursor>,
    index: Names,
}

impl Maps {
    pub(super) const fn new() -> Self {
        Self {
            links: Vec::new(),
            fields: Vec::new(),
            index: Names::new(),
        }
    }

    /// A link of a dictionary.
    #[inline]
    fn fixed(&self, cursor: Cursor) -> Option<&Link> {
        self.links.get(cursor.0.wrapping_sub(FIXED) as usize)
    }
}

#[derive(Clone, Copy)]
pub(in crate::adaptive) enum Key<'a> {
    End,
    /// A named field, and the slot of its value.
    Field(&'a str, SlotId),
    /// Any value, which follows in the slot of [`Coder::other_key_slot`].
    Other,
}

impl<L: Lane> Coder<'_, L> {
    #[inline]
    fn link(&self, cursor: Cursor) -> &Link {
        let own = self.own.maps.links.get(cursor.0 as usize);
        own.unwrap_or_else(|| &self.dictionary.maps.links[(cursor.0 - FIXED) as usize])
    }

    /// The link of a field, by its place among those of all maps.
    fn field(&self, index: usize) -> Option<&Link> {
        let (fixed, own) = (&self.dictionary.maps.fields, &self.own.maps.fields);
        let cursor = fixed.get(index).or_else(|| own.get(index - fixed.len()))?;
        Some(self.link(*cursor))
    }

    fn add_link(&mut self, map: SlotId, slot: SlotId, name: Box<str>) -> Cursor {
        let cursor = Cursor(self.own.maps.links.len() as u32);
        let symbols = &mut self.slot_mut(map).symbols;
        let symbol = symbols.len() as Symbol;
        symbols.push(cursor);
        self.own.maps.links.push(Link {
            map,
            symbol,
            miss_rate: MissRate::default(),
            guess: Cursor::NONE,
            shortcut: Cursor::NONE,
            slot,
            name,
        });
        cursor
    }

    /// Gives a fresh copy of a dictionary's slot links of its own.
    pub(super) fn copy_links(&mut self, map: SlotId) {
        let (fixed, links) = (&self.dictionary.maps, &mut self.own.maps.links);
        // The links stand in the order of their symbols, of which one has none.
        let first = links.len() as u32;
        let moved = |cursor: Cursor| {
            let symbol = fixed
                .fixed(cursor)
                .map(|link| link.symbol - Symbol::from(link.symbol > NEW_FIELD));
            symbol.map_or(Cursor::NONE, |symbol| Cursor(first + u32::from(symbol)))
        };
        for cursor in &mut self.own.slots.all[map as usize].symbols {
            links.extend(fixed.fixed(*cursor).map(|link| Link {
                map,
                guess: moved(link.guess),
                shortcut: Cursor::NONE,
                ..link.clone()
            }));
            *cursor = moved(*cursor);
        }
    }

    #[inline(always)]
    pub(in crate::adaptive) fn start_map(&mut self, map: SlotId) -> Cursor {
        match self.slot(map).symbols.first() {
            Some(&start) => start,
            None => self.add_first_links(map),
        }
    }

    #[cold]
    fn add_first_links(&mut self, map: SlotId) -> Cursor {
        let map = self.changeable(map);
        if self.slot(map).symbols.is_empty() {
            for _ in [END, OTHER_KEY] {
                self.add_link(map, NO_SLOT, Box::default());
            }
            self.slot_mut(map).symbols.push(Cursor::NONE);
        }
        self.slot(map).symbols[usize::from(END)]
    }

    /// The key that led to `cursor`.
    #[inline]
    pub(in crate::adaptive) fn key(&self, cursor: Cursor) -> Key<'_> {
        self.link(cursor).key()
    }

    pub(in crate::adaptive) fn other_key_slot(&mut self, cursor: Cursor) -> SlotId {
        self.child(self.link(cursor).map, KEYS)
    }

    /// The slot for the value of the latest key.
    #[inline]
    pub(in crate::adaptive) fn value_slot(&mut self, cursor: Cursor) -> SlotId {
        match *self.link(cursor) {
            Link {
                slot: NO_SLOT, map, ..
            } => self.child(map, VALUES),
            Link { slot, .. } => slot,
        }
    }

    /// The step of an error's path to the value of the latest key, which is the map's `index`th.
    #[cold]
    pub(in crate::adaptive) fn step_to(&self, cursor: Cursor, index: usize) -> Step<'_> {
        match self.key(cursor) {
            Key::Field(name, _) => Step::Name(name),
            _ => Step::Value(index),
        }
    }

    /// The shortcut of regular data: codes the guess after `cursor` and moves there, if it is
    /// settled and `is_wanted`. Otherwise it does nothing.
    #[inline(always)]
    fn settled_link(
        &mut self,
        cursor: &mut Cursor,
        is_wanted: impl FnOnce(&Link) -> bool,
    ) -> Option<&Link> {
        let (own, fixed) = (&self.own.maps.links, &self.dictionary.maps);
        let (shortcut, next) = match own.get(cursor.0 as usize) {
            Some(link) => (link.shortcut, own.get(link.shortcut.0 as usize)?),
            None => {
                let shortcut = fixed.fixed(*cursor)?.shortcut;
                (shortcut, fixed.fixed(shortcut)?)
            }
        };
        let weight = next.name.len() as u64;
        if weight > self.weight.left() || !self.io.lane.try_silent_hit(is_wanted(next)) {
            return None;
        }
        self.weight.try_add(weight);
        *cursor = shortcut;
        Some(next)
    }

    #[inline(always)]
    pub(in crate::adaptive) fn read_settled_key(&mut self, cursor: &mut Cursor) -> Option<Key<'_>> {
        self.settled_link(cursor, |_| true).map(Link::key)
    }

    #[inline]
    pub(in crate::adaptive) fn read_key(&mut self, cursor: &mut Cursor) -> Result<Key<'_>> {
        *cursor = self.code_key(*cursor, END, "")?;
        Ok(self.key(*cursor))
    }

    fn has_room_for_field(&self, map: SlotId) -> bool {
        !self.own.slots.is_full()
            && self.slot(map).symbols.len() < usize::from(FIRST_FIELD) + MOST_FIELDS
    }

    #[inline(never)]
    fn code_key(&mut self, cursor: Cursor, symbol: Symbol, name: &str) -> Result<Cursor> {
        let Link {
            map,
            mut miss_rate,
            guess: mut next,
            ..
        } = *self.link(cursor);
        let symbols = &self.slot(map).symbols;
        let (is_hit, width) = (
            symbols[usize::from(symbol)] == next,
            (symbols.len() - 1).ilog2() + 1,
        );
        if !miss_rate.code_inline(&mut self.io.lane, is_hit)? {
            let symbol = self.io.lane.bits(symbol.into(), width)?;
            let known = self.slot(map).symbols.get(symbol as usize);
            next = *known.ok_or_else(|| Error::malformed("a map has no such field"))?;
        }
        if next == Cursor::NONE {
            let map = self.changeable(map);
            next = self.code_new_field(map, name)?;
        }
        if next.0 < FIXED && is_fixed(self.link(next).slot) {
            self.own.maps.links[next.0 as usize].slot = self.changeable(self.link(next).slot);
        }
        if let Some(link) = self.own.maps.links.get_mut(cursor.0 as usize) {
            (link.miss_rate, link.guess) = (miss_rate, next);
            link.shortcut = if miss_rate.is_settled() {
                next
            } else {
                Cursor::NONE
            };
        }
        self.weight.add(self.link(next).name.len() as u64)?;
        Ok(next)
    }

    #[cold]
    fn code_new_field(&mut self, map: SlotId, name: &str) -> Result<Cursor> {
        if !self.has_room_for_field(map) {
            return Err(Error::malformed("a map has too many fields"));
        }
        let plan = match L::READS {
            true => Plan::default(),
            false => self.plan_field(map, name),
        };
        let (name, shared_slot) = match self.io.lane.number(plan.namesake.into())?.checked_sub(1) {
            None => (self.spell_name(map, name)?, None),
            Some(field) => {
                let field = usize::try_from(field)
                    .ok()
                    .and_then(|field| self.field(field));
                let field =
                    field.ok_or_else(|| Error::malformed("a field's namesake does not exist"))?;
                let Link { name, slot, .. } = field.clone();
                (name, self.io.lane.bit(plan.shares)?.then_some(slot))
            }
        };
        self.own.slots.nodes += usize::from(shared_slot.is_some());
        let slot = shared_slot.unwrap_or_else(|| self.add_slot(map, false));
        let cursor = self.add_link(map, slot, name);
        self.own.maps.fields.push(cursor);
        if !L::READS {
            self.index_field(cursor, plan);
        }
        Ok(cursor)
    }

    fn spell_name(&mut self, map: SlotId, name: &str) -> Result<Box<str>> {
        let keys = self.child(map, KEYS);
        let spelled = self.code_name(keys, name)?;
        if spelled.len() > LONGEST_NAME {
            return Err(Error::malformed("a field's name is too long"));
        }
        Ok(as_text(self.string(spelled))?.into())
    }
}
