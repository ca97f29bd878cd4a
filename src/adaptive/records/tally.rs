//! Adds up the bits of a file's records by field, for the size report.
//!
//! It builds a trie of the paths in the records. There is a node for each field, one for all the
//! elements of a list, and one for all the entries of a map whose keys are data, such as ids.
//!
//! A list of 5 to 16 elements may be a row of a table, so each of its positions (*columns*) gets a
//! node. That holds for every element of a `Kind::Tuple`. It also holds for the scalars of a
//! `Kind::Sequence`, because an encoder writes a table's first rows as sequences. If no such tuple
//! ever occurs at a path, the report merges that path's columns into `[]`.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec, vec::Vec};

use crate::ReportRow;
use crate::adaptive::de::Event;
use crate::adaptive::model::Kind;
use crate::adaptive::plan::ROW_LENS;

// These limits bound the size of the report for any file. A value that gets no node because of them
// is counted in its container's node, or in its list's `[]` node.
const MAX_NODES: usize = 1 << 15;
const MAX_COLUMNS: usize = 1 << 15;
const MAX_DEPTH: usize = 16;
/// A *plain key* is a string key that is encoded as an ordinary value, not as a field name. If a
/// map's plain keys are too many or too long, they are assumed to be data, such as ids, and the
/// report merges them all into the path `*`.
const MAX_PLAIN_KEYS: usize = 64;
const MAX_PLAIN_KEY_LEN: usize = 64;

const ROOT: usize = 0;

#[derive(Default)]
struct Node {
    parent: usize,
    /// The text that this node adds to its parent's path, such as `.name` or `[]`.
    step: String,
    /// Whether this node's key has always been encoded as an ordinary string, never as a field
    /// name.
    is_plain: bool,
    count: u64,
    bits: u64,
    named: BTreeMap<String, usize>,
    elements: Option<usize>,
    columns: Vec<usize>,
    /// Whether this node stands for one position in its parent's lists, such as `[3]`.
    is_column: bool,
    /// Whether a tuple of 5 to 16 elements has occurred here. Only then are the columns reported
    /// separately.
    has_rows: bool,
    entries: Option<usize>,
}

/// What an open container expects next.
#[derive(Clone, Copy)]
enum Next {
    Element,
    /// The element at `position` of a list of 5 to 16 elements.
    Column {
        position: usize,
        is_tuple: bool,
    },
    Key,
    Value(usize),
}

pub(super) struct Tally {
    /// Every node comes after its parent.
    nodes: Vec<Node>,
    /// A stack of the open containers: each one's node, and what it expects next.
    open: Vec<(usize, Next)>,
    /// How many of the current record's bits have been assigned to nodes so far.
    counted: u64,
    /// How many of the nodes are columns. They do not count against `MAX_NODES`.
    columns: usize,
}

impl Tally {
    pub(super) fn new() -> Self {
        Self {
            nodes: vec![Node::default()],
            open: Vec::new(),
            counted: 0,
            columns: 0,
        }
    }

    pub(super) fn start_record(&mut self) {
        self.open.clear();
        self.counted = 0;
    }

    pub(super) fn observe(&mut self, event: Event<'_>, bits_so_far: u64) {
        let &(around, next) = self.open.last().unwrap_or(&(ROOT, Next::Value(ROOT)));
        let is_container = matches!(event, Event::ListStart(..) | Event::MapStart);
        let node = match (event, next) {
            (Event::OtherKey, _) => return self.expect(Next::Key),
            (Event::ListEnd | Event::MapEnd, _) => self.open.pop().map_or(ROOT, |(node, _)| node),
            (Event::Field(_), _) | (_, Next::Key) => {
                let node = self.keyed(around, event);
                self.expect(Next::Value(node));
                node
            }
            (_, Next::Value(node)) => self.count(node),
            (_, Next::Element) => {
                let node = self.elements(around);
                self.count(node)
            }
            (_, Next::Column { position, is_tuple }) => {
                self.expect(Next::Column {
                    position: position + 1,
                    is_tuple,
                });
                // Always create the `[]` node. It counts the elements that get no column node.
                let elements = self.elements(around);
                let has_column = elements != around && (is_tuple || !is_container);
                let column = has_column.then(|| self.column(around, position)).flatten();
                self.count(column.unwrap_or(elements))
            }
        };
        match event {
            Event::ListStart(kind, Some(len))
                if usize::try_from(len).is_ok_and(|len| ROW_LENS.contains(&len)) =>
            {
                let is_tuple = kind == Kind::Tuple;
                self.nodes[node].has_rows |= is_tuple;
                self.open.push((
                    node,
                    Next::Column {
                        position: 0,
                        is_tuple,
                    },
                ));
            }
            _ if is_container => self.open.push((node, Next::Element)),
            _ => {}
        }
        self.nodes[node].bits += bits_so_far - self.counted;
        self.counted = bits_so_far;
    }

