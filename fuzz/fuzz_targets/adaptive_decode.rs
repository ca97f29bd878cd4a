//! Any bytes, as a stream of adaptive messages and as a record file. Under
//! `Options::untrusted`, no message may take more memory than that promises.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

#[path = "../../tests/common/heap.rs"]
#[allow(dead_code)]
mod heap;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_elias::Options;
use serde_elias::adaptive::{Decoder, RecordReader, from_bytes, to_bytes};
use serde_json::Value;

static LESSON: LazyLock<Vec<u8>> = LazyLock::new(|| to_bytes(&Rich::samples(3)).unwrap());

/// The messages before the first error, each with the count of bytes after it.
fn read_all<T: DeserializeOwned>(mut decoder: Decoder, mut rest: &[u8]) -> Vec<(T, usize)> {
    let next = || {
        let message;
        (message, rest) = decoder.take(rest).ok()?;
        Some((message, rest.len()))
    };
    std::iter::from_fn(next).collect()
}

/// An empty map is enough for one.
#[derive(Deserialize, Eq, Ord, PartialEq, PartialOrd)]
struct Six {
    a: Option<String>,
    b: Option<String>,
    c: Option<String>,
    d: Option<String>,
    e: Option<String>,
    f: Option<String>,
}

/// Serde buffers all of its fields, with a box for each `Some`.
#[derive(Deserialize)]
#[serde(tag = "type")]
enum Request {
    Ping,
}

/// Zeros after the message let it claim any weight that the limits allow.
fn assert_bounded<T: DeserializeOwned>(stream: &[u8]) {
    let padded = [stream, &[0; 1024]].concat();
    let usage = heap::measure(|| Decoder::with_options(Options::untrusted()).take::<T>(&padded));
    assert!(usage.peak_bytes < 128_000_000, "{usage:?}");
}

fuzz_target!(|bytes: &[u8]| {
    let stream = [&[0xe1, 0x1a, 1], bytes].concat();
    let skipped = read_all::<IgnoredAny>(Decoder::new(), &stream);
    for (index, (value, left)) in read_all::<Value>(Decoder::new(), &stream)
        .iter()
        .enumerate()
    {
        assert_eq!(skipped[index].1, *left);
        assert_eq!(
            &from_bytes::<Value>(&to_bytes(value).unwrap()).unwrap(),
            value
        );
    }

    assert_bounded::<Value>(&stream);
    assert_bounded::<Request>(&stream);
    assert_bounded::<Vec<Six>>(&stream);
    assert_bounded::<Vec<BTreeSet<Six>>>(&stream);

    // A model that knows the type lets far more inputs decode as it.
    let mut decoder = Decoder::new();
    decoder.decode::<IgnoredAny>(&LESSON).unwrap();
    read_all::<Vec<Rich>>(decoder, bytes);

    let file = [&[0xe1, 0x1b, 1], bytes].concat();
    assert!(RecordReader::<_, Value>::new(&file[..]).count() <= bytes.len());
});
