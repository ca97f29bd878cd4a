//! Finds a key among a map's fields, and decides which keys become fields.

use super::names::{Names, Namesakes};
use super::planner::Planner;
use crate::adaptive::model::{
    Child, Coder, Key, LONGEST_NAME, MOST_NODES, NEW_FIELD, NO_TOKEN, NewField, OTHER_KEY, Search,
    SlotId, Token, Tree,
};

/// Once a map has this many fields, a new key must occur twice to become a field.
const MOST_AT_SIGHT: usize = 128;
/// A new field shares an existing slot if the map's depth, times the number of slots for that name,
/// reaches this. Otherwise a recursive type would get a slot for every path, and learn little in
/// each.
const CROWDED: u32 = 24;

impl Planner<'_> {
    /// Chooses the token for a string key that follows `latest`, and returns its number. For a new
    /// field, it also returns how to add it. `is_declared` means that the key names a struct's
    /// field or a variant.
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
        // A new field would be added to this message's copy of the slot, which may be fuller than
        // the dictionary's original.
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

    /// Whether a map's key should become a field. A map that is keyed by ids should keep all its
    /// values in one slot. So a key qualifies only if it occurs a second time, or if it looks like
    /// a name and the map is likely to recur.
    fn deserves_field<L>(&self, coder: &Coder<L>, map: SlotId, name: &str) -> bool {
        let (tree, slot) = (&coder.tree, coder.tree.slot(map));
        let is_at_sight = || {
            (slot.path.repeats || tree.has_dictionary() || self.notebook.uses(tree.root()) > 1)
                && slot.tokens.len() < MOST_AT_SIGHT
                // New keys after a map's first two uses are probably data, unless another map has a
                // field of that name.
                && (self.notebook.uses(map) <= 2 || self.new_field(tree, map, name).namesake.is_some())
                && name.bytes().filter(u8::is_ascii_digit).count() < 2
        };
        let is_repeated = |keys: SlotId| {
            let (cache_id, name) = (tree.slot(keys).strings.id, name.as_bytes());
            let entries = &coder.shared.tables.entries;
            let is = |id| coder.store.is(entries[id as usize].word, name);
            self.lookup.text(name).find(cache_id, is).is_some()
        };
        // Keys of maps may use only half of the model's nodes, to leave room for the fields of
        // structs.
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
        // If the existing field's slot has been used already, the new field is probably rare, and
        // would learn little alone. `uses` ignores numbers on purpose: they learn fast, and two
        // series in one slot would spoil each other's predictions.
        let is_late =
            (tree.field(field as usize)).is_some_and(|field| self.notebook.uses(field.slot) > 1);
        let is_crowded = count.saturating_mul(tree.slot(map).path.depth.into()) >= CROWDED;
        NewField {
            namesake: Some(field),
            shares_slot: is_late || is_crowded,
        }
    }
}
