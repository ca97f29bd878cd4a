//! The heap that each end of an adaptive stream takes.
//!
//! It is measured here, away from the timings, because counting slows every allocation.

use std::collections::BTreeMap;

use serde_elias::adaptive::{Decoder, Encoder};

use crate::heap;
use crate::support::{generated, messages::Message, table};

pub fn print() {
    let rows = [
        table::row("after", ["`Encoder`", "`Decoder`"]),
        peaks("one sensor reading", &generated::sensor_readings(1)),
        peaks(
            "10,000 sensor readings",
            &generated::sensor_readings(10_000),
        ),
        peaks("300,000 records of new strings and keys", &ever_new_keys()),
        peaks("1,200 records of 2,000 fields", &wide_records()),
    ];
    table::print("An adaptive stream: the most heap bytes at any time", &rows);
}

fn peaks<T: Message>(label: &str, records: &[T]) -> Vec<String> {
    let encode = |sink: &mut dyn FnMut(Vec<u8>)| {
        let mut encoder = Encoder::new();
        for record in records {
            sink(encoder.encode(record).expect("adaptive carries the record"));
        }
    };
    let mut messages = Vec::new();
    encode(&mut |message| messages.push(message));
    let encoding = heap::measure(|| encode(&mut drop));
    let decoding = heap::measure(|| {
        let mut decoder = Decoder::new();
        for (message, record) in messages.iter().zip(records) {
            assert!(decoder.decode::<T>(message).expect("a valid message") == *record);
        }
    });
    table::row(label, [encoding.peak_bytes, decoding.peak_bytes])
}

/// Fills the tables that the fields share. Each key comes twice, so it asks for a slot of its own.
fn ever_new_keys() -> Vec<(String, BTreeMap<String, u64>)> {
    let unique = |number: u64| format!("{:x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (0..300_000)
        .map(|number| (unique(number), [(unique(number / 2), number)].into()))
        .collect()
}

/// Fills the tables that each field has to itself, with values that sometimes recur.
fn wide_records() -> Vec<(BTreeMap<String, u64>, BTreeMap<String, String>)> {
    generated::repeat(1200, |rng| {
        let mut value = || rng.u64(..2000).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24;
        let numbers = (0..1000).map(|field| (format!("n{field}"), value()));
        let numbers = numbers.collect();
        let texts = (0..1000).map(|field| (format!("t{field}"), format!("{:x}", value())));
        (numbers, texts.collect())
    })
}
