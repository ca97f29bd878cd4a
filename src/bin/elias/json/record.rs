//! One JSON value, laid out flat so that its memory serves for the next.

use std::ops::Range;

use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

/// The default of `Options::max_decoded_bytes`, past which the encoder is sure to refuse a record.
pub const MOST_WEIGHT: u64 = 1 << 30;
const VALUE_WEIGHT: u64 = 8;

#[derive(Clone)]
pub enum Node {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    // As bytes, whose alignment keeps every node smaller.
    WideUnsigned([u8; 16]),
    WideSigned([u8; 16]),
    /// Only from a record file.
    Single(f32),
    Float(f64),
    Text(Range<usize>),
    /// Its elements follow it, up to the node at `end`.
    Array {
        len: usize,
        end: usize,
    },
    /// Its keys and values follow it by turns.
    Object {
        len: usize,
        end: usize,
    },
}

#[derive(Clone, Default)]
pub struct Record {
    /// The line on which it starts.
    pub line: u64,
    pub(super) nodes: Vec<Node>,
    pub(super) text: String,
    pub(super) values: u64,
}

impl Record {
    pub(super) fn start(&mut self, line: u64) {
        self.nodes.clear();
        self.text.clear();
        (self.line, self.values) = (line, 0);
    }

    pub(super) fn push_text(&mut self, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.nodes.push(Node::Text(start..self.text.len()));
    }

    /// About its decoded size.
    pub fn weight(&self) -> u64 {
        self.values * VALUE_WEIGHT + self.text.len() as u64
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value(self, 0).serialize(serializer)
    }
}

/// The value at a node.
#[derive(Clone, Copy)]
struct Value<'a>(&'a Record, usize);

impl Value<'_> {
    /// Returns this value, and moves on to the one after it.
    fn step(&mut self) -> Self {
        let next = match self.0.nodes[self.1] {
            Node::Array { end, .. } | Node::Object { end, .. } => end,
            _ => self.1 + 1,
        };
        std::mem::replace(self, Self(self.0, next))
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(record, at) = self;
        let mut child = Self(record, at + 1);
        match record.nodes[at] {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(value) => serializer.serialize_bool(value),
            Node::Unsigned(value) => serializer.serialize_u64(value),
            Node::Signed(value) => serializer.serialize_i64(value),
            Node::WideUnsigned(bytes) => serializer.serialize_u128(u128::from_ne_bytes(bytes)),
            Node::WideSigned(bytes) => serializer.serialize_i128(i128::from_ne_bytes(bytes)),
            Node::Single(value) => serializer.serialize_f32(value),
            Node::Float(value) => serializer.serialize_f64(value),
            Node::Text(ref range) => serializer.serialize_str(&record.text[range.clone()]),
            Node::Array { len, .. } => {
                let mut array = serializer.serialize_seq(Some(len))?;
                (0..len).try_for_each(|_| array.serialize_element(&child.step()))?;
                array.end()
            }
            Node::Object { len, .. } => {
                let mut object = serializer.serialize_map(Some(len))?;
                (0..len).try_for_each(|_| object.serialize_entry(&child.step(), &child.step()))?;
                object.end()
            }
        }
    }
}
