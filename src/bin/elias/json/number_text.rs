//! Stores a number as its text, as serde_json's `arbitrary_precision` does: in a map of one entry,
//! from a private key to the text.
//!
//! A user's own object could look the same. So if an object's first entry has that key and a
//! string, the entry is stored twice. No reader takes such a map for a number, and `unpack` prints
//! the entry once.

use super::number;
use super::record::{Node, Record};
use super::swar::find_special;

const KEY: &str = "$serde_json::private::Number";
/// How the map of a number starts, when it is printed as plain JSON.
pub const OPENING: &[u8] = b"{\"$serde_json::private::Number\":\"";

/// Adds the number `digits` to the record.
pub fn push(record: &mut Record, digits: &str) {
    record.has_number_text = true;
    let at = record.open();
    record.push_text(KEY);
    record.push_text(digits);
    record.close(at, 1, true);
}

/// Repeats the first entry of the object at node `at`, if the object could be taken for a number,
/// and tells whether it did. Call it when only that entry has been parsed.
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

/// Undoes [`push`] or [`escape`] in printed JSON. The object extends from `start` to the end of
/// `json`, and starts with [`OPENING`].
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
