//! A number that fits no integer or float is stored as serde_json's `arbitrary_precision` stores it:
//! as a map of one entry, from a private key to the digits.
//!
//! An object of the user's could look just the same. So if it starts with that key and a string, that
//! entry is stored twice, which no reader takes for a number, and is printed once.

use super::number;
use super::record::{Node, Record};
use super::swar::find_special;

const KEY: &str = "$serde_json::private::Number";
/// How such a map starts, once it is printed.
pub const OPENING: &[u8] = b"{\"$serde_json::private::Number\":\"";

pub fn push(record: &mut Record, digits: &str) {
    let at = record.open();
    record.push_text(KEY);
    record.push_text(digits);
    record.close(at, 1, true);
}

/// Takes the object at `at` after its first entry, and tells whether it repeated that entry.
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

/// Rewrites the object at the end of `json`, which starts at `start` with [`OPENING`].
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
