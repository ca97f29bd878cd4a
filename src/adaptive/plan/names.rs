//! The hash tables with which the encoder finds a known field by its name, in one map or in any.

use alloc::vec::Vec;

use super::index::{Index, hash};
use crate::adaptive::model::{Nodes, Slot, SlotId, Token, Tree};

#[derive(Clone, Default)]
pub struct Names {
    /// Finds a field's number within its map, by a hash of the map's slot and the field's name.
    in_map: Index,
    /// Maps a name to its index in `namesakes`.
    anywhere: Index,
    namesakes: Vec<Namesakes>,
}

/// A summary of the fields that have the same name in different maps. Fields that share another
/// field's slot are left out.
#[derive(Clone, Copy)]
pub struct Namesakes {
    /// The field that a new field of this name will refer to, as an index among all fields. It is
    /// the newest such field in a stream, and the first in a dictionary.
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

    /// Returns the number of the field `name` among the fields of `map`. Hashes may collide, so
    /// `is_match` must check the name of each candidate number.
    #[inline]
    pub fn in_map(&self, map: &Slot, name: &str, is_match: impl Fn(u32) -> bool) -> Option<u32> {
        self.in_map.find(hash_in(map.path.origin, name), is_match)
    }

    pub fn namesakes(&self, tree: &Tree, name: &str) -> Option<Namesakes> {
        Some(self.namesakes[self.find(tree, name)?])
    }

    /// The index of the element of `self.namesakes` that describes the fields called `name`.
    fn find(&self, tree: &Tree, name: &str) -> Option<usize> {
        let field = |at: u32| tree.field(self.namesakes[at as usize].field as usize);
        let is_match = |at| field(at).is_some_and(|field| field.is_named(name));
        Some(self.anywhere.find(hash_in(0, name), is_match)? as usize)
    }

    /// Adds a new field, given by its `index` among all fields, to the hash tables. If
    /// `is_namesake`, a later field with the same name may refer to this field instead of spelling
    /// the name out.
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
