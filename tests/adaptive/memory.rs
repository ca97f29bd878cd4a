//! The adaptive format's memory does not grow with the stream.

use std::collections::BTreeMap;

use crate::common::heap::measure;
use serde_elias::adaptive::{Decoder, Encoder};

type Record = (String, BTreeMap<String, u64>);

/// The peak of both ends together. Each key comes twice, so that it asks for a slot of its own.
fn peak(records: u64) -> isize {
    let stream = || {
        let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
        for number in 0..records {
            let unique = |number: u64| format!("{:x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let record: Record = (unique(number), [(unique(number / 2), number)].into());
            let bytes = encoder.encode(&record).unwrap();
            assert_eq!(decoder.decode::<Record>(&bytes).unwrap(), record);
        }
    };
    measure(stream).peak_bytes
}

fn assert_flat_between(few: u64, many: u64) {
    let (early, late) = (peak(few), peak(many));
    assert!(
        late <= early * 11 / 10 && late < 16 << 20,
        "{early} then {late}"
    );
}

#[test]
fn ever_new_strings_and_keys_stream_in_flat_memory() {
    assert_flat_between(60_000, 200_000);
}

#[test]
#[ignore = "slow unless optimised; CI runs it with --release"]
fn ten_million_records_stream_in_flat_memory() {
    // The tables fill and empty at their own paces, and are seldom all full at once.
    assert_flat_between(1_000_000, 10_000_000);
}
