//! Stores a number as its text, in the same way as serde_json's `arbitrary_precision` feature: as
//! the one-entry map `{"$serde_json::private::Number": "<text>"}`.
//!
//! A user's own object could look the same. So if an object's first entry has that key and a string
//! value, the object is escaped by storing that entry twice. No reader mistakes the result for a
//! number, and `elias unpack` prints the entry once.

use super::number;
use super::record::{Node, Record};
use super::swar::find_special;

const KEY: &str = "$serde_json::private::Number";
/// A number that is kept as text is stored as a one-entry map. Printed as JSON, that map starts
/// with these bytes.
pub const OPENING: &[u8] = b"{\"$serde_json::private::Number\":\"";

/// Adds a number to `record` as a one-entry map, from `KEY` to the number's text, `digits`.
pub fn push(record: &mut Record, digits: &str) {
    record.has_number_text = true;
    let at = record.open();
    record.push_text(KEY);
    record.push_text(digits);
    record.close(at, 1, true);
}

/// Escapes a user's object that looks like the map in which a number's text is stored, by repeating
/// its first entry. Returns whether it did so.
///
/// `at` is the index of the object's node. Call this right after parsing the first entry.
#[inline]
pub fn escape(record: &mut Record, at: usize) -> bool {
    let [Node::Text(key), Node::Text(value)] = record.nodes[at + 1..] else {
        return false;
    };
    let is_alike = key.of(&record.text) == KEY;
    if is_alike {
        record.nodes.extend([Node::Text(key), Node::Text(value)]);
    }
    is_alike
}

/// Rewrites the object just printed, `json[start..]`, which starts with [`OPENING`]. A map made by
/// [`push`] becomes a bare number again, and an entry repeated by [`escape`] loses its copy.
pub fn restore(json: &mut Vec<u8>, start: usize) {
    let text_start = start + OPENING.len();
    let mut text_end = text_start;
    while let Some(len) = find_special(&json[text_end..]) {
        text_end += len;
        match json[text_end] {
            b'\\' => text_end += 2,
            _ => break,
        }
    }
    let entry = start + 1..text_end + 1;
    match &json[entry.end..] {
        b"}" if number::is_stored_as_text(&json[text_start..text_end]) => {
            json.truncate(text_end);
            json.drain(start..text_start);
        }
        [b',', rest @ ..] if rest.starts_with(&json[entry.clone()]) => {
            json.drain(entry.start..=entry.end);
        }
        _ => {}
    }
}
