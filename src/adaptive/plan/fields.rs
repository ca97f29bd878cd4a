//! Finds a key among a map's fields, and decides which keys become fields.

use super::names::{Names, Namesakes};
use super::planner::Planner;
use crate::adaptive::model::{
    Child, Coder, Key, LONGEST_NAME, MOST_NODES, NEW_FIELD, NO_TOKEN, NewField, OTHER_KEY, Search,
    SlotId, Token, Tree,
};

/// A map with this many fields takes no more at first sight.
const MOST_AT_SIGHT: usize = 128;
/// Once a name's slots times a map's depth reach this, the name shares a slot there. A recursive
/// type would otherwise get a slot for every path, and learn nothing in any.
const CROWDED: u32 = 24;

impl Planner<'_> {
    /// The number of the symbol for a key that is a string and comes after `latest`. The key
    /// `is_declared` if it names a struct's field or a variant.
    #[inline]
    pub fn plan_key<L>(
        &self,
        coder: &Coder<L>,
        latest: Key,
        name: &str,
        is_declared: bool,
    ) -> (u16, NewField) {
        let map = coder.tree.token(latest.token).map;
        if let Some(number) = self.find_field(&coder.tree, latest, name) {
            return (number, NewField::default());
        }
        // The field would go to the message's copy, which may have less room than the original.
        let map = coder.tree.copy_of(map).unwrap_or(map);
        let has_room = name.len() <= LONGEST_NAME && coder.tree.has_room_for_field(map);
        match has_room && (is_declared || self.deserves_field(coder, map, name)) {
            true => (NEW_FIELD, self.new_field(&coder.tree, map, name)),
            false => (OTHER_KEY, NewField::default()),
        }
    }

    #[inline]
    fn find_field(&self, tree: &Tree, latest: Key, name: &str) -> Option<u16> {
        let is_named = |id: u32| id != NO_TOKEN && tree.token(id).is_named(name);
        let &Token { map, guess, .. } = tree.token(latest.token);
        if is_named(guess.token) {
            return Some(tree.token(guess.token).number);
        }
        let (map, lookup) = (tree.slot(map), &self.lookup);
        let is_match = |number| (map.tokens.get(number as usize)).is_some_and(|&id| is_named(id));
        let own = lookup.own.names.in_map(map, name, is_match);
        Some(own.or_else(|| lookup.dictionary?.names.in_map(map, name, is_match))? as u16)
    }

    /// A map keyed by ids should keep its values in one slot. So a map's key becomes a field only
    /// when it comes a second time, or looks like a name in a map that is likely to come again.
    fn deserves_field<L>(&self, coder: &Coder<L>, map: SlotId, name: &str) -> bool {
        let (tree, slot) = (&coder.tree, coder.tree.slot(map));
        let is_at_sight = || {
            (slot.path.repeats || tree.has_dictionary() || self.notebook.uses(tree.root()) > 1)
                && slot.tokens.len() < MOST_AT_SIGHT
                // A map that keeps bringing new keys is keyed by data, unless they are names
                // elsewhere.
                && (self.notebook.uses(map) <= 2 || self.new_field(tree, map, name).namesake.is_some())
                && name.bytes().filter(u8::is_ascii_digit).count() < 2
        };
        let is_repeated = |keys: SlotId| {
            let (cache_id, name) = (tree.slot(keys).strings.id, name.as_bytes());
            let entries = &coder.shared.tables.entries;
            let is = |id| coder.store.is(entries[id as usize].word, name);
            self.lookup.text(name).find(cache_id, is).is_some()
        };
        // Keys leave half of the nodes to the fields of structs.
        tree.own.count < MOST_NODES / 2
            && (is_at_sight() || slot.child(Child::KEYS).is_some_and(is_repeated))
    }

    fn new_field(&self, tree: &Tree, map: SlotId, name: &str) -> NewField {
        let find = |names: &Names| names.namesakes(tree, name);
        if let Some(first) = (self.lookup.dictionary).and_then(|trained| find(&trained.names)) {
            return NewField {
                namesake: Some(first.field),
                shares_slot: true,
            };
        }
        let Some(Namesakes { field, count }) = find(&self.lookup.own.names) else {
            return NewField::default();
        };
        // A field that turns up late is rare, and would learn little on its own. Numbers count no
        // uses: they learn fast, and two series in one slot would spoil each other.
        let is_late =
            (tree.field(field as usize)).is_some_and(|field| self.notebook.uses(field.slot) > 1);
        let is_crowded = count.saturating_mul(tree.slot(map).path.depth.into()) >= CROWDED;
        NewField {
            namesake: Some(field),
            shares_slot: is_late || is_crowded,
        }
    }
}
