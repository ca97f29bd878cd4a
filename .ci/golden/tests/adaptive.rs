//! The golden bytes of both versions of the adaptive format, of record files and of dictionaries.

#![allow(dead_code, reason = "the other tests of the format are left out")]

#[path = "../../../tests/common/mod.rs"]
mod common;
#[path = "../../../tests/adaptive/golden/mod.rs"]
mod golden;
#[path = "../../../tests/adaptive/reference/mod.rs"]
mod reference;
#[path = "../../../tests/adaptive/specification"]
mod specification {
    pub mod rules;
}
mod wasm;

use serde_elias::adaptive::{Dictionary, Encoder};

use reference::tree::assert_messages;

/// The golden tests only decode, since an encoder is free to choose other bytes.
#[test]
fn the_reference_decoder_reads_what_this_target_writes() {
    let messages = golden::beside::messages();
    let mut encoder = Encoder::new();
    let stream = messages.iter().flat_map(|it| encoder.encode(it).unwrap());
    let (decoded, _) = reference::message_stream(&Vec::from_iter(stream)).unwrap();
    assert_messages(&decoded, &messages);

    let dictionary = Dictionary::train(golden::beside::samples()).unwrap();
    let reference = reference::Dictionary::load(dictionary.as_bytes()).unwrap();
    let reread = |it| {
        reference
            .message(&dictionary.encode(it).unwrap())
            .unwrap()
            .0
    };
    assert_messages(&Vec::from_iter(messages.iter().map(reread)), &messages);
}
