//! The encoder's side of maps: finding a name's symbol, and deciding which names get a slot.

use alloc::vec::Vec;

use super::{Cursor, END, FIRST_FIELD, LONGEST_NAME, Link, Maps, NEW_FIELD, OTHER_KEY, Symbol};
use crate::Result;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::index::{Index, hash};
use crate::adaptive::model::slot::{FIXED, KEYS, MOST_NODES};
use crate::adaptive::model::{Coder, Kind, SlotId};

/// Finds a name without a search.
#[derive(Clone)]
pub(super) struct Names {
    /// From a map's slot and a name to the field's symbol.
    symbols: Index,
    /// From a name to its place in `uses`, or in a dictionary to the number of its first field.
    places: Index,
    /// For each name: the number of its newest field that has a slot of its own, and how many have.
    uses: Vec<(u32, u32)>,
}

impl Names {
    pub(super) const fn new() -> Self {
        Self {
            symbols: Index::new(),
            places: Index::new(),
            uses: Vec::new(),
        }
    }
}

impl Maps {
    /// Renumbers the links for a dictionary, and lets an encoder find their fields.
    pub(in crate::adaptive::model) fn settle(&mut self) {
        for link in &mut self.links {
            (link.map, link.slot) = (link.map + FIXED, link.slot.saturating_add(FIXED));
            link.guess.fix();
            // Nothing is learned here, so any silent guess is as good as settled.
            link.shortcut = if link.miss_rate.is_silent() {
                link.guess
            } else {
                Cursor::NONE
            };
            if link.symbol >= FIRST_FIELD {
                self.index
                    .symbols
                    .insert(hash(link.map, link.name.as_bytes()), link.symbol.into());
            }
        }
        for (number, cursor) in (1..).zip(&self.fields) {
            let name = &self.links[cursor.0 as usize].name;
            let is_namesake =
                |field: u32| self.links[self.fields[field as usize - 1].0 as usize].name == *name;
            let hash = hash(0, name.as_bytes());
            if self.index.places.find(hash, is_namesake).is_none() {
                self.index.places.insert(hash, number);
            }
        }
        self.fields.iter_mut().for_each(Cursor::fix);
    }
}

/// How a new field is to be written.
#[derive(Default)]
pub(super) struct Plan {
    /// The number of an earlier field of the same name, or zero.
    pub(super) namesake: u32,
    /// Whether to use that field's slot.
    pub(super) shares: bool,
    /// The name's place in [`Names::uses`].
    place: Option<u32>,
}

