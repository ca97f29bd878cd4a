//! Any bytes, as a stream of adaptive messages and as a record file, of either version and after
//! any lesson. Under `Options::untrusted`, no message may take more memory than that promises.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

#[path = "../../tests/common/heap.rs"]
#[allow(dead_code)]
mod heap;

#[allow(dead_code)]
mod lessons;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_elias::Options;
use serde_elias::adaptive::{Decoder, RecordReader, from_bytes, to_bytes};
use serde_json::Value;

/// Decoders in mid-stream, which let far more inputs decode than a new one does.
static WARM: LazyLock<Vec<Decoder>> = LazyLock::new(|| {
    let version_1 = [
        include_str!("../../tests/adaptive/golden/v1/kinds.hex"),
        include_str!("../../tests/adaptive/golden/v1/strings.hex"),
    ];
    let version_2 = [to_bytes(&Rich::samples(3)).unwrap(), lessons::stream()];
    let warm = |stream: Vec<u8>| {
        let (mut decoder, mut rest) = (Decoder::new(), &stream[..]);
        while !rest.is_empty() {
            rest = decoder.take::<IgnoredAny>(rest).unwrap().1;
        }
        decoder
    };
    version_1
        .map(expand)
        .into_iter()
        .chain(version_2)
        .map(warm)
        .collect()
});

/// A golden file is words of hex. A word `count@distance` copies bytes from that far back.
fn expand(file: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for word in file.split_whitespace() {
        if let Some((count, distance)) = word.split_once('@') {
            let [count, distance] = [count, distance].map(|text| text.parse::<usize>().unwrap());
            (0..count).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
        } else {
            let byte = |at| u8::from_str_radix(&word[at..at + 2], 16).unwrap();
            bytes.extend((0..word.len()).step_by(2).map(byte));
        }
    }
    bytes
}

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

/// What reads as a `Value` can be skipped, and written again.
fn assert_consistent(decoder: &Decoder, bytes: &[u8]) {
    let skipped = read_all::<IgnoredAny>(decoder.clone(), bytes);
    for (index, (value, left)) in read_all::<Value>(decoder.clone(), bytes).iter().enumerate() {
        assert_eq!(skipped[index].1, *left);
        assert_eq!(
            &from_bytes::<Value>(&to_bytes(value).unwrap()).unwrap(),
            value
        );
    }
    read_all::<Vec<Rich>>(decoder.clone(), bytes);
}

fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    if let Some(decoder) = WARM.get(usize::from(choice % 6)) {
        return assert_consistent(decoder, bytes);
    }

    let version = 1 + choice % 2;
    let stream = [&[0xe1, 0x1a, version], bytes].concat();
    assert_consistent(&Decoder::new(), &stream);
    assert_bounded::<Value>(&stream);
    assert_bounded::<Request>(&stream);
    assert_bounded::<Vec<Six>>(&stream);
    assert_bounded::<Vec<BTreeSet<Six>>>(&stream);

    let file = [&[0xe1, 0x1b, version], bytes].concat();
    assert!(RecordReader::<_, Value>::new(&file[..]).count() <= bytes.len());
});
