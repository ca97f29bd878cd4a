//! Any bytes as adaptive messages of either version, to a new decoder or one in mid-stream.

#![no_main]

mod common;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use common::{QUICK, assert_within_128_mb, golden, is_one_in, rich::Rich, values};
use libfuzzer_sys::fuzz_target;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_elias::Options;
use serde_elias::adaptive::{Decoder, to_bytes};
use serde_json::Value;

/// Decoders near the end of a stream, each with the bytes that it has still to read. They let a
/// short input reach what takes a new decoder a long one.
static WARM: LazyLock<Vec<(Decoder, Vec<u8>)>> = LazyLock::new(|| {
    let own = [to_bytes(&Rich::samples(3)).unwrap(), values::stream()];
    let streams = golden::adaptive(golden::MESSAGES).into_iter().chain(own);
    streams.filter_map(|stream| warm_up(&stream)).collect()
});

/// Reads all but the last few messages, unless one is too large for [`QUICK`].
fn warm_up(mut rest: &[u8]) -> Option<(Decoder, Vec<u8>)> {
    let mut decoder = Decoder::with_options(QUICK);
    while rest.len() > 100 {
        rest = decoder.take::<IgnoredAny>(rest).ok()?.1;
    }
    Some((decoder, rest.to_vec()))
}

fn seed() {
    let whole = golden::adaptive(golden::MESSAGES);
    let whole = (whole.iter()).map(|stream| golden::with_choice(WARM.len(), stream));
    let tails = (WARM.iter().enumerate()).map(|(at, (_, rest))| golden::with_choice(at, rest));
    golden::seed(whole.chain(tails));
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

/// Takes much memory for little input, since it reads from an empty map.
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

/// Zeros after the message let it claim any decoded size that the limits allow.
fn assert_bounded<T: DeserializeOwned>(stream: &[u8]) {
    let padded = [stream, &[0; 1024]].concat();
    assert_within_128_mb(|| Decoder::with_options(Options::untrusted()).take::<T>(&padded));
}

/// What reads as a `Value` can be skipped, and takes the same bytes then.
fn assert_skips_alike(decoder: Decoder, bytes: &[u8]) {
    let values = read_all::<Value>(decoder.clone(), bytes);
    let skipped = read_all::<IgnoredAny>(decoder, bytes);
    for (index, (_, left)) in values.iter().enumerate() {
        assert_eq!(skipped[index].1, *left);
    }
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let warm = WARM.get(usize::from(choice & 0x7f) % (WARM.len() + 1));
    let decoder = warm.map_or(Decoder::with_options(QUICK), |warm| warm.0.clone());
    if choice & 0x80 == 0 {
        assert_skips_alike(decoder, bytes);
    } else {
        read_all::<Rich>(decoder, bytes);
    }

    if warm.is_none() && is_one_in(128, input) {
        assert_skips_alike(Decoder::new(), bytes);
        assert_bounded::<Value>(bytes);
        assert_bounded::<Request>(bytes);
        assert_bounded::<Vec<Six>>(bytes);
        assert_bounded::<Vec<BTreeSet<Six>>>(bytes);
    }
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
