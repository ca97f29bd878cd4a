//! Bytes that version 1's encoder wrote. Every release must read them: never edit a file in `v1`.
//!
//! A later encoder may choose other bytes. Then add new files, and keep reading these.

mod values;

use std::fmt::Debug;

use crate::common::unhex;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_elias::adaptive::{Decoder, RecordReader, from_bytes};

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
        &expand(include_str!(concat!("v1/", $name, ".hex")))[..]
    };
}

#[track_caller]
fn check_stream<T: DeserializeOwned + Debug>(mut bytes: &[u8], messages: Vec<T>) {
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
}

#[test]
fn every_kind_of_value() {
    check_stream(golden!("kinds"), values::kinds());
}

#[test]
fn every_way_to_write_a_string() {
    check_stream(golden!("strings"), values::strings());
    check_stream(golden!("byte_strings"), values::byte_strings());
}

#[test]
fn a_full_string_store() {
    check_stream(
        golden!("store_full_of_entries"),
        values::store_full_of_entries(),
    );
    check_stream(
        golden!("store_full_of_bytes"),
        values::store_full_of_bytes(),
    );
}

#[test]
fn a_full_model() {
    check_stream(golden!("full_model"), values::full_model());
}

#[test]
fn padding() {
    let bytes = unhex("e11a01440a00bf312a0bef0000000000000000");
    assert_eq!(from_bytes::<Vec<u32>>(&bytes).unwrap(), [7; 2000]);
    check_stream(golden!("padding"), values::padding());
}

#[test]
fn somes_around_a_null_need_no_padding() {
    check_stream(golden!("some_nulls"), vec![values::some_nulls()]);
}

/// Each null is inside 1,000 `Some`s, which at 8 each would exceed the default limit.
#[test]
fn the_default_limit_does_not_count_somes() {
    let nulls: Vec<()> = from_bytes(golden!("many_somes")).unwrap();
    assert_eq!(nulls.len(), 140_000);
}

#[test]
fn record_files() {
    let read: Result<Vec<values::Record>, _> = RecordReader::new(golden!("records")).collect();
    assert_eq!(read.unwrap(), values::records());
    let read: Result<Vec<Vec<u32>>, _> = RecordReader::new(golden!("padded_blocks")).collect();
    assert!(read.unwrap() == values::padding());
    assert_eq!(RecordReader::<_, u8>::new(&unhex("e11b01")[..]).count(), 0);
}
