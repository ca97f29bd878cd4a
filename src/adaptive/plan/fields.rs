//! Looks up a map's key among the known *fields*, and decides which new keys become fields. A field
//! is a key whose name the model remembers, and whose values it predicts separately.

use super::names::{Names, Namesakes};
use super::planner::Planner;
use crate::adaptive::model::{
    Child, Coder, Key, LONGEST_NAME, MOST_NODES, NEW_FIELD, NO_TOKEN, NewField, OTHER_KEY, Search,
    SlotId, Token, Tree,
};

/// Until a map has this many fields, a key may become a field at first sight. After that, the key
/// must occur twice.
const MOST_AT_SIGHT: usize = 128;
/// The threshold for (a map's nesting depth) × (the number of slots for fields of one name). From
/// there on, a new field of that name shares an existing slot. Otherwise a recursive type would get
/// a slot for every path, and each slot would see too few values to learn from.
const CROWDED: u32 = 24;

impl Planner<'_> {
    /// Chooses how to write the key `name`, which follows the key `latest` in a map. Returns the
    /// number of a known field, or `OTHER_KEY`, or `NEW_FIELD` with the choices for adding that
    /// field.
    ///
    /// `is_declared` means that the key is the name of a struct's field or of an enum's variant.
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
        // A dictionary is read-only, so a message adds fields to its own copy of the map's slot. If
        // there is such a copy, it is the copy that must have room.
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

    /// Whether a map's key should become a field, with its own slot to predict its values. That
    /// would be wasted on keys that are data, such as ids. So a key qualifies only if it occurs a
    /// second time, or if it looks like a name and the map is likely to recur.
    fn deserves_field<L>(&self, coder: &Coder<L>, map: SlotId, name: &str) -> bool {
        let (tree, slot) = (&coder.tree, coder.tree.slot(map));
        let is_at_sight = || {
            (slot.path.repeats || tree.has_dictionary() || self.notebook.uses(tree.root()) > 1)
                && slot.tokens.len() < MOST_AT_SIGHT
                // A key that was in neither of the first two maps at this path is probably data,
                // unless a map elsewhere has a field of that name.
                && (self.notebook.uses(map) <= 2 || self.new_field(tree, map, name).namesake.is_some())
                && name.bytes().filter(u8::is_ascii_digit).count() < 2
        };
        let is_repeated = |keys: SlotId| {
            let (cache_id, name) = (tree.slot(keys).strings.id, name.as_bytes());
            let entries = &coder.shared.tables.entries;
            let is = |id| coder.store.is(entries[id as usize].word, name);
            self.lookup.text(name).find(cache_id, is).is_some()
        };
        // The model has a limited number of nodes. Stop turning map keys into fields once half are
        // used, to leave room for the fields of structs.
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
        // A field of this name exists in another map. If it has held several values already, the
        // new field is probably rare, and learns faster by sharing that field's slot. `uses` counts
        // only strings and maps: numbers learn fast, and two fields of numbers in one slot would
        // spoil each other's predictions.
        let is_late =
            (tree.field(field as usize)).is_some_and(|field| self.notebook.uses(field.slot) > 1);
        let is_crowded = count.saturating_mul(tree.slot(map).path.depth.into()) >= CROWDED;
        NewField {
            namesake: Some(field),
            shares_slot: is_late || is_crowded,
        }
    }
}
