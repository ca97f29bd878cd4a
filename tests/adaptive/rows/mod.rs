//! Sequences that are the rows of a table are written as tuples, and no reader can tell.

mod data;
mod trace;

use serde::de::IgnoredAny;
use serde::ser::SerializeTuple;
use serde::{Serialize, Serializer};
use serde_elias::Options;
use serde_elias::adaptive::{
    Decoder, Dictionary, Encoder, RecordReader, RecordWriter, from_bytes, to_bytes,
};
use serde_json::{Value, json};

use crate::common::Unsized;
use crate::reference::message_stream;
use data::Row;
use trace::Trace;

struct Tuple<'a>(&'a Row);

impl Serialize for Tuple<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        (self.0.iter()).try_for_each(|value| tuple.serialize_element(value))?;
        tuple.end()
    }
}

fn as_tuples(rows: &[Row]) -> Vec<Tuple<'_>> {
    rows.iter().map(Tuple).collect()
}

/// Sequences of unknown length always keep their elements in one slot.
fn in_one_slot(rows: &[Row]) -> Vec<Unsized<Value>> {
    rows.iter().cloned().map(Unsized).collect()
}

fn len(value: &impl Serialize) -> usize {
    to_bytes(value).unwrap().len()
}

fn file_of(rows: &[impl Serialize]) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(10_000);
    rows.iter().for_each(|row| writer.write(row).unwrap());
    writer.finish().unwrap()
}

/// The bytes as one message, as a stream, as a file of segments, and with a dictionary.
fn sizes(rows: &[impl Serialize]) -> [usize; 4] {
    let mut encoder = Encoder::new();
    let stream = rows.iter().map(|row| encoder.encode(row).unwrap().len());
    // The predictors that a dictionary is left with vary by chance, so this adds up several.
    let alone = rows.chunks(500).map(|rows| {
        let dictionary = Dictionary::train(rows.iter().step_by(2)).unwrap();
        let messages = rows.iter().skip(1).step_by(8);
        messages
            .map(|row| dictionary.encode(row).unwrap().len())
            .sum::<usize>()
    });
    [len(&rows), stream.sum(), file_of(rows).len(), alone.sum()]
}

/// Whether any list of a file has been written as a Tuple of a row's length.
fn has_columns(rows: &[impl Serialize]) -> bool {
    let report = RecordReader::<_, IgnoredAny>::new(&file_of(rows)[..]).explain();
    report.unwrap().iter().any(|row| row.path.contains("[0]"))
}

#[test]
fn rows_are_within_five_percent_of_tuples() {
    for (name, rows) in data::tables() {
        let (ours, tuples) = (sizes(&rows), sizes(&as_tuples(&rows)));
        let is_close = |(ours, tuples): (&usize, usize)| ours * 100 <= tuples * 105;
        assert!(
            ours.iter().zip(tuples).all(is_close),
            "{name}: {ours:?} {tuples:?}"
        );
        assert!(has_columns(&rows[..200]), "{name}");
        assert_eq!(
            from_bytes::<Vec<Row>>(&to_bytes(&rows).unwrap()).unwrap(),
            rows
        );
    }
}

#[test]
fn series_and_lists_of_similar_things_stay_in_one_slot() {
    for (name, lists) in data::lists() {
        assert!(!has_columns(&lists), "{name}");
    }
}

#[test]
fn a_short_table_in_one_message_does_not_pay_for_columns() {
    for (name, rows) in data::tables() {
        for count in (5..100).step_by(4) {
            let rows = &rows[..count];
            let (ours, one_slot) = (len(&rows), len(&in_one_slot(rows)));
            assert!(
                ours * 100 <= one_slot * 105,
                "{name} {count}: {ours} {one_slot}"
            );
        }
    }
}

#[test]
fn training_does_not_change_to_columns_too_late_to_train_them() {
    for (name, rows) in data::tables() {
        for count in (6..40).step_by(2) {
            let (samples, messages) = (&rows[..count], &rows[40..100]);
            let ours = Dictionary::train(samples).unwrap();
            let plain = Dictionary::train(in_one_slot(samples)).unwrap();
            let ours: usize = (messages.iter())
                .map(|row| ours.encode(row).unwrap().len())
                .sum();
            let plain: usize = (in_one_slot(messages).iter())
                .map(|row| plain.encode(row).unwrap().len())
                .sum();
            assert!(ours * 100 <= plain * 110, "{name} {count}: {ours} {plain}");
        }
    }
}

