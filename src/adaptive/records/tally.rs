//! Adds up the bits of records by field.
//!
//! It builds a trie of the paths in the records, with a node for each field, for the elements of
//! each list, and for the entries of each map whose keys are data.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec, vec::Vec};

use crate::ReportRow;
use crate::adaptive::de::Event;

// A value past these limits counts for its container, which bounds the report for any file.
const MAX_NODES: usize = 1 << 15;
const MAX_DEPTH: usize = 16;
/// A plain key is a string that the stream spells as a value, and not as a field name. A map with
/// more or longer plain keys than this is taken to be keyed by data, and gets the one row `*`.
const MAX_PLAIN_KEYS: usize = 64;
const MAX_PLAIN_KEY_LEN: usize = 64;

const ROOT: usize = 0;

#[derive(Default)]
struct Node {
    parent: usize,
    /// What it adds to its parent's path.
    step: String,
    /// Whether its key has only ever come as a plain key.
    is_plain: bool,
    count: u64,
    bits: u64,
    named: BTreeMap<String, usize>,
    elements: Option<usize>,
    entries: Option<usize>,
}

/// What a container has next.
#[derive(Clone, Copy)]
enum Next {
    Element,
    Key,
    Value(usize),
}

pub(super) struct Tally {
    /// A node comes after its parent.
    nodes: Vec<Node>,
    /// The node of each container that has not ended.
    open: Vec<(usize, Next)>,
    /// The bits of the record that have been added to a node.
    counted: u64,
}

impl Tally {
    pub(super) fn new() -> Self {
        Self {
            nodes: vec![Node::default()],
            open: Vec::new(),
            counted: 0,
        }
    }

    pub(super) fn start_record(&mut self) {
        self.open.clear();
        self.counted = 0;
    }

    pub(super) fn observe(&mut self, event: Event<'_>, bits_so_far: u64) {
        let &(around, next) = self.open.last().unwrap_or(&(ROOT, Next::Value(ROOT)));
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
                let node = self.unnamed(around, "[]", |node| &mut node.elements);
                self.count(node)
            }
        };
        if matches!(event, Event::ListStart(..) | Event::MapStart) {
            self.open.push((node, Next::Element));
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
        (self.nodes.len() < MAX_NODES && self.open.len() <= MAX_DEPTH).then(|| {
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
            let step = if is_data { ".*" } else { &node.step };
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
