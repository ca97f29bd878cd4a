//! Generated messages through a record file. The fuzzer picks the strings and numbers, so that it
//! can steer the predictions.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

use libfuzzer_sys::fuzz_target;
use rich::{Double, Rich, Single};
use serde_elias::adaptive::{RecordReader, RecordWriter};

fn build(kind: u8, number: i64, text: String, previous: Option<&Rich>) -> Rich {
    let decimal = number as f64 / 10f64.powi(text.len() as i32);
    let previous = previous
        .filter(|_| kind % 16 < 14)
        .cloned()
        .unwrap_or(Rich::Unit);
    match kind / 16 {
        0 => Rich::Text(text),
        1 => Rich::Text(format!("{text}{number:020}")),
        2 => Rich::Bytes(text.into_bytes()),
        3 => Rich::Numbers(
            (0..i64::from(kind % 16))
                .map(|n| number.wrapping_mul(n))
                .collect(),
        ),
        4 => Rich::Floats(Single(decimal as f32), Double(decimal)),
        5 => Rich::Floats(
            Single(f32::from_bits(number as u32)),
            Double(f64::from_bits(number as u64)),
        ),
        6 => Rich::Named([(text, previous)].into()),
        7 => Rich::Record {
            id: number as u32,
            name: text,
            inner: previous.into(),
        },
        8 => previous,
        _ => Rich::random(&mut fastrand::Rng::with_seed(number as u64), 2),
    }
}

fuzz_target!(|steps: Vec<(u8, i64, String)>| {
    let mut messages = Vec::new();
    let mut writer = RecordWriter::new(Vec::new());
    for (kind, number, text) in steps.into_iter().take(100) {
        let message = build(kind, number, text, messages.last());
        writer.write(&message).unwrap();
        if kind % 7 == 0 {
            writer.flush().unwrap();
        }
        messages.push(message);
    }
    let file = writer.finish().unwrap();
    let decoded: Result<Vec<Rich>, _> = RecordReader::new(&file[..]).collect();
    assert_eq!(decoded.unwrap(), messages);
});
