//! Finds a key among a map's fields, and decides which keys become fields.

use alloc::vec::Vec;

use super::index::{Index, hash};
use super::planner::Planner;
use crate::adaptive::model::{
    Child, Coder, Key, LONGEST_NAME, MOST_NODES, NEW_FIELD, NO_SYMBOL, NewField, Nodes, OTHER_KEY,
    Search, SlotId, Symbol, Tree,
};

/// A map with this many fields takes no more at first sight.
const MOST_AT_SIGHT: usize = 128;
/// Once a name's slots times a map's depth reach this, the name shares a slot there. A recursive
/// type would otherwise get a slot for every path, and learn nothing in any.
const CROWDED: u32 = 24;

/// Finds a field by its name.
#[derive(Clone, Default)]
pub struct Names {
    /// From a map's slot and a name to the number of the field's symbol.
    in_map: Index,
    /// From a name to its index in `namesakes`.
    anywhere: Index,
    namesakes: Vec<Namesakes>,
}

/// The fields of one name that have slots of their own.
#[derive(Clone, Copy)]
struct Namesakes {
    /// The index of the newest among all fields, or in a dictionary that of the first.
    field: u32,
    count: u32,
}

fn hash_in(map: SlotId, name: &str) -> u32 {
    hash(u64::from(map) << 32, name.as_bytes()) as u32
}

impl Names {
    pub fn of_dictionary(fixed: &Nodes) -> Self {
        let (mut names, own) = (Self::default(), &mut { Nodes::EMPTY });
        let tree = Tree { own, fixed };
        for index in 0..fixed.fields.len() {
            let is_first = |field: &Symbol| names.find(&tree, &field.name).is_none();
            names.add(&tree, index, tree.field(index).is_some_and(is_first));
        }
        names
    }

    /// The index of a name in `namesakes`.
    fn find(&self, tree: &Tree, name: &str) -> Option<usize> {
        let field = |at: u32| tree.field(self.namesakes[at as usize].field as usize);
        let is_match = |at| field(at).is_some_and(|field| field.is_named(name));
        Some(self.anywhere.find(hash_in(0, name), is_match)? as usize)
    }

    /// Takes in the field of this `index` among all.
    pub fn add(&mut self, tree: &Tree, index: usize, is_namesake: bool) {
        let Some(symbol) = tree.field(index) else {
            return;
        };
        let (name, field) = (&*symbol.name, index as u32);
        let in_map = hash_in(tree.slot(symbol.map).place.origin, name);
        self.in_map.insert(in_map, symbol.number.into());
        if is_namesake {
            let at = self.find(tree, name).unwrap_or_else(|| {
                (self.anywhere).insert(hash_in(0, name), self.namesakes.len() as u32);
                self.namesakes.push(Namesakes { field, count: 0 });
                self.namesakes.len() - 1
            });
            let count = self.namesakes[at].count + 1;
            self.namesakes[at] = Namesakes { field, count };
        }
    }
}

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
        let map = coder.tree.symbol(latest.symbol).map;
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
        let is_named = |id: u32| id != NO_SYMBOL && tree.symbol(id).is_named(name);
        let &Symbol { map, guess, .. } = tree.symbol(latest.symbol);
        if is_named(guess.symbol) {
            return Some(tree.symbol(guess.symbol).number);
        }
        let (map, lookup) = (tree.slot(map), &self.lookup);
        let hash = hash_in(map.place.origin, name);
        let is_match = |number| (map.symbols.get(number as usize)).is_some_and(|&id| is_named(id));
        let own = lookup.own.names.in_map.find(hash, is_match);
        Some(own.or_else(|| lookup.dictionary?.names.in_map.find(hash, is_match))? as u16)
    }

    /// A map keyed by ids should keep its values in one slot. So a map's key becomes a field only
    /// when it comes a second time, or looks like a name in a map that is likely to come again.
    fn deserves_field<L>(&self, coder: &Coder<L>, map: SlotId, name: &str) -> bool {
        let (tree, slot) = (&coder.tree, coder.tree.slot(map));
        let is_at_sight = || {
            (slot.place.repeats || tree.has_dictionary() || self.notebook.uses(tree.root()) > 1)
                && slot.symbols.len() < MOST_AT_SIGHT
                // A map that keeps bringing new keys is keyed by data, unless they are names elsewhere.
                && (self.notebook.uses(map) <= 2 || self.new_field(tree, map, name).namesake.is_some())
                && name.bytes().filter(u8::is_ascii_digit).count() < 2
        };
        let is_repeated = |keys: SlotId| {
            let (table, name) = (tree.slot(keys).strings.table, name.as_bytes());
            let entries = &coder.shared.tables.entries;
            let is = |id| coder.store.is(entries[id as usize].word, name);
            self.lookup.text(name).find(table, is).is_some()
        };
        // Keys leave half of the nodes to the fields of structs.
        tree.own.count < MOST_NODES / 2
            && (is_at_sight() || slot.child(Child::KEYS).is_some_and(is_repeated))
    }

    fn new_field(&self, tree: &Tree, map: SlotId, name: &str) -> NewField {
        let find = |names: &Names| Some(names.namesakes[names.find(tree, name)?]);
        if let Some(first) = (self.lookup.dictionary).and_then(|fixed| find(&fixed.names)) {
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
        let is_crowded = count.saturating_mul(tree.slot(map).place.depth.into()) >= CROWDED;
        NewField {
            namesake: Some(field),
            shares_slot: is_late || is_crowded,
        }
    }
}