#[test]
fn other_lengths_unknown_lengths_and_bytes_are_not_taken_for_rows() {
    let rows = &data::candles()[..100];
    let resized = |len| {
        Vec::from_iter(
            rows.iter()
                .map(|row| Row::from_iter(row.iter().cycle().take(len).cloned())),
        )
    };
    assert!(has_columns(&resized(5)) && has_columns(&resized(16)));
    assert!(!has_columns(&resized(4)) && !has_columns(&resized(17)));
    assert!(!has_columns(&in_one_slot(rows)));
    assert!(!has_columns(&Vec::from_iter(
        (0..200).map(|n| vec![n, 200, 0, 9, 255u8])
    )));
}

#[test]
fn the_layout_follows_the_data_when_that_changes() {
    let (rows, series) = (data::candles(), data::clock(6));
    let best = len(&as_tuples(&rows)) + len(&series);
    for parts in [[&rows[..], &series[..]], [&series[..], &rows[..]]] {
        let both = parts.concat();
        let bytes = to_bytes(&both).unwrap();
        assert!(bytes.len() * 100 <= best * 115, "{} {best}", bytes.len());
        assert_eq!(from_bytes::<Vec<Row>>(&bytes).unwrap(), both);
        assert!(message_stream(&bytes).is_ok());
    }
}

#[test]
fn a_dictionary_has_rows_only_where_its_training_chose_them() {
    let rows = data::candles();
    let are_tuples = |dictionary: Dictionary| {
        let bytes = dictionary.encode(&rows[500]).unwrap();
        assert_eq!(dictionary.decode::<Row>(&bytes).unwrap(), rows[500]);
        bytes == dictionary.encode(&Tuple(&rows[500])).unwrap()
    };
    assert!(are_tuples(Dictionary::train(&rows[..300]).unwrap()));
    assert!(!are_tuples(
        Dictionary::train(&data::clock(6)[..300]).unwrap()
    ));
    // Earlier releases wrote such samples too, beside sequences that trained the shared slot.
    assert!(!are_tuples(
        Dictionary::train(as_tuples(&rows[..300])).unwrap()
    ));
}

#[test]
fn samples_that_hold_many_rows_train_the_columns() {
    let rows = data::candles();
    let tuples = as_tuples(&rows);
    let ours = Dictionary::train(rows[..2000].chunks(40))
        .unwrap()
        .encode(&rows[2000..2400]);
    let theirs = Dictionary::train(tuples[..2000].chunks(40))
        .unwrap()
        .encode(&tuples[2000..2400]);
    assert!(ours.unwrap().len() * 100 <= theirs.unwrap().len() * 105);
}

/// The first list of a stream is a Sequence. After many rows, the same list is a Tuple.
#[test]
fn every_way_to_read_a_row_gives_the_same_calls_and_errors() {
    let rows = data::candles();
    let mixed = json!([1, -2, 0.5, "text", null, true, [1, 2, 3, 4, 5], {"a": [[]]}]);
    let message = |before: &[Row], row: &Row| {
        let mut encoder = Encoder::new();
        let before = Vec::from_iter(before.iter().map(|row| encoder.encode(row).unwrap()));
        let as_tuple = encoder.clone().encode(&Tuple(row)).unwrap();
        let bytes = encoder.encode(row).unwrap();
        assert_eq!(bytes == as_tuple, !before.is_empty());
        (before, bytes)
    };
    let limited = [
        Options::new().max_depth(1),
        Options::new().max_decoded_bytes(100),
    ];
    for row in [&rows[999], mixed.as_array().unwrap()] {
        let streams = [message(&[], row), message(&rows[..30], row)];
        for options in [Options::new(), Options::untrusted()]
            .into_iter()
            .chain(limited)
        {
            let decoders = streams.each_ref().map(|(before, bytes)| {
                let mut decoder = Decoder::with_options(options);
                for bytes in before {
                    decoder.decode::<IgnoredAny>(bytes).unwrap();
                }
                (decoder, bytes)
            });
            for trace in Trace::all() {
                let [sequence, tuple] = decoders.clone().map(|(mut decoder, bytes)| {
                    let outcome = decoder.decode_seed(trace, bytes);
                    outcome.map_err(|error| (error.kind(), format!("{:?}", error.path())))
                });
                assert_eq!(sequence, tuple, "{trace:?} {options:?}");
            }
        }
    }
}

#[test]
fn rows_in_thousands_of_fields_take_bounded_memory() {
    let rows = data::candles();
    let wide = |row| Value::from_iter((b'a'..=b'z').map(|key| (char::from(key), json!(row))));
    let record = |row| Value::from_iter((b'A'..=b'z').map(|key| (char::from(key), wide(row))));
    let records = Vec::from_iter(rows[..24].iter().map(record));
    let usage = crate::common::heap::measure(|| to_bytes(&records).unwrap());
    assert!(usage.peak_bytes < 12 << 20, "{usage:?}");
    assert_eq!(
        from_bytes::<Vec<Value>>(&to_bytes(&records).unwrap()).unwrap(),
        records
    );
}
