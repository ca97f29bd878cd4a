//! The adaptive format's memory does not grow with the stream.

use std::collections::BTreeMap;

use crate::common::heap::measure;
use serde::Serialize;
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

#[test]
fn ever_new_templates_and_recurring_numbers_stream_in_flat_memory() {
    let peak = |records: u64| {
        let stream = || {
            let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
            for number in 0..records {
                let id = (number / 4).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let name: String = (0..8)
                    .map(|at| (b'a' + (id >> (8 * at)) as u8 % 26) as char)
                    .collect();
                let record = (
                    format!("{name} 1.2.3 {number}"),
                    [id, !id][number as usize % 2],
                );
                let bytes = encoder.encode(&record).unwrap();
                assert_eq!(decoder.decode::<(String, u64)>(&bytes).unwrap(), record);
            }
        };
        measure(stream).peak_bytes
    };
    let (early, late) = (peak(50_000), peak(150_000));
    assert!(
        late <= early * 11 / 10 && late < 24 << 20,
        "{early} then {late}"
    );
}

#[test]
fn a_young_encoder_is_small() {
    /// What the encoder of version 1 held after the same message.
    const VERSION_1_BYTES: isize = 7584;

    #[derive(Serialize)]
    struct Reading {
        device: &'static str,
        unix_seconds: u64,
        celsius: f32,
        humidity: u8,
        signal_dbm: i8,
        battery_mv: u16,
        fault: Option<u8>,
    }

    let reading = Reading {
        device: "hall-7",
        unix_seconds: 1_760_000_010,
        celsius: 21.4,
        humidity: 48,
        signal_dbm: -67,
        battery_mv: 3120,
        fault: None,
    };
    let usage = measure(|| Encoder::new().encode(&reading).unwrap());
    assert!(usage.peak_bytes <= VERSION_1_BYTES * 3 / 2, "{usage:?}");
}
