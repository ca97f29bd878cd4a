//! Maps and structs: which key comes next, and the slot of its value.

mod writing;

use alloc::boxed::Box;

use super::choice::MissRate;
use super::{Kind, Model, NO_SLOT, SlotId};
use crate::adaptive::lane::Lane;
use crate::codec::as_text;
use crate::error::Step;
use crate::{Error, Result};
pub(super) use writing::Names;
use writing::Plan;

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
    pub(in crate::adaptive) const NONE: Self = Self(u32::MAX);
}

/// What one map's slot knows about one symbol.
pub(super) struct Link {
    map: SlotId,
    symbol: Symbol,
    /// What came after it last time.
    guess: Cursor,
    miss_rate: MissRate,
    /// For a field, the slot of its value.
    slot: SlotId,
    name: Box<str>,
    /// For the encoder: where a static copy of the name is, so that it need not compare letters.
    name_address: usize,
}

pub(in crate::adaptive) enum Key<'a> {
    End,
    /// A named field, and the slot of its value.
    Field(&'a str, SlotId),
    /// Any value, which follows in the slot of [`Model::other_key_slot`].
    Other,
}

impl Model {
    #[inline(always)]
    fn link(&self, cursor: Cursor) -> &Link {
        &self.links[cursor.0 as usize]
    }

    fn add_link(&mut self, map: SlotId, slot: SlotId, name: Box<str>) -> Cursor {
        let cursor = Cursor(self.links.len() as u32);
        let symbols = &mut self.slots[map as usize].symbols;
        self.links.push(Link {
            map,
            symbol: symbols.len() as Symbol,
            guess: Cursor::NONE,
            miss_rate: MissRate::default(),
            slot,
            name,
            name_address: 0,
        });
        symbols.push(cursor);
        cursor
    }

    #[inline(always)]
    pub(in crate::adaptive) fn start_map(&mut self, map: SlotId) -> Cursor {
        match self.slot(map).symbols.first() {
            Some(&start) => start,
            None => self.add_first_links(map),
        }
    }

    #[cold]
    #[inline(never)]
    fn add_first_links(&mut self, map: SlotId) -> Cursor {
        let [start, _] = [END, OTHER_KEY].map(|_| self.add_link(map, NO_SLOT, Box::default()));
        self.slot_mut(map).symbols.push(Cursor::NONE);
        start
    }

    /// The key that led to `cursor`.
    #[inline(always)]
    pub(in crate::adaptive) fn key(&self, cursor: Cursor) -> Key<'_> {
        self.link(cursor).key()
    }

    pub(in crate::adaptive) fn other_key_slot(&mut self, cursor: Cursor) -> SlotId {
        self.child(self.link(cursor).map, Self::KEYS)
    }

    /// The slot for the value of the latest key.
    #[inline]
    pub(in crate::adaptive) fn value_slot(&mut self, cursor: Cursor) -> SlotId {
        match *self.link(cursor) {
            Link {
                slot: NO_SLOT, map, ..
            } => self.child(map, Self::VALUES),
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
    fn settled_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
        is_wanted: impl FnOnce(&Link) -> bool,
    ) -> Option<Key<'_>> {
        let link = self.links.get(cursor.0 as usize)?;
        let (guess, next) = (link.guess, self.links.get(link.guess.0 as usize)?);
        let weight_left = self.weight_left.checked_sub(next.name.len() as u64)?;
        if !link.miss_rate.is_settled_hit(lane, is_wanted(next)) {
            return None;
        }
        (self.weight_left, *cursor) = (weight_left, guess);
        Some(next.key())
    }

    #[inline(always)]
    pub(in crate::adaptive) fn read_settled_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
    ) -> Option<Key<'_>> {
        self.settled_key(lane, cursor, |_| true)
    }

    #[inline(always)]
    pub(in crate::adaptive) fn read_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
    ) -> Result<Key<'_>> {
        *cursor = self.code_key(lane, *cursor, END, "")?;
        Ok(self.key(*cursor))
    }

    fn has_room_for_field(&self, map: SlotId) -> bool {
        !self.is_full() && self.slot(map).symbols.len() < usize::from(FIRST_FIELD) + MOST_FIELDS
    }

    #[cold]
    #[inline(never)]
    fn code_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
        symbol: Symbol,
        name: &str,
    ) -> Result<Cursor> {
        let link = &mut self.links[cursor.0 as usize];
        let (map, symbols) = (link.map, &self.slots[link.map as usize].symbols);
        let mut next = link.guess;
        if !link
            .miss_rate
            .code(lane, symbols[usize::from(symbol)] == next)?
        {
            let symbol = lane.bits(symbol.into(), (symbols.len() - 1).ilog2() + 1)?;
            let known = symbols.get(symbol as usize);
            next = *known.ok_or_else(|| Error::malformed("a map has no such field"))?;
        }
        if next == Cursor::NONE {
            next = self.code_new_field(lane, map, name)?;
        }
        self.links[cursor.0 as usize].guess = next;
        self.weigh(self.link(next).name.len() as u64)?;
        Ok(next)
    }

    fn code_new_field<L: Lane>(&mut self, lane: &mut L, map: SlotId, name: &str) -> Result<Cursor> {
        if !self.has_room_for_field(map) {
            return Err(Error::malformed("a map has too many fields"));
        }
        let plan = if L::READS {
            Plan::default()
        } else {
            self.plan_field(map, name)
        };
        let (name, shared_slot): (Box<str>, _) =
            match lane.number(plan.namesake.into())?.checked_sub(1) {
                None => {
                    let keys = self.child(map, Self::KEYS);
                    let spelled = self.code_text(lane, keys, Kind::Text, name.as_bytes())?;
                    (as_text(self.text(spelled))?.into(), None)
                }
                Some(field) => {
                    let field = usize::try_from(field)
                        .ok()
                        .and_then(|field| self.fields.get(field));
                    let link = self
                        .link(*field.ok_or_else(|| {
                            Error::malformed("a field's namesake does not exist")
                        })?);
                    (
                        link.name.clone(),
                        lane.bit(plan.shares)?.then_some(link.slot),
                    )
                }
            };
        if name.len() > LONGEST_NAME {
            return Err(Error::malformed("a field's name is too long"));
        }
        self.nodes += usize::from(shared_slot.is_some());
        let slot = shared_slot.unwrap_or_else(|| self.add_slot(map));
        let cursor = self.add_link(map, slot, name);
        self.fields.push(cursor);

        if !L::READS {
            self.index_field(cursor, plan);
        }
        Ok(cursor)
    }
}

impl Link {
    #[inline(always)]
    fn key(&self) -> Key<'_> {
        match self.symbol {
            FIRST_FIELD.. => Key::Field(&self.name, self.slot),
            END => Key::End,
            _ => Key::Other,
        }
    }

    #[inline(always)]
    fn is_named(&self, name: &str) -> bool {
        self.symbol >= FIRST_FIELD && *self.name == *name
    }
}
