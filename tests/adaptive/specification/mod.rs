//! Checks the format's pages: a decoder written from them must read what the crate writes.

mod caches;
mod caps;
mod damage;
mod dictionaries;
mod maps;
pub mod rules;
mod strings;
mod values;

use serde::Serialize;
use serde_elias::adaptive::{Encoder, to_bytes};

use crate::reference::tree::{Tree, assert_messages};
use crate::reference::{Rules, message_stream};

fn encode_each(messages: &[Tree]) -> Vec<Vec<u8>> {
    let mut encoder = Encoder::new();
    let encode = |message| encoder.encode(message).unwrap();
    messages.iter().map(encode).collect()
}

#[track_caller]
fn check_stream(messages: &[Tree], rules: &[&str]) -> Rules {
    let (decoded, reached) = message_stream(&encode_each(messages).concat()).unwrap();
    assert_messages(&decoded, messages);
    reached.assert_reached(rules);
    reached
}

#[track_caller]
fn check_value(value: &impl Serialize, expected: Tree) -> Rules {
    let (decoded, reached) = message_stream(&to_bytes(value).unwrap()).unwrap();
    assert_eq!(decoded, [expected]);
    reached
}
