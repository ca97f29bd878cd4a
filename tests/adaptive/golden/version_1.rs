//! Bytes that version 1's encoder wrote.

use serde_elias::adaptive::{RecordReader, from_bytes};

use super::{check_stream, values};
use crate::common::unhex;
use crate::reference::tree::Tree;
use crate::reference::{KINDS, message_stream};

#[test]
fn every_kind_of_value() {
    let rules = check_stream(golden!("v1/kinds"), values::kinds());
    rules.assert_reached(KINDS.into_iter().filter(|&kind| kind != "Mode"));
}

#[test]
fn every_way_to_write_a_string() {
    let rules = check_stream(golden!("v1/strings"), values::strings());
    rules.assert_reached([
        "same string",
        "follower",
        "Known",
        "Incremented",
        "FrontCoded",
    ]);
    rules.assert_reached(["wide text", "unstored string"]);
    check_stream(golden!("v1/byte_strings"), values::byte_strings());
}

#[test]
fn a_full_string_store() {
    check_stream(
        golden!("v1/store_full_of_entries"),
        values::store_full_of_entries(),
    )
    .assert_reached(["store full of entries"]);
    check_stream(
        golden!("v1/store_full_of_bytes"),
        values::store_full_of_bytes(),
    )
    .assert_reached(["store full of bytes"]);
}

#[test]
fn a_full_model() {
    check_stream(golden!("v1/full_model"), values::full_model())
        .assert_reached(["overflow slot", "model replaced"]);
}

#[test]
fn padding() {
    let bytes = unhex("e11a01440a00bf312a0bef0000000000000000");
    assert_eq!(from_bytes::<Vec<u32>>(&bytes).unwrap(), [7; 2000]);
    check_stream(golden!("v1/padding"), values::padding());
}

#[test]
fn somes_around_a_null_need_no_padding() {
    check_stream(golden!("v1/some_nulls"), vec![values::some_nulls()]);
}

/// Each null is inside 1,000 `Some`s, which at 8 each would exceed the default limit.
#[test]
fn the_default_limit_does_not_count_somes() {
    let nulls: Vec<()> = from_bytes(golden!("v1/many_somes")).unwrap();
    assert_eq!(nulls.len(), 140_000);
    let (messages, _) = message_stream(golden!("v1/many_somes")).unwrap();
    assert!(messages == [Tree::Sequence(vec![Tree::SomeNull(1000); 140_000])]);
}

#[test]
fn record_files() {
    let read: Result<Vec<values::Record>, _> = RecordReader::new(golden!("v1/records")).collect();
    assert_eq!(read.unwrap(), values::records());
    let read: Result<Vec<Vec<u32>>, _> = RecordReader::new(golden!("v1/padded_blocks")).collect();
    assert!(read.unwrap() == values::padding());
    assert_eq!(RecordReader::<_, u8>::new(&unhex("e11b01")[..]).count(), 0);
}

/// The blocks of a file of one segment, as a message stream.
fn without_framing(file: &[u8]) -> Vec<u8> {
    let (mut stream, mut rest) = (unhex("e11a01"), &file[3..]);
    while let Some((length, _)) = rest.split_first_chunk() {
        let end = 6 + u32::from_le_bytes(*length) as usize;
        stream.extend(&rest[6..end]);
        rest = &rest[end + 4..];
    }
    stream
}

#[test]
fn the_blocks_of_a_record_file_are_one_stream() {
    check_stream(&without_framing(golden!("v1/records")), values::records());
    check_stream(
        &without_framing(golden!("v1/padded_blocks")),
        values::padding(),
    );
}
