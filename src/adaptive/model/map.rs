//! Maps and structs: which key comes next, and the slot of its value.

use alloc::{boxed::Box, vec::Vec};

use super::choice::MissRate;
use super::index::{Index, hash};
use super::{Kind, MOST_NODES, Model, NO_SLOT, SlotId};
use crate::adaptive::lane::Lane;
use crate::codec::as_text;
use crate::error::Step;
use crate::{Error, Result};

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

/// For the encoder: finds a name without a search.
#[derive(Default)]
pub(super) struct Names {
    /// From a map's slot and a name to the field's link.
    links: Index,
    /// From a name to its place in `uses`.
    places: Index,
    /// For each name: the number of its newest field, and how many slots it has been given.
    uses: Vec<(u32, u32)>,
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

    #[inline(always)]
    pub(in crate::adaptive) fn write_end(
        &mut self,
        lane: &mut impl Lane,
        mut cursor: Cursor,
    ) -> Result<()> {
        if self
            .settled_key(lane, &mut cursor, |next| next.symbol == END)
            .is_some()
        {
            return Ok(());
        }
        self.code_key(lane, cursor, END, "").map(drop)
    }

    pub(in crate::adaptive) fn write_other_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
    ) -> Result<Cursor> {
        self.code_key(lane, cursor, OTHER_KEY, "")
    }

    /// Where [`Self::write_other_key`] leads from `cursor`.
    pub(in crate::adaptive) fn after_other_key(&self, cursor: Cursor) -> Cursor {
        self.slot(self.link(cursor).map).symbols[usize::from(OTHER_KEY)]
    }

    /// The shortcut of [`Self::write_field`]. Returns the field's slot if it applied.
    #[inline(always)]
    pub(in crate::adaptive) fn write_settled_field(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
        name: &'static str,
    ) -> Option<SlotId> {
        let address = name.as_ptr().addr();
        let is_same = |next: &Link| next.name_address == address && next.name.len() == name.len();
        match self.settled_key(lane, cursor, is_same)? {
            Key::Field(_, slot) => Some(slot),
            _ => None,
        }
    }

    /// Writes the name of a struct's field or an enum's variant.
    pub(in crate::adaptive) fn write_field(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
        name: &'static str,
    ) -> Result<Cursor> {
        let next = self.write_name(lane, cursor, name, true)?;
        let link = &mut self.links[next.0 as usize];
        if link.symbol >= FIRST_FIELD {
            link.name_address = name.as_ptr().addr();
        }
        Ok(next)
    }

    /// Writes a map's key that is a string.
    #[inline(always)]
    pub(in crate::adaptive) fn write_text_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
        key: &str,
    ) -> Result<Cursor> {
        let mut next = cursor;
        if self
            .settled_key(lane, &mut next, |next| next.is_named(key))
            .is_some()
        {
            return Ok(next);
        }
        self.write_name(lane, cursor, key, false)
    }

    #[inline(never)]
    fn write_name(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
        name: &str,
        is_declared: bool,
    ) -> Result<Cursor> {
        self.code_key(
            lane,
            cursor,
            self.symbol_for(cursor, name, is_declared),
            name,
        )
    }

    /// The encoder's choice of symbol. A map's key becomes a field only when it comes a second
    /// time, so that a map keyed by ids keeps its values in one slot.
    fn symbol_for(&self, cursor: Cursor, name: &str, is_declared: bool) -> Symbol {
        let &Link { map, guess, .. } = self.link(cursor);
        let is_field = |link: u32| {
            (self.links.get(link as usize))
                .is_some_and(|link| link.map == map && link.is_named(name))
        };
        let field = Some(guess.0).filter(|&guess| is_field(guess));
        if let Some(field) =
            field.or_else(|| self.names.links.find(hash(map, name.as_bytes()), is_field))
        {
            return self.link(Cursor(field)).symbol;
        }
        let is_repeated = || {
            let keys = self.slot(map).children.get(Self::KEYS);
            keys.is_some_and(|&keys| self.strings.find(keys, name.as_bytes()).is_some())
        };
        // Keys leave half of the nodes to the fields of structs.
        let deserves_slot = is_declared || (self.nodes < MOST_NODES / 2 && is_repeated());
        if deserves_slot && name.len() <= LONGEST_NAME && self.has_room_for_field(map) {
            NEW_FIELD
        } else {
            OTHER_KEY
        }
    }

    fn has_room_for_field(&self, map: SlotId) -> bool {
        !self.is_full() && self.slot(map).symbols.len() < usize::from(FIRST_FIELD) + MOST_FIELDS
    }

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
        let name_hash = hash(0, name.as_bytes());
        let is_namesake = |place: u32| {
            let field = self.names.uses[place as usize].0;
            self.link(self.fields[field as usize - 1]).is_named(name)
        };
        let place = self.names.places.find(name_hash, is_namesake);
        let (namesake, copies) = place.map_or((0, 0), |place| self.names.uses[place as usize]);
        // A recursive type would otherwise get a slot for every path, and learn nothing in any.
        let shares = copies.saturating_mul(self.slot(map).depth) >= 64;

        let (name, shared_slot): (Box<str>, _) = match lane.number(namesake.into())?.checked_sub(1)
        {
            None => {
                let keys = self.child(map, Self::KEYS);
                let spelled = self.code_text(lane, keys, Kind::Text, name.as_bytes())?;
                (as_text(self.text(spelled))?.into(), None)
            }
            Some(field) => {
                let field = usize::try_from(field)
                    .ok()
                    .and_then(|field| self.fields.get(field));
                let link = self.link(
                    *field.ok_or_else(|| Error::malformed("a field's namesake does not exist"))?,
                );
                (link.name.clone(), lane.bit(shares)?.then_some(link.slot))
            }
        };
        if name.len() > LONGEST_NAME {
            return Err(Error::malformed("a field's name is too long"));
        }
        let link_hash = hash(map, name.as_bytes());
        self.nodes += usize::from(shared_slot.is_some());
        let slot = shared_slot.unwrap_or_else(|| self.add_slot(map));
        let cursor = self.add_link(map, slot, name);
        self.fields.push(cursor);

        if !L::READS {
            let (names, uses) = (
                &mut self.names,
                (self.fields.len() as u32, copies + u32::from(!shares)),
            );
            names.links.insert(link_hash, cursor.0);
            match place {
                Some(place) => names.uses[place as usize] = uses,
                None => {
                    names.places.insert(name_hash, names.uses.len() as u32);
                    names.uses.push(uses);
                }
            }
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
