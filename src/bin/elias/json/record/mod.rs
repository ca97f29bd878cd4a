//! A JSON value in memory: its nodes in pre-order, and one buffer with all its text. Unlike a tree,
//! this flat layout lets the next record reuse the memory.
//!
//! | file | holds |
//! |---|---|
//! | `batch` | many records in the same layout, to pass between threads |
//! | `loading` | a record of a record file as a `Record`, for `train` |

mod batch;
mod loading;

use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

pub use batch::Records;

/// The largest record that the parser accepts. It equals the default of
/// `Options::max_decoded_bytes`, so the encoder would refuse a larger record anyway. It also keeps
/// a record's indices and offsets within 32 bits.
pub const MAX_DECODED_BYTES: u64 = 1 << 30;
/// How deep a record may nest. It equals the default of `Options::max_depth`, which also limits the
/// samples that a dictionary is trained on.
pub const MAX_DEPTH: usize = 256;
/// How many bytes each value counts as, when the library checks `Options::max_decoded_bytes`.
const BYTES_PER_VALUE: u64 = 8;

/// A range of bytes in `Record::text`.
#[derive(Clone, Copy)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

#[derive(Clone, Copy)]
pub enum Node {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    /// An integer of over 64 bits. It is kept as digits, since an `i128` would enlarge every node.
    Wide(Span),
    /// An `f32`. Parsing JSON never gives one, but loading a record from a record file can.
    Single(f32),
    Float(f64),
    Text(Span),
    /// The elements follow this node, and `end` is the index of the first node after them.
    Array {
        len: u32,
        end: u32,
    },
    /// Like an array, with keys and values alternating. `len` counts the entries.
    Object {
        len: u32,
        end: u32,
    },
}

#[derive(Clone, Default)]
pub struct Record {
    /// The line of the input on which the record starts.
    pub line: u64,
    /// Whether the record holds NaN or an infinity.
    pub(super) has_non_finite: bool,
    /// Whether the record holds a number that is kept as text instead of as an integer or a float.
    pub(super) has_number_text: bool,
    pub(super) nodes: Vec<Node>,
    pub(super) text: String,
    /// How many values the record holds, at any depth.
    pub(super) values: u64,
    /// Whether the record nests deeper than `MAX_DEPTH`. The JSON parser refuses that, so it only
    /// happens to a record that was loaded from a record file.
    pub(super) is_too_deep: bool,
}

impl Record {
    pub(super) fn start(&mut self, line: u64) {
        self.nodes.clear();
        self.text.clear();
        (self.line, self.values) = (line, 0);
        (self.has_non_finite, self.has_number_text) = (false, false);
    }

    /// The span from the offset `start` to the current end of `self.text`.
    #[inline]
    pub(super) fn span_from(&self, start: usize) -> Span {
        Span {
            start: start as u32,
            end: self.text.len() as u32,
        }
    }

    pub(super) fn store(&mut self, text: &str) -> Span {
        let start = self.text.len();
        self.text.push_str(text);
        self.span_from(start)
    }

    pub(super) fn push_text(&mut self, text: &str) {
        let span = self.store(text);
        self.nodes.push(Node::Text(span));
    }

    /// Starts an array or object by pushing a placeholder node. Returns the node's index, for
    /// [`close`](Self::close) to fill it in.
    #[inline]
    pub(super) fn open(&mut self) -> usize {
        self.nodes.push(Node::Null);
        self.nodes.len() - 1
    }

    #[inline]
    pub(super) fn close(&mut self, at: usize, len: usize, is_object: bool) {
        let (len, end) = (len as u32, self.nodes.len() as u32);
        self.nodes[at] = if is_object {
            Node::Object { len, end }
        } else {
            Node::Array { len, end }
        };
    }

    /// An estimate of the size that the encoder checks against `Options::max_decoded_bytes`.
    pub fn decoded_size(&self) -> u64 {
        self.values * BYTES_PER_VALUE + self.text.len() as u64
    }

    /// Whether the record is within the encoder's default limits on depth and size. A record that
    /// was loaded from a record file may exceed them.
    pub fn can_be_encoded(&self) -> bool {
        !self.is_too_deep && self.decoded_size() <= MAX_DECODED_BYTES
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (nodes, text) = (&self.nodes[..], &self.text[..]);
        RecordRef { nodes, text }.serialize(serializer)
    }
}

/// A borrowed record, from a [`Record`] or from a batch.
pub struct RecordRef<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) text: &'a str,
}

impl Serialize for RecordRef<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value(self, 0).serialize(serializer)
    }
}

/// One value inside a record: the record, and the index of the value's first node.
#[derive(Clone, Copy)]
struct Value<'a>(&'a RecordRef<'a>, usize);

impl Value<'_> {
    /// Returns the current value, and moves `self` past it and everything nested in it.
    #[inline]
    fn advance(&mut self) -> Self {
        let next = match self.0.nodes[self.1] {
            Node::Array { end, .. } | Node::Object { end, .. } => end as usize,
            _ => self.1 + 1,
        };
        std::mem::replace(self, Self(self.0, next))
    }
}

impl Serialize for Value<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(record, at) = self;
        let child = Self(record, at + 1);
        match record.nodes[at] {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(value) => serializer.serialize_bool(value),
            Node::Unsigned(value) => serializer.serialize_u64(value),
            Node::Signed(value) => serializer.serialize_i64(value),
            Node::Wide(span) => serialize_wide(span.of(record.text), serializer),
            Node::Single(value) => serializer.serialize_f32(value),
            Node::Float(value) => serializer.serialize_f64(value),
            Node::Text(span) => serializer.serialize_str(span.of(record.text)),
            Node::Array { len, .. } => serialize_array(child, len, serializer),
            Node::Object { len, .. } => serialize_object(child, len, serializer),
        }
    }
}

// `serialize_array` and `serialize_object` are never inlined. That keeps `Value::serialize` small
// enough to be inlined into their loops.
#[inline(never)]
fn serialize_array<S: Serializer>(
    mut child: Value<'_>,
    len: u32,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut array = serializer.serialize_seq(Some(len as usize))?;
    for _ in 0..len {
        array.serialize_element(&child.advance())?;
    }
    array.end()
}

#[inline(never)]
fn serialize_object<S: Serializer>(
    mut child: Value<'_>,
    len: u32,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let record = child.0;
    let mut object = serializer.serialize_map(Some(len as usize))?;
    for _ in 0..len {
        let key = child.advance();
        match record.nodes[key.1] {
            Node::Text(span) => object.serialize_key(span.of(record.text))?,
            _ => object.serialize_key(&key)?,
        }
        object.serialize_value(&child.advance())?;
    }
    object.end()
}

#[cold]
fn serialize_wide<S: Serializer>(digits: &str, serializer: S) -> Result<S::Ok, S::Error> {
    match digits.parse() {
        Ok(value) => serializer.serialize_u128(value),
        Err(_) => serializer.serialize_i128(digits.parse().map_err(S::Error::custom)?),
    }
}
