//! Any bytes, as a rich recursive type and through the adapters: slices and streams must agree.
//!
//! Under `Options::untrusted`, the types that take most memory for a bit must stay within 128 MB.

#![no_main]

mod common;

use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;
use std::io::BufReader;

use common::{assert_within_128_mb, golden, is_one_in, rich::Rich, values::Decimals};
use libfuzzer_sys::fuzz_target;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{Options, from_bytes, from_reader, messages, take_from_bytes, to_bytes};

#[derive(Deserialize, PartialEq)]
struct Sparse([Option<String>; 16]);

#[derive(Deserialize, PartialEq)]
struct Described(#[serde(with = "serde_elias::described")] serde_json::Value);

fn check_untrusted<T: DeserializeOwned + PartialEq>(bytes: &[u8]) {
    let options = Options::untrusted();
    let (mut from_slice, mut from_stream) = (None::<T>, None::<T>);
    assert_within_128_mb(|| from_slice = options.take_from_bytes(bytes).ok().map(|(it, _)| it));
    assert_within_128_mb(|| from_stream = options.from_reader(bytes).ok());
    assert!(from_slice == from_stream);
}

/// Makes `stream` two described fields with a valid length, which chance seldom would.
fn as_described(stream: &[u8]) -> Vec<u8> {
    to_bytes(&[stream, stream][..]).unwrap()
}

fn check_agreement<T: Serialize + DeserializeOwned + PartialEq + Debug>(bytes: &[u8]) {
    let from_slice = take_from_bytes::<T>(bytes).ok();

    let mut rest = bytes;
    let exact = from_reader::<_, T>(&mut rest).ok();
    assert_eq!(exact.map(|value| (value, rest)), from_slice);

    let reader = BufReader::with_capacity(1 + bytes.len() % 23, bytes);
    let buffered = messages::<_, T>(reader).next().and_then(Result::ok);
    assert_eq!(buffered, from_slice.map(|(value, _)| value));

    if let Some(value) = buffered {
        assert_eq!(from_bytes::<T>(&to_bytes(&value).unwrap()).unwrap(), value);
    }
}

fn seed() {
    let packed = golden::packed().enumerate();
    let packed = packed.map(|(choice, bytes)| golden::with_choice(choice % 6, &bytes));
    let streams = golden::adaptive(golden::MESSAGES);
    let described = streams.iter().map(|stream| golden::with_choice(7, stream));
    let rich =
        (Rich::samples(30).into_iter()).map(|it| golden::with_choice(0, &to_bytes(&it).unwrap()));
    golden::seed(packed.chain(described).chain(rich));
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    match choice % 8 {
        0 => check_agreement::<Rich>(bytes),
        1 => check_agreement::<Decimals>(bytes),
        // The shortcut for ASCII must never let anything else pass for text.
        2 => {
            if let Ok((text, _)) = take_from_bytes::<&str>(bytes) {
                assert!(std::str::from_utf8(text.as_bytes()).is_ok());
            }
        }
        3 => check_untrusted::<Vec<Sparse>>(bytes),
        4 => check_untrusted::<Vec<BTreeSet<String>>>(bytes),
        5 if is_one_in(8, input) => check_untrusted::<Vec<HashMap<String, Vec<()>>>>(bytes),
        6 => check_untrusted::<Vec<(bool, Described)>>(bytes),
        7 if is_one_in(32, input) => check_untrusted::<Vec<Described>>(&as_described(bytes)),
        _ => {}
    }
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
