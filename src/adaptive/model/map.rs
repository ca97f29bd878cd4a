//! Maps and structs: which key comes next, and the slot of its value.

use alloc::{boxed::Box, vec::Vec};

use super::choice::MissRate;
use super::index::{Index, hash};
use super::{Kind, MOST_NODES, Model, SlotId};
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

/// What a map's slot knows about one symbol.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// What came after it last time. The link of [`END`] serves for the start of the map.
    guess: Symbol,
    miss_rate: MissRate,
    /// For a field, the slot of its value, which also holds its name.
    slot: SlotId,
    name_len: u16,
    /// For the encoder: where a static copy of the name is, so that it need not compare letters.
    name_address: usize,
}

impl Link {
    fn new(slot: SlotId, name: &str) -> Self {
        Self {
            guess: NEW_FIELD,
            miss_rate: MissRate::default(),
            slot,
            name_len: name.len() as u16,
            name_address: 0,
        }
    }
}

/// A position in a map that is being coded.
#[derive(Clone, Copy)]
pub(in crate::adaptive) struct Cursor {
    slot: SlotId,
    latest: Symbol,
}

impl Cursor {
    pub(in crate::adaptive) fn after_other_key(self) -> Self {
        Self {
            latest: OTHER_KEY,
            ..self
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::adaptive) enum Key {
    End,
    /// A named field, whose value is in this slot.
    Field(SlotId),
    /// Any value, which follows in the slot of [`Model::other_key_slot`].
    Other,
}

/// For the encoder: finds a name without a search.
#[derive(Default)]
pub(super) struct Names {
    /// From a map's slot and a name to the field's symbol.
    symbols: Index,
    /// From a name to its place in `uses`.
    places: Index,
    /// For each name, its newest slot and how many it has.
    uses: Vec<(SlotId, u32)>,
}

impl Model {
    #[inline(always)]
    pub(in crate::adaptive) fn start_map(&mut self, slot: SlotId) -> Cursor {
        if self.slot(slot).links.is_empty() {
            self.add_first_links(slot);
        }
        Cursor { slot, latest: END }
    }

    #[cold]
    fn add_first_links(&mut self, slot: SlotId) {
        self.slot_mut(slot)
            .links
            .resize(FIRST_FIELD.into(), Link::new(0, ""));
    }

    #[inline(always)]
    pub(in crate::adaptive) fn name(&self, field: SlotId) -> &str {
        self.slot(field).name.as_deref().unwrap_or_default()
    }

    pub(in crate::adaptive) fn other_key_slot(&mut self, cursor: Cursor) -> SlotId {
        self.child(cursor.slot, Self::KEYS)
    }

    /// The slot for the value of the latest key.
    #[inline(always)]
    pub(in crate::adaptive) fn value_slot(&mut self, cursor: Cursor) -> SlotId {
        match cursor.latest {
            FIRST_FIELD.. => self.slot(cursor.slot).links[usize::from(cursor.latest)].slot,
            _ => self.child(cursor.slot, Self::VALUES),
        }
    }

    /// The step of an error's path to the value in `slot`, of a map's entry `index`.
    #[cold]
    pub(in crate::adaptive) fn step_to(&self, slot: SlotId, index: usize) -> Step<'_> {
        self.slot(slot)
            .name
            .as_deref()
            .map_or(Step::Value(index), Step::Name)
    }

    #[inline(always)]
    pub(in crate::adaptive) fn read_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
    ) -> Result<Key> {
        self.code_key(lane, cursor, END, "")
    }

    #[inline(always)]
    pub(in crate::adaptive) fn write_end(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
    ) -> Result<Key> {
        self.code_key(lane, cursor, END, "")
    }

