//! Any value of the adaptive format, for the tests that compare the crate with its specification.

mod de;
pub mod random;

use std::collections::BTreeSet;
use std::sync::Mutex;

use serde::ser::{Serialize, SerializeSeq, SerializeStruct, SerializeTuple, Serializer};

/// Integers are held by value, since the encoder picks their kind. Floats are held as bit patterns.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Null,
    SomeNull(u64),
    Bool(bool),
    Natural(u128),
    Negative(i128),
    Single(u32),
    Double(u64),
    Text(String),
    Bytes(Vec<u8>),
    Sequence(Vec<Tree>),
    OpenSequence(Vec<Tree>),
    Tuple(Vec<Tree>),
    Map(Vec<(Tree, Tree)>),
}

impl Tree {
    pub fn integer(value: i128) -> Tree {
        u128::try_from(value).map_or(Tree::Negative(value), Tree::Natural)
    }

    /// Whether an encoder may write `self` when it is given `value`. The two must be equal, except
    /// that a sequence of 5 to 16 elements may have become a tuple.
    pub fn stands_for(&self, value: &Tree) -> bool {
        let all = |a: &[Tree], b: &[Tree]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.stands_for(b))
        };
        match (self, value) {
            (Tree::Tuple(a), Tree::Sequence(b)) => (5..=16).contains(&a.len()) && all(a, b),
            (Tree::Tuple(a), Tree::Tuple(b))
            | (Tree::Sequence(a), Tree::Sequence(b))
            | (Tree::OpenSequence(a), Tree::OpenSequence(b)) => all(a, b),
            (Tree::Map(a), Tree::Map(b)) => {
                a.len() == b.len()
                    && (a.iter().zip(b)).all(|(a, b)| a.0.stands_for(&b.0) && a.1.stands_for(&b.1))
            }
            _ => self == value,
        }
    }
}

/// A map whose keys all start with this is serialized as a struct.
pub const FIELD_MARK: char = '.';

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Tree::Null => serializer.serialize_unit(),
            Tree::SomeNull(1) => serializer.serialize_some(&Tree::Null),
            Tree::SomeNull(depth) => serializer.serialize_some(&Tree::SomeNull(depth - 1)),
            Tree::Bool(value) => serializer.serialize_bool(*value),
            Tree::Natural(value) => match u64::try_from(*value) {
                Ok(value) => serializer.serialize_u64(value),
                Err(_) => serializer.serialize_u128(*value),
            },
            Tree::Negative(value) => match i64::try_from(*value) {
                Ok(value) => serializer.serialize_i64(value),
                Err(_) => serializer.serialize_i128(*value),
            },
            Tree::Single(bits) => serializer.serialize_f32(f32::from_bits(*bits)),
            Tree::Double(bits) => serializer.serialize_f64(f64::from_bits(*bits)),
            Tree::Text(text) => serializer.serialize_str(text),
            Tree::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Tree::Sequence(elements) => serializer.collect_seq(elements),
            Tree::OpenSequence(elements) => {
                let mut sequence = serializer.serialize_seq(None)?;
                for element in elements {
                    sequence.serialize_element(element)?;
                }
                sequence.end()
            }
            Tree::Tuple(elements) => {
                let mut tuple = serializer.serialize_tuple(elements.len())?;
                for element in elements {
                    tuple.serialize_element(element)?;
                }
                tuple.end()
            }
            Tree::Map(entries) => {
                let names: Option<Vec<_>> =
                    entries.iter().map(|(key, _)| field_name(key)).collect();
                let Some(names) = names else {
                    return serializer.collect_map(entries.iter().map(|(key, value)| (key, value)));
                };
                let mut fields = serializer.serialize_struct("Struct", names.len())?;
                for (name, (_, value)) in names.into_iter().zip(entries) {
                    fields.serialize_field(name, value)?;
                }
                fields.end()
            }
        }
    }
}

/// Interns the name, because serde wants a struct's names to be static.
fn field_name(key: &Tree) -> Option<&'static str> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let name = match key {
        Tree::Text(name) if name.starts_with(FIELD_MARK) => name.as_str(),
        _ => return None,
    };
    let mut names = NAMES.lock().unwrap();
    if !names.contains(name) {
        names.insert(name.to_owned().leak());
    }
    names.get(name).copied()
}

pub fn natural(value: u64) -> Tree {
    Tree::Natural(value.into())
}

pub fn text(text: impl Into<String>) -> Tree {
    Tree::Text(text.into())
}

pub fn double(value: f64) -> Tree {
    Tree::Double(value.to_bits())
}

pub fn single(value: f32) -> Tree {
    Tree::Single(value.to_bits())
}

pub fn map<K: Into<String>>(entries: impl IntoIterator<Item = (K, Tree)>) -> Tree {
    Tree::Map(
        entries
            .into_iter()
            .map(|(key, value)| (text(key), value))
            .collect(),
    )
}

#[track_caller]
pub fn assert_messages(decoded: &[Tree], expected: &[Tree]) {
    for (index, (decoded, expected)) in decoded.iter().zip(expected).enumerate() {
        assert!(decoded.stands_for(expected), "message {index} differs");
    }
    assert_eq!(decoded.len(), expected.len());
}
