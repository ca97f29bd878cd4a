//! Reads a tree through serde.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::Tree;

impl Tree {
    /// The tree as a visitor is shown it: every list is a sequence, and so are bytes.
    pub fn as_visited(&self) -> Tree {
        match self {
            Tree::Sequence(list) | Tree::OpenSequence(list) | Tree::Tuple(list) => {
                Tree::Sequence(list.iter().map(Tree::as_visited).collect())
            }
            Tree::Bytes(bytes) => Tree::Sequence(
                bytes
                    .iter()
                    .map(|&byte| Tree::Natural(byte.into()))
                    .collect(),
            ),
            Tree::Map(entries) => {
                let entry = |(key, value): &(Tree, Tree)| (key.as_visited(), value.as_visited());
                Tree::Map(entries.iter().map(entry).collect())
            }
            leaf => leaf.clone(),
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

struct TreeVisitor;

macro_rules! leaves {
    ($($method:ident($($value:ident: $type:ty)?) => $tree:expr,)*) => {
        $(fn $method<E>(self $(, $value: $type)?) -> Result<Tree, E> {
            Ok($tree)
        })*
    };
}

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    leaves! {
        visit_unit() => Tree::Null,
        visit_none() => Tree::Null,
        visit_bool(value: bool) => Tree::Bool(value),
        visit_u64(value: u64) => Tree::Natural(value.into()),
        visit_u128(value: u128) => Tree::Natural(value),
        visit_i64(value: i64) => Tree::integer(value.into()),
        visit_i128(value: i128) => Tree::integer(value),
        visit_f32(value: f32) => Tree::Single(value.to_bits()),
        visit_f64(value: f64) => Tree::Double(value.to_bits()),
        visit_str(value: &str) => Tree::Text(value.into()),
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Tree, D::Error> {
        Ok(match Tree::deserialize(deserializer)? {
            Tree::Null => Tree::SomeNull(1),
            Tree::SomeNull(somes) => Tree::SomeNull(somes + 1),
            content => content,
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Tree, A::Error> {
        let elements = std::iter::from_fn(|| list.next_element().transpose());
        elements.collect::<Result<_, _>>().map(Tree::Sequence)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Tree::Map)
    }
}