impl<L: Lane> Coder<'_, L> {
    /// Writes the kind of a map, and starts it.
    #[inline]
    pub(in crate::adaptive) fn write_map(&mut self, map: SlotId) -> Result<Cursor> {
        if let Some(slot) = self.try_slot_mut(map) {
            slot.notes.uses = slot.notes.uses.saturating_add(1);
        }
        self.code_kind(map, Kind::Map)?;
        Ok(self.start_map(map))
    }

    #[inline]
    pub(in crate::adaptive) fn write_end(&mut self, mut cursor: Cursor) -> Result<()> {
        match self.settled_link(&mut cursor, |next| next.symbol == END) {
            Some(_) => Ok(()),
            None => self.code_key(cursor, END, "").map(drop),
        }
    }

    pub(in crate::adaptive) fn write_other_key(&mut self, cursor: Cursor) -> Result<Cursor> {
        self.code_key(cursor, OTHER_KEY, "")
    }

    /// The shortcut of [`Self::write_name`]. Returns the field's slot if it applied.
    #[inline(always)]
    pub(in crate::adaptive) fn write_settled_name(
        &mut self,
        cursor: &mut Cursor,
        name: &str,
    ) -> Option<SlotId> {
        Some(self.settled_link(cursor, |next| next.is_named(name))?.slot)
    }

    /// Writes a key that is a string. It `is_declared` if it names a struct's field or a variant.
    pub(in crate::adaptive) fn write_name(
        &mut self,
        cursor: Cursor,
        name: &str,
        is_declared: bool,
    ) -> Result<Cursor> {
        let &Link { map, guess, .. } = self.link(cursor);
        let symbol = match self.find_field(map, guess, name) {
            Some(symbol) => symbol,
            None if self.deserves_field(map, name, is_declared) => NEW_FIELD,
            None => OTHER_KEY,
        };
        self.code_key(cursor, symbol, name)
    }

    fn find_field(&self, map: SlotId, guess: Cursor, name: &str) -> Option<Symbol> {
        let is_field = |cursor: Cursor| cursor != Cursor::NONE && self.link(cursor).is_named(name);
        if is_field(guess) {
            return Some(self.link(guess).symbol);
        }
        let slot = self.slot(map);
        let hash = hash(slot.notes.origin, name.as_bytes());
        let is_match = |symbol: u32| {
            slot.symbols
                .get(symbol as usize)
                .is_some_and(|&cursor| is_field(cursor))
        };
        let own = self.own.maps.index.symbols.find(hash, is_match);
        let symbol = own.or_else(|| self.dictionary.maps.index.symbols.find(hash, is_match));
        symbol.map(|symbol| symbol as Symbol)
    }

    /// A map keyed by ids should keep its values in one slot. So a map's key becomes a field only
    /// when it comes a second time, or looks like a name in a map that is likely to come again.
    fn deserves_field(&self, map: SlotId, name: &str, is_declared: bool) -> bool {
        const MOST_AT_SIGHT: usize = 128;
        // The field would go to the message's copy, which may have less room than the original.
        let map = self.as_it_stands(map);
        let slot = self.slot(map);
        let is_at_sight = || {
            (slot.notes.repeats || self.has_dictionary() || self.slot(self.root()).notes.uses > 1)
                && slot.symbols.len() < MOST_AT_SIGHT
                // A map that keeps bringing new keys is keyed by data, unless they are names elsewhere.
                && (slot.notes.uses <= 2 || self.is_name(name))
                && name.bytes().filter(u8::is_ascii_digit).count() < 2
        };
        let is_repeated =
            || (slot.child(KEYS)).is_some_and(|keys| self.has_had(keys, name.as_bytes()));
        // Keys leave half of the nodes to the fields of structs.
        let has_room_for_key = self.own.slots.nodes < MOST_NODES / 2;
        (is_declared || (has_room_for_key && (is_at_sight() || is_repeated())))
            && name.len() <= LONGEST_NAME
            && self.has_room_for_field(map)
    }

    fn is_name(&self, name: &str) -> bool {
        self.plan_field(self.root(), name).namesake != 0
    }

    pub(super) fn plan_field(&self, map: SlotId, name: &str) -> Plan {
        /// Once a name's slots times a map's depth reach this, the name shares a slot there. A
        /// recursive type would otherwise get a slot for every path, and learn nothing in any.
        const CROWDED: u32 = 24;
        let hash = hash(0, name.as_bytes());
        let is_named = |number: u32| {
            self.field(number as usize - 1)
                .is_some_and(|link| link.is_named(name))
        };
        if let Some(namesake) = self.dictionary.maps.index.places.find(hash, is_named) {
            return Plan {
                namesake,
                shares: true,
                place: None,
            };
        }
        let index = &self.own.maps.index;
        let uses = |place: u32| index.uses[place as usize];
        let Some(place) = index.places.find(hash, |place| is_named(uses(place).0)) else {
            return Plan::default();
        };
        let (namesake, slots) = uses(place);
        // A field that turns up late is a rare one, and would learn little on its own. Numbers
        // count no uses: they learn fast, and two series in one slot would spoil each other.
        let is_late = (self.field(namesake as usize - 1))
            .is_some_and(|link| self.slot(link.slot).notes.uses > 1);
        Plan {
            namesake,
            shares: is_late || slots.saturating_mul(self.slot(map).notes.depth.into()) >= CROWDED,
            place: Some(place),
        }
    }

    /// Makes the newest field one that can be found.
    pub(super) fn index_field(&mut self, cursor: Cursor, plan: Plan) {
        let link = self.link(cursor);
        let (name, symbol) = (link.name.as_bytes(), link.symbol);
        let (in_map, alone) = (hash(self.slot(link.map).notes.origin, name), hash(0, name));
        let Maps { fields, index, .. } = &mut self.own.maps;
        index.symbols.insert(in_map, symbol.into());
        if plan.shares {
            return;
        }
        let place = plan.place.unwrap_or_else(|| {
            index.places.insert(alone, index.uses.len() as u32);
            index.uses.push((0, 0));
            index.uses.len() as u32 - 1
        });
        let (newest, slots) = &mut index.uses[place as usize];
        (*newest, *slots) = (
            (self.dictionary.maps.fields.len() + fields.len()) as u32,
            *slots + 1,
        );
    }
}
