//! Parsed records on their way to the thread that encodes them.

use std::mem;

use super::{Node, Record, RecordRef};
use crate::relay::Batch;

/// Where a record starts.
#[derive(Clone, Copy)]
pub struct Location {
    /// The index of the record's file among the command's inputs.
    pub input: usize,
    pub line: u64,
}

/// A batch of parsed records. All of them share one `nodes` vector and one `text` buffer.
#[derive(Default)]
pub struct Records {
    nodes: Vec<Node>,
    text: String,
    /// Each record's location, count of nodes, and length of text.
    entries: Vec<(Location, usize, usize)>,
}

impl Records {
    /// Adds a record from the input with the index `input`. Afterwards the contents of `record` are
    /// unspecified, since a large record is moved and not copied.
    pub fn push(&mut self, input: usize, record: &mut Record) {
        let line = record.line;
        (self.entries).push((
            Location { input, line },
            record.nodes.len(),
            record.text.len(),
        ));
        // A single record can be huge, so move it if possible: a copy would double the memory used.
        if self.nodes.is_empty() && record.decoded_size() > 1 << 20 {
            mem::swap(&mut self.nodes, &mut record.nodes);
            mem::swap(&mut self.text, &mut record.text);
        } else {
            self.nodes.extend_from_slice(&record.nodes);
            self.text.push_str(&record.text);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Location, RecordRef<'_>)> {
        let (mut nodes_left, mut text_left) = (&self.nodes[..], &self.text[..]);
        (self.entries.iter()).map(move |&(location, node_count, text_len)| {
            let (nodes, text);
            (nodes, nodes_left) = nodes_left.split_at(node_count);
            (text, text_left) = text_left.split_at(text_len);
            (location, RecordRef { nodes, text })
        })
    }
}

impl Batch for Records {
    fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.text.len() + size_of_val(&self.entries[..])
    }

    fn clear(&mut self) {
        self.nodes.clear();
        self.text.clear();
        self.entries.clear();
    }
}
