//! Generated values: every way to encode must agree, and decode to the value.

#![no_main]

mod common;

use common::{golden, is_one_in, rich::Rich, values::Decimals};
use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};
use libfuzzer_sys::fuzz_target;
use serde::{Deserialize, Serialize};
use serde_elias::*;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Message {
    parts: Vec<(Rich, String, Vec<u8>, bool)>,
    #[serde(with = "diffs")]
    diffs: Vec<i64>,
    #[serde(with = "fixed")]
    fixed: Vec<u32>,
    decimals: Decimals,
    described: Option<Described>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Described(#[serde(with = "described")] Rich);

type Parts = Vec<(u16, String, Vec<u8>, bool)>;

fn generate(input: &[u8]) -> Option<Message> {
    let (parts, numbers, diffs, fixed): (Parts, Vec<_>, Vec<_>, Vec<_>) =
        Arbitrary::arbitrary_take_rest(Unstructured::new(input)).ok()?;
    let random = |seed, depth| Rich::random(&mut fastrand::Rng::with_seed(seed), depth);
    // A large message has strings that outgrow the stream writer's buffer, and an adaptive field,
    // which sets up a model each time that it is written or read.
    let is_large = is_one_in(32, input);
    let (count, depth, repeats) = if is_large { (16, 2, 300) } else { (2, 1, 1) };
    let parts = (parts.into_iter().take(count)).map(|(seed, text, bytes, flag)| {
        let text = text.repeat(if seed % 4 == 0 { repeats } else { 1 });
        (random(seed.into(), depth), text, bytes, flag)
    });
    Some(Message {
        parts: parts.collect(),
        diffs,
        fixed,
        decimals: Decimals::new(&numbers),
        described: is_large.then(|| Described(random(crc32fast::hash(input).into(), 3))),
    })
}

fn fuzz(input: &[u8]) {
    let Some(message) = generate(input) else {
        return;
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
}

// The input is not a message, so the seeds serve only as strings and numbers.
fuzz_target!(init: golden::seed(golden::packed()), |input: &[u8]| fuzz(input));
