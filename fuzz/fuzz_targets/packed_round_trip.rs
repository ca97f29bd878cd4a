//! Generated values: every way to encode must agree, and decode to the value.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde::{Deserialize, Serialize};
use serde_elias::*;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Message {
    parts: Vec<(Rich, String, Vec<u8>, bool)>,
    #[serde(with = "diffs")]
    diffs: Vec<i64>,
    #[serde(with = "fixed")]
    fixed: Vec<u32>,
    #[serde(with = "described")]
    described: Rich,
}

type Input = (Vec<(u16, String, Vec<u8>, bool)>, Vec<i64>, Vec<u32>);

fuzz_target!(|input: Input| {
    let (parts, diffs, fixed) = input;
    let parts = parts.into_iter().take(16).map(|(seed, text, bytes, flag)| {
        let value = Rich::random(&mut fastrand::Rng::with_seed(seed.into()), 2);
        // Some runs must outgrow the stream writer's buffer.
        (
            value,
            text.repeat(if seed % 64 == 0 { 300 } else { 1 }),
            bytes,
            flag,
        )
    });
    let seed = diffs.first().map_or(0, |&first| first as u64);
    let message = Message {
        described: Rich::random(&mut fastrand::Rng::with_seed(seed), 3),
        parts: parts.collect(),
        diffs,
        fixed,
    };

    let bytes = to_bytes(&message).unwrap();
    assert_eq!(from_bytes::<Message>(&bytes).unwrap(), message);
    assert_eq!(from_reader::<_, Message>(&bytes[..]).unwrap(), message);
    assert_eq!(serialized_size(&message).unwrap(), bytes.len() as u64);
    assert_eq!(
        to_slice(&message, &mut vec![0xff; bytes.len()]).unwrap(),
        bytes
    );
    assert!(to_slice(&message, &mut vec![0; bytes.len() - 1]).is_err());
    let mut written = Vec::new();
    to_writer(&mut written, &message).unwrap();
    assert_eq!(written, bytes);

    // Under limits that some messages exceed, all that the encoder writes is read.
    let options = Options::untrusted()
        .max_message_bytes(2000)
        .max_decoded_bytes(4000);
    if let Ok(allowed) = options.to_bytes(&message) {
        assert_eq!(options.from_bytes::<Message>(&allowed).unwrap(), message);
    }
});
