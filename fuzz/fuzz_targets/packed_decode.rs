//! Any bytes, as a rich recursive type: slices and streams must agree.
//!
//! Under `Options::untrusted`, the types that take most memory for a bit must stay within 128 MB.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

#[path = "../../tests/common/heap.rs"]
#[allow(dead_code)]
mod heap;

use std::collections::{BTreeSet, HashMap};
use std::io::BufReader;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde::{Deserialize, de::DeserializeOwned};
use serde_elias::{Options, from_bytes, from_reader, messages, take_from_bytes, to_bytes};

#[derive(Deserialize, PartialEq)]
struct Sparse([Option<String>; 16]);

#[derive(Deserialize, PartialEq)]
struct Described(#[serde(with = "serde_elias::described")] serde_json::Value);

fn check_untrusted<T: DeserializeOwned + PartialEq>(bytes: &[u8]) {
    let options = Options::untrusted();
    let (mut from_slice, mut from_stream) = (None::<T>, None::<T>);
    for usage in [
        heap::measure(|| from_slice = options.take_from_bytes(bytes).ok().map(|(value, _)| value)),
        heap::measure(|| from_stream = options.from_reader(bytes).ok()),
    ] {
        assert!(usage.peak_bytes < 128_000_000, "{usage:?}");
    }
    assert!(from_slice == from_stream);
}

/// Makes `body` a described field with a valid length and header, which chance seldom would.
fn as_described(version: u8, body: &[u8]) -> Vec<u8> {
    let mut stream = serde_elias::adaptive::to_bytes(&()).unwrap();
    stream.truncate(3);
    stream[2] = 1 + version % stream[2];
    stream.extend(body);
    to_bytes(&[stream.clone(), stream][..]).unwrap()
}

fuzz_target!(|bytes: &[u8]| {
    let from_slice = take_from_bytes::<Rich>(bytes).ok();

    let mut rest = bytes;
    let exact = from_reader::<_, Rich>(&mut rest).ok();
    assert_eq!(exact.map(|value| (value, rest)), from_slice);

    let reader = BufReader::with_capacity(1 + bytes.len() % 23, bytes);
    let buffered = messages::<_, Rich>(reader).next().and_then(Result::ok);
    assert_eq!(buffered, from_slice.map(|(value, _)| value));

    if let Some(value) = buffered {
        assert_eq!(
            from_bytes::<Rich>(&to_bytes(&value).unwrap()).unwrap(),
            value
        );
    }
    match bytes {
        [0, rest @ ..] => check_untrusted::<Vec<Sparse>>(rest),
        [1, rest @ ..] => check_untrusted::<Vec<BTreeSet<String>>>(rest),
        [2, rest @ ..] => check_untrusted::<Vec<HashMap<String, Vec<()>>>>(rest),
        [3, rest @ ..] => check_untrusted::<Vec<(bool, Described)>>(rest),
        [version, rest @ ..] => check_untrusted::<Vec<Described>>(&as_described(*version, rest)),
        [] => {}
    }
    // The shortcut for ASCII must never let anything else pass for text.
    if let Ok((text, _)) = take_from_bytes::<&str>(bytes) {
        assert!(std::str::from_utf8(text.as_bytes()).is_ok());
    }
});