    fn count(&mut self, node: usize) -> usize {
        self.nodes[node].count += 1;
        node
    }

    fn expect(&mut self, next: Next) {
        if let Some((_, expected)) = self.open.last_mut() {
            *expected = next;
        }
    }

    fn keyed(&mut self, map: usize, key: Event<'_>) -> usize {
        let (name, is_plain) = match key {
            Event::Field(name) => (Some(name), false),
            Event::Text(text) if text.len() <= MAX_PLAIN_KEY_LEN => {
                (core::str::from_utf8(text).ok(), true)
            }
            _ => (None, true),
        };
        let named = &self.nodes[map].named;
        let node = match name.map(|name| (name, named.get(name))) {
            Some((_, Some(&node))) => node,
            Some((name, None)) if !is_plain || named.len() < MAX_PLAIN_KEYS => {
                let Some(node) = self.add(map, &format!(".{name}")) else {
                    return map;
                };
                self.nodes[map].named.insert(name.into(), node);
                self.nodes[node].is_plain = true;
                node
            }
            _ => return self.unnamed(map, ".*", |node| &mut node.entries),
        };
        self.nodes[node].is_plain &= is_plain;
        node
    }

    fn elements(&mut self, list: usize) -> usize {
        self.unnamed(list, "[]", |node| &mut node.elements)
    }

    /// The node for a position in `list`, or `None` if a limit is reached. Missing nodes for
    /// earlier positions are created first, so that the report lists the columns in order.
    fn column(&mut self, list: usize, position: usize) -> Option<usize> {
        while self.nodes[list].columns.len() <= position && self.columns < MAX_COLUMNS {
            let node = self.add(list, &format!("[{}]", self.nodes[list].columns.len()))?;
            self.nodes[node].is_column = true;
            self.nodes[list].columns.push(node);
            self.columns += 1;
        }
        self.nodes[list].columns.get(position).copied()
    }

    fn unnamed(
        &mut self,
        parent: usize,
        step: &str,
        child: fn(&mut Node) -> &mut Option<usize>,
    ) -> usize {
        let node = (*child(&mut self.nodes[parent])).or_else(|| self.add(parent, step));
        *child(&mut self.nodes[parent]) = node;
        node.unwrap_or(parent)
    }

    fn add(&mut self, parent: usize, step: &str) -> Option<usize> {
        (self.nodes.len() - self.columns < MAX_NODES && self.open.len() <= MAX_DEPTH).then(|| {
            self.nodes.push(Node {
                parent,
                step: step.into(),
                ..Node::default()
            });
            self.nodes.len() - 1
        })
    }

    pub(super) fn into_rows(self) -> Vec<ReportRow> {
        let mut rows: Vec<ReportRow> = Vec::new();
        let (mut row_of_node, mut row_of_step) = (Vec::new(), BTreeMap::new());
        for node in &self.nodes {
            let parent = row_of_node.get(node.parent).copied();
            let is_data = node.is_plain && self.nodes[node.parent].entries.is_some();
            let step = match node.is_column && !self.nodes[node.parent].has_rows {
                true => "[]",
                false if is_data => ".*",
                false => &node.step,
            };
            let row = *row_of_step.entry((parent, step)).or_insert_with(|| {
                let path = match parent {
                    None | Some(ROOT) => step.strip_prefix('.').unwrap_or(step).into(),
                    Some(parent) => format!("{}{step}", rows[parent].path),
                };
                rows.push(ReportRow {
                    path,
                    count: 0,
                    bits: 0,
                    hint: None,
                });
                rows.len() - 1
            });
            rows[row].count += node.count;
            rows[row].bits += node.bits;
            row_of_node.push(row);
        }
        rows.retain(|row| row.count > 0);
        rows
    }
}
