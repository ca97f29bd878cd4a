//! The packed format under `Options::untrusted`.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::BufReader;

use crate::common::heap::measure;
use crate::common::rich::Rich;
use crate::common::{Unsized, kind};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::*;

const UNTRUSTED: Options = Options::untrusted();
/// What its decoded size allows.
const MOST_ELEMENTS: usize = 1 << 16;

/// What each way to decode makes of the message at the start of `bytes`.
fn decodings<T: DeserializeOwned>(options: Options, bytes: &[u8]) -> [Option<ErrorKind>; 4] {
    let failure = |outcome: Result<T>| outcome.err().map(|error| error.kind());
    let mut deserializer = Deserializer::from_bytes_with_options(bytes, options);
    let driven = T::deserialize(&mut deserializer);
    [
        failure(driven.and_then(|value| deserializer.into_rest().map(|_| value))),
        failure(options.take_from_bytes(bytes).map(|(value, _)| value)),
        failure(options.from_reader(bytes)),
        failure(options.messages(BufReader::new(bytes)).next().unwrap()),
    ]
}

/// Every way to encode and to decode `value` fails with `expected`, or with `None` succeeds.
#[track_caller]
fn check<T: Serialize + DeserializeOwned>(options: Options, value: T, expected: Option<ErrorKind>) {
    let failure = |outcome: Result<()>| outcome.err().map(|error| error.kind());
    let mut bytes = to_bytes(&value).unwrap();
    let mut serializer = Serializer::with_options(Vec::new(), options);
    let driven = value.serialize(&mut serializer);
    for outcome in [
        driven.and_then(|()| serializer.finish().map(drop)),
        options.to_bytes(&value).map(drop),
        options.to_slice(&value, &mut bytes.clone()).map(drop),
        options.append_to_vec(&mut vec![0; 100], &value),
        options.to_writer(Vec::new(), &value),
        options.serialized_size(&value).map(drop),
        options.from_bytes::<T>(&bytes).map(drop),
    ] {
        assert_eq!(failure(outcome), expected);
    }
    bytes.extend([0xff; 100]);
    assert_eq!(decodings::<T>(options, &bytes), [expected; 4]);
}

#[test]
fn the_size_limit_is_exact_for_slices_too() {
    for value in Rich::samples(200) {
        let len = serialized_size(&value).unwrap();
        check(UNTRUSTED.max_message_bytes(len), value.clone(), None);
        let short = UNTRUSTED.max_message_bytes(len - 1);
        check(short, value, Some(ErrorKind::SizeLimit));
    }
}

#[test]
fn what_follows_a_message_is_kept_beyond_the_size_limit() {
    let options = UNTRUSTED.max_message_bytes(3);
    let bytes = to_bytes("hi").unwrap().repeat(10);
    assert_eq!(
        options.take_from_bytes(&bytes).unwrap(),
        ("hi", &bytes[3..])
    );
    assert_eq!(
        kind(options.from_bytes::<&str>(&bytes)),
        ErrorKind::TrailingBytes
    );
    assert_eq!(
        kind(options.from_bytes::<&str>(&bytes[..2])),
        ErrorKind::UnexpectedEnd
    );
}

#[test]
fn elements_and_entries_add_up_to_the_decoded_size() {
    let options = UNTRUSTED.max_decoded_bytes(80);
    for (len, expected) in [(10, None), (11, Some(ErrorKind::DecodedSizeLimit))] {
        check(options, vec![true; len], expected);
        check(options, vec![7u8; len], expected);
        check(options, Unsized(vec![(); len]), expected);
        check(options, BTreeMap::from_iter((0..len).zip(0..)), expected);
        check(options, vec![vec![1; 4], vec![2; len - 6]], expected);
        check(options, (vec![1; 4], Unsized(vec![2; len - 4])), expected);
    }
    check(options, ("x".repeat(100), [[1; 10]; 10]), None);
    check(Options::new().max_decoded_bytes(80), vec![true; 11], None);
}

#[test]
fn each_message_of_a_stream_has_the_whole_limit() {
    let stream = to_bytes(&vec![true; 10]).unwrap().repeat(5);
    let incoming = UNTRUSTED
        .max_decoded_bytes(80)
        .messages::<_, Vec<bool>>(&stream[..]);
    assert_eq!(incoming.map(Result::unwrap).count(), 5);
}

#[test]
fn the_densest_messages_stay_within_the_promised_memory() {
    #[derive(Clone, Default, Deserialize, Serialize)]
    struct Sparse([Option<String>; 16]);

    /// Boxes are no elements, so only the message's length bounds them.
    #[derive(Deserialize, Serialize)]
    struct Tree(Sparse, Option<Box<Tree>>, Option<Box<Tree>>);

    fn tree(nodes: usize) -> Option<Box<Tree>> {
        let below = nodes.checked_sub(1)?;
        let (left, right) = (tree(below / 2), tree(below - below / 2));
        Some(Tree(Sparse::default(), left, right).into())
    }

    #[track_caller]
    fn assert_bounded<T: DeserializeOwned>(value: impl Serialize, expected: Option<ErrorKind>) {
        let bytes = to_bytes(&value).unwrap();
        let usage = measure(|| assert_eq!(decodings::<T>(UNTRUSTED, &bytes), [expected; 4]));
        assert!(usage.peak_bytes < 128_000_000, "{usage:?}");
    }

    let too_many = Some(ErrorKind::DecodedSizeLimit);
    assert_bounded::<Vec<String>>(vec![""; MOST_ELEMENTS], None);
    assert_bounded::<Vec<String>>(vec![""; 2_000_000], too_many);
    assert_bounded::<Vec<Sparse>>(Unsized(vec![[false; 16]; MOST_ELEMENTS + 1]), too_many);
    assert_bounded::<Vec<BTreeSet<String>>>(vec![vec!["a"]; MOST_ELEMENTS / 2], None);
    assert_bounded::<Vec<HashSet<String>>>(vec![vec!["a"]; MOST_ELEMENTS / 2], None);
    assert_bounded::<Option<Box<Tree>>>(tree(116_000), None);
    assert_bounded::<Option<Box<Tree>>>(tree(120_000), Some(ErrorKind::SizeLimit));
}
