//! The encoder's side of maps: finding a name's symbol, and deciding which names get a slot.

use alloc::vec::Vec;

use super::{Cursor, END, FIRST_FIELD, Key, LONGEST_NAME, Link, NEW_FIELD, OTHER_KEY, Symbol};
use crate::Result;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::index::{Index, hash};
use crate::adaptive::model::{MOST_NODES, Model, SlotId};

/// Finds a name without a search.
#[derive(Default)]
pub(in crate::adaptive::model) struct Names {
    /// From a map's slot and a name to the field's link.
    links: Index,
    /// From a name to its place in `uses`.
    places: Index,
    /// For each name: the number of its newest field, and how many slots it has been given.
    uses: Vec<(u32, u32)>,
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

impl Model {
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

    pub(super) fn plan_field(&self, map: SlotId, name: &str) -> Plan {
        /// Once a name's slots times a map's depth reach this, the name shares a slot there. A
        /// recursive type would otherwise get a slot for every path, and learn nothing in any.
        const CROWDED: u32 = 64;
        let uses = |place: u32| self.names.uses[place as usize];
        let is_namesake = |place| {
            self.link(self.fields[uses(place).0 as usize - 1])
                .is_named(name)
        };
        let place = self
            .names
            .places
            .find(hash(0, name.as_bytes()), is_namesake);
        let (namesake, slots) = place.map_or((0, 0), uses);
        let shares = slots.saturating_mul(self.slot(map).depth) >= CROWDED;
        Plan {
            namesake,
            shares,
            place,
        }
    }

    /// Makes the newest field one that can be found.
    pub(super) fn index_field(&mut self, cursor: Cursor, plan: Plan) {
        let (link, names) = (&self.links[cursor.0 as usize], &mut self.names);
        names
            .links
            .insert(hash(link.map, link.name.as_bytes()), cursor.0);
        let place = plan.place.unwrap_or_else(|| {
            let place = names.uses.len() as u32;
            names.places.insert(hash(0, link.name.as_bytes()), place);
            names.uses.push((0, 0));
            place
        });
        let (newest, slots) = &mut names.uses[place as usize];
        *newest = self.fields.len() as u32;
        *slots += u32::from(!plan.shares);
    }
}
