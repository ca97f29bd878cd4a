//! Where the bits of a file go.

use std::collections::BTreeMap;

use serde::{Serialize, de::IgnoredAny};
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, ReportRow};
use serde_json::json;

use crate::common::kind;
use crate::reference::blocks;
use crate::support::{flipped, run};

fn file_of(records: impl IntoIterator<Item = impl Serialize>) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new());
    (records.into_iter()).for_each(|record| writer.write(&record).unwrap());
    writer.finish().unwrap()
}

fn explain(file: &[u8]) -> Vec<ReportRow> {
    RecordReader::<_, IgnoredAny>::new(file).explain().unwrap()
}

fn counts(rows: &[ReportRow]) -> Vec<(&str, u64)> {
    rows.iter().map(|row| (&row.path[..], row.count)).collect()
}

#[test]
fn each_field_has_its_count_and_its_bits() {
    let mut rng = fastrand::Rng::with_seed(1);
    let record = |_| json!({"a": {"same": true}, "noise": [rng.u32(..), rng.u32(..)]});
    let file = file_of((0..500).map(record));
    let rows = explain(&file);
    let paths = ["", "a", "a.same", "noise"].map(|path| (path, 500));
    assert_eq!(counts(&rows), [&paths[..], &[("noise[]", 1000)]].concat());
    assert!(rows[2].bits < 500 && rows[4].bits >= 32_000);

    let messages: usize = blocks(&file).iter().map(|block| block.messages.len()).sum();
    let padding = messages as u64 * 8 - rows.iter().map(|row| row.bits).sum::<u64>();
    assert!(padding <= 7 * 500);
}

#[test]
fn rows_that_are_arrays_are_shown_column_by_column() {
    let mut rng = fastrand::Rng::with_seed(1);
    let record = |n| json!({"row": [n, "same", rng.u32(..), null, 0.5]});
    let rows = explain(&file_of((0..500).map(record)));
    let paths = ["", "row", "row[0]", "row[1]", "row[2]", "row[3]", "row[4]"];
    assert_eq!(counts(&rows), paths.map(|path| (path, 500)));
    assert!(rows[3].bits < 1000 && rows[4].bits >= 16_000);
}

#[test]
fn lists_that_share_a_slot_share_a_row() {
    let rows = explain(&file_of((0..500).map(|n| Vec::from_iter(8 * n..8 * n + 8))));
    assert_eq!(counts(&rows), [("", 500), ("[]", 4000)]);
}

#[test]
fn keys_that_are_data_share_a_row() {
    let by_name: BTreeMap<_, _> = (0..500)
        .map(|n| (format!("id{n}"), json!({"x": n})))
        .collect();
    let rows = explain(&file_of([by_name]));
    assert_eq!(counts(&rows), [("", 1), ("*", 500), ("*.x", 500)]);
    let rows = explain(&file_of([BTreeMap::from([(1, true), (2, false)])]));
    assert_eq!(counts(&rows), [("", 1), ("*", 2)]);
}

#[test]
fn deep_values_count_for_the_container_around_them() {
    let deep = (0..100).fold(json!(1), |inner, _| json!([inner]));
    assert_eq!(explain(&file_of([deep])).len(), 17);
}

#[test]
fn damage_fails_the_report_unless_it_is_skipped() {
    let file = flipped(&run(0..3, 0), 80);
    let reader = || RecordReader::<_, IgnoredAny>::new(&file[..]);
    assert_eq!(kind(reader().explain()), ErrorKind::ChecksumMismatch);
    assert_eq!(reader().skip_damage().explain().unwrap()[0].count, 2);
}
