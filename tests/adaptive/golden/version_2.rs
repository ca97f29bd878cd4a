//! Bytes that version 2's first encoder wrote. A file keeps its name, so each is paired here with
//! the function that gives its values.

use serde_elias::adaptive::{Dictionary, RecordReader};

use super::{beside, check_crate, check_stream, expand, trees, values};
use crate::reference::tree::{Tree, assert_messages};
use crate::reference::{self, Rules, message_stream};
use crate::specification::rules;

#[track_caller]
fn check_trees(bytes: &[u8], messages: Vec<Tree>) -> Rules {
    check_crate(bytes, &messages);
    let (decoded, rules) = message_stream(bytes).unwrap();
    assert_messages(&decoded, &messages);
    rules
}

#[test]
fn streams_that_together_use_every_rule() {
    let mut reached = Rules::default();
    for rules in [
        check_stream(golden!("v2/kinds"), values::kinds()),
        check_stream(golden!("v2/records"), values::records()),
        check_stream(golden!("v2/strings"), values::strings()),
        check_stream(golden!("v2/full_model"), values::full_model()),
        check_stream(
            golden!("v2/crowded_by_bytes"),
            values::store_full_of_bytes(),
        ),
        check_trees(golden!("v2/crowded_by_entries"), trees::filled_by_entries()),
        check_stream(
            golden!("v2/crowded_by_strings"),
            values::store_full_of_entries(),
        ),
        check_trees(golden!("v2/recalled_integers"), trees::cached_integers()),
        check_trees(golden!("v2/recalled_floats"), trees::cached_floats()),
        check_trees(golden!("v2/recalled_strings"), trees::cached_strings()),
        check_trees(golden!("v2/recalled_shapes"), trees::cached_templates()),
        check_trees(golden!("v2/guesses"), trees::guesses()),
        check_trees(golden!("v2/full_cells"), trees::full_context_tables()),
        check_trees(golden!("v2/classes"), trees::buckets()),
        check_trees(golden!("v2/all_codes"), trees::all_codes()),
        check_trees(golden!("v2/scales"), trees::scales()),
        check_trees(golden!("v2/shapes"), trees::templates()),
        check_trees(golden!("v2/spellings"), trees::front_coded()),
    ] {
        reached.add(rules);
    }
    reached.assert_reached(rules::of_streams());
}

#[test]
fn somes_around_a_null_need_filler() {
    check_stream(golden!("v2/some_nulls"), vec![values::some_nulls()]).assert_reached(["filler"]);
}

#[test]
fn a_dictionary_and_messages_that_use_every_rule() {
    let dictionary = Dictionary::from_bytes(golden!("v2/dictionary")).unwrap();
    let reference = reference::Dictionary::load(dictionary.as_bytes()).unwrap();
    // Each message is a paragraph.
    let file: Vec<_> = include_str!("v2/dictionary_messages.hex").lines().collect();
    let paragraphs = file.split(|line| line.is_empty());
    let (mut decoded, mut reached) = (Vec::new(), Rules::default());
    for bytes in paragraphs.map(|lines| expand(&lines.join(" "))) {
        let (message, rules) = reference.message(&bytes).unwrap();
        assert!(dictionary.decode::<Tree>(&bytes).unwrap() == message.as_visited());
        decoded.push(message);
        reached.add(rules);
    }
    assert_messages(&decoded, &beside::messages());
    reached.assert_reached(rules::OF_DICTIONARIES);
}

/// It has two segments, and a block for every ten records.
#[test]
fn a_record_file() {
    let file = golden!("v2/record_file");
    let headers = file.windows(3).filter(|bytes| bytes == b"\xe1\x1b\x02");
    assert_eq!(headers.count(), 2);
    let read: Result<Vec<values::Record>, _> = RecordReader::new(file).collect();
    assert_eq!(read.unwrap(), values::records());
}

#[test]
fn a_described_field_of_a_packed_message() {
    let read: values::Envelope = serde_elias::from_bytes(golden!("v2/described")).unwrap();
    assert_eq!(read, values::envelope());
}