    pub(in crate::adaptive) fn write_other_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
    ) -> Result<Key> {
        self.code_key(lane, cursor, OTHER_KEY, "")
    }

    /// Writes the name of a struct's field or an enum's variant.
    #[inline(always)]
    pub(in crate::adaptive) fn write_field(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
        name: &'static str,
    ) -> Result<Key> {
        let links = &self.slot(cursor.slot).links;
        let mut symbol = links[usize::from(cursor.latest)].guess;
        let (guess, address) = (&links[usize::from(symbol)], name.as_ptr().addr());
        if guess.name_address != address || usize::from(guess.name_len) != name.len() {
            symbol = self.symbol_for(*cursor, name, true);
            if symbol >= FIRST_FIELD {
                self.slot_mut(cursor.slot).links[usize::from(symbol)].name_address = address;
            }
        }
        self.code_key(lane, cursor, symbol, name)
    }

    /// Writes a map's key that is a string.
    pub(in crate::adaptive) fn write_text_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
        key: &str,
    ) -> Result<Key> {
        let symbol = self.symbol_for(*cursor, key, false);
        self.code_key(lane, cursor, symbol, key)
    }

    /// The encoder's choice of symbol. A map's key becomes a field only when it comes a second
    /// time, so that a map keyed by ids keeps its values in one slot.
    #[inline(never)]
    fn symbol_for(&self, cursor: Cursor, name: &str, is_declared: bool) -> Symbol {
        let map = self.slot(cursor.slot);
        let is_named = |symbol: Symbol| {
            let link = map.links.get(usize::from(symbol));
            symbol >= FIRST_FIELD && link.is_some_and(|link| self.name(link.slot) == name)
        };
        let guess = map.links[usize::from(cursor.latest)].guess;
        if is_named(guess) {
            return guess;
        }
        let hash = hash(cursor.slot, name.as_bytes());
        if let Some(symbol) = self
            .names
            .symbols
            .find(hash, |symbol| is_named(symbol as Symbol))
        {
            return symbol as Symbol;
        }
        let is_repeated = || {
            let keys = map.children.get(Self::KEYS);
            keys.is_some_and(|&keys| self.strings.find(keys, name.as_bytes()).is_some())
        };
        // Keys leave half of the nodes to the fields of structs.
        let deserves_slot = is_declared || (self.nodes < MOST_NODES / 2 && is_repeated());
        if deserves_slot && name.len() <= LONGEST_NAME && self.has_room_for_field(cursor.slot) {
            NEW_FIELD
        } else {
            OTHER_KEY
        }
    }

    /// A new field can take two nodes: itself, and the slot in which names are spelled.
    fn has_room_for_field(&self, map: SlotId) -> bool {
        self.nodes + 2 <= MOST_NODES
            && self.slot(map).links.len() < usize::from(FIRST_FIELD) + MOST_FIELDS
    }

    #[inline(always)]
    fn code_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: &mut Cursor,
        symbol: Symbol,
        name: &str,
    ) -> Result<Key> {
        let links = &self.slot(cursor.slot).links;
        let link = &links[usize::from(cursor.latest)];
        let mut next = links[usize::from(link.guess)];
        if link.guess != NEW_FIELD && link.miss_rate.is_settled_hit(lane, symbol == link.guess) {
            cursor.latest = link.guess;
        } else {
            cursor.latest = self.code_unsettled_key(lane, *cursor, symbol, name)? as Symbol;
            next = self.slot(cursor.slot).links[usize::from(cursor.latest)];
        }
        self.weigh(next.name_len.into())?;
        Ok(match cursor.latest {
            FIRST_FIELD.. => Key::Field(next.slot),
            END => Key::End,
            _ => Key::Other,
        })
    }

    #[inline(never)]
    fn code_unsettled_key(
        &mut self,
        lane: &mut impl Lane,
        cursor: Cursor,
        symbol: Symbol,
        name: &str,
    ) -> Result<u64> {
        let links = &mut self.slot_mut(cursor.slot).links;
        let symbols = links.len() as Symbol;
        let link = &mut links[usize::from(cursor.latest)];
        let mut symbol = match link.miss_rate.code(lane, symbol == link.guess)? {
            true => link.guess,
            false => lane.bits(symbol.into(), (symbols - 1).ilog2() + 1)? as Symbol,
        };
        if symbol >= symbols {
            return Err(Error::malformed("a map has no such field"));
        }
        if symbol == NEW_FIELD {
            self.code_new_field(lane, cursor.slot, name)?;
            symbol = symbols;
        }
        self.slot_mut(cursor.slot).links[usize::from(cursor.latest)].guess = symbol;
        Ok(symbol.into())
    }

    fn code_new_field<L: Lane>(&mut self, lane: &mut L, map: SlotId, name: &str) -> Result<()> {
        if !self.has_room_for_field(map) {
            return Err(Error::malformed("a map has too many fields"));
        }
        let name_hash = hash(0, name.as_bytes());
        let uses = &self.names.uses;
        let place =
            (self.names.places).find(name_hash, |place| self.name(uses[place as usize].0) == name);
        let (namesake, copies) = place.map_or((0, 0), |place| uses[place as usize]);
        // A recursive type would otherwise get a slot for every path, and learn nothing in any.
        let shares = copies.saturating_mul(self.slot(map).depth) >= 64;

        let field = match lane.number(namesake.into())? {
            0 => {
                let keys = self.child(map, Self::KEYS);
                let spelled = self.code_text(lane, keys, Kind::Text, name.as_bytes())?;
                let name = as_text(self.text(spelled))?;
                if name.len() > LONGEST_NAME {
                    return Err(Error::malformed("a field's name is too long"));
                }
                self.add_slot(map, Some(name.into()))
            }
            namesake => {
                let slot = usize::try_from(namesake)
                    .ok()
                    .and_then(|index| self.slots.get(index));
                let name: Option<Box<str>> = slot.and_then(|slot| slot.name.clone());
                if name.is_none() {
                    return Err(Error::malformed(
                        "a field is named after a slot that has no name",
                    ));
                }
                if lane.bit(shares)? {
                    self.nodes += 1;
                    namesake as SlotId
                } else {
                    self.add_slot(map, name)
                }
            }
        };

        let link = Link::new(field, self.name(field));
        let links = &mut self.slots[map as usize].links;
        links.push(link);
        if !L::READS {
            let names = &mut self.names;
            names
                .symbols
                .insert(hash(map, name.as_bytes()), links.len() as u32 - 1);
            match place {
                Some(place) => names.uses[place as usize] = (field, copies + u32::from(!shares)),
                None => {
                    names.places.insert(name_hash, names.uses.len() as u32);
                    names.uses.push((field, 1));
                }
            }
        }
        Ok(())
    }
}
