//! Bytes that past encoders wrote. Every release must read them: never edit a file in `v1` or `v2`.
//!
//! A later encoder may choose other bytes. Then add new files, and keep reading these.

pub mod beside;
pub mod trees;
pub mod values;

use std::fmt::Debug;

use crate::common::unhex;
use crate::reference::tree::Tree;
use crate::reference::{Rules, message_stream};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_elias::adaptive::Decoder;

/// A file is words of hex. A word `count@distance` copies bytes from that far back.
fn expand(file: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for word in file.split_whitespace() {
        let Some((count, distance)) = word.split_once('@') else {
            bytes.extend(unhex(word));
            continue;
        };
        let start = bytes.len() - distance.parse::<usize>().unwrap();
        for at in start..start + count.parse::<usize>().unwrap() {
            bytes.push(bytes[at]);
        }
    }
    bytes
}

macro_rules! golden {
    ($name:literal) => {
        &super::expand(include_str!(concat!($name, ".hex")))[..]
    };
}

mod version_1;
mod version_2;

/// The crate must read the messages, skip them, and agree with the reference decoder.
#[track_caller]
fn check_stream<T: DeserializeOwned + Debug>(mut bytes: &[u8], messages: Vec<T>) -> Rules {
    let (trees, rules) = message_stream(bytes).unwrap();
    check_crate(bytes, &trees);
    let (mut decoder, mut skipper) = (Decoder::new(), Decoder::new());
    for (index, expected) in messages.iter().enumerate() {
        let (message, rest) = decoder.take::<T>(bytes).unwrap();
        // Unlike `==`, the text tells −0.0 from 0.0, and matches NaN.
        let is_same = format!("{message:?}") == format!("{expected:?}");
        assert!(is_same, "message {index} differs");
        assert_eq!(
            skipper.take::<IgnoredAny>(bytes).unwrap().1.len(),
            rest.len()
        );
        bytes = rest;
    }
    assert!(bytes.is_empty());
    rules
}

#[track_caller]
fn check_crate(mut bytes: &[u8], messages: &[Tree]) {
    let mut decoder = Decoder::new();
    for (index, expected) in messages.iter().enumerate() {
        let (message, rest) = decoder.take::<Tree>(bytes).unwrap();
        assert!(message == expected.as_visited(), "message {index} differs");
        bytes = rest;
    }
    assert!(bytes.is_empty());
}
