//! Finds a field by its name.

use alloc::vec::Vec;

use super::index::{Index, hash};
use crate::adaptive::model::{Nodes, Slot, SlotId, Token, Tree};

#[derive(Clone, Default)]
pub struct Names {
    /// Maps a slot and a field's name to the number of that field's token in the slot.
    in_map: Index,
    /// Maps a name to its index in `namesakes`.
    anywhere: Index,
    namesakes: Vec<Namesakes>,
}

/// Describes all the fields, in any map, that have one name and a slot of their own.
#[derive(Clone, Copy)]
pub struct Namesakes {
    /// One of those fields, by its index among all fields: the newest in a stream, and the first in
    /// a dictionary.
    pub field: u32,
    pub count: u32,
}

fn hash_in(map: SlotId, name: &str) -> u32 {
    hash(u64::from(map) << 32, name.as_bytes()) as u32
}

impl Names {
    pub fn of_dictionary(trained: &Nodes) -> Self {
        let (mut names, own) = (Self::default(), &mut { Nodes::EMPTY });
        let tree = Tree { own, trained };
        for index in 0..trained.fields.len() {
            let is_first = |field: &Token| names.find(&tree, &field.name).is_none();
            names.add(&tree, index, tree.field(index).is_some_and(is_first));
        }
        names
    }

    /// Finds the field `name` in the slot `map`, and returns its token's number. `is_match`
    /// confirms a candidate.
    #[inline]
    pub fn in_map(&self, map: &Slot, name: &str, is_match: impl Fn(u32) -> bool) -> Option<u32> {
        self.in_map.find(hash_in(map.path.origin, name), is_match)
    }

    pub fn namesakes(&self, tree: &Tree, name: &str) -> Option<Namesakes> {
        Some(self.namesakes[self.find(tree, name)?])
    }

    /// The index of a name in `namesakes`.
    fn find(&self, tree: &Tree, name: &str) -> Option<usize> {
        let field = |at: u32| tree.field(self.namesakes[at as usize].field as usize);
        let is_match = |at| field(at).is_some_and(|field| field.is_named(name));
        Some(self.anywhere.find(hash_in(0, name), is_match)? as usize)
    }

    /// Indexes a new field, given by its `index` among all fields. If `is_namesake`, later fields
    /// of that name may refer to it.
    pub fn add(&mut self, tree: &Tree, index: usize, is_namesake: bool) {
        let Some(token) = tree.field(index) else {
            return;
        };
        let (name, field) = (&*token.name, index as u32);
        let in_map = hash_in(tree.slot(token.map).path.origin, name);
        self.in_map.insert(in_map, token.number.into());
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
