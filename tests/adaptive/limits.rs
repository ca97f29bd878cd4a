//! What counts against the decoded size, and what `Options::untrusted` holds a message to.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::common::{heap::measure, kind};
use serde::de::{DeserializeOwned, Deserializer, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;
use serde_elias::adaptive::{Decoder, Encoder, from_bytes, to_bytes};
use serde_elias::codec::{BitWriter, Code};
use serde_elias::{ErrorKind, Options, Result};
use serde_json::{Value, json, value::RawValue};

const SMALL: Options = Options::new().max_decoded_bytes(1 << 20);
const UNTRUSTED: Options = Options::untrusted();

fn reread<T: DeserializeOwned>(options: Options, value: &impl Serialize) -> Result<()> {
    let bytes = to_bytes(value).unwrap();
    Decoder::with_options(options).decode::<T>(&bytes).map(drop)
}

/// A null inside this many `Some`s.
#[derive(Clone)]
struct Somes(u32);

impl Serialize for Somes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            0 => serializer.serialize_none(),
            somes => serializer.serialize_some(&Self(somes - 1)),
        }
    }
}

/// Serde buffers all of its fields, with a box for each `Some`.
#[derive(Debug, Deserialize)]
#[serde(tag = "type")]
enum Request {
    Ping,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Ping<T> {
    extra: T,
}

#[test]
fn each_some_around_a_null_counts() {
    let ping = Ping {
        extra: vec![Somes(1016); 300],
    };
    let bytes = to_bytes(&ping).unwrap();
    let usage = measure(|| {
        let outcome = Decoder::with_options(SMALL).decode::<Request>(&bytes);
        assert_eq!(kind(outcome), ErrorKind::DecodedSizeLimit);
    });
    assert!(usage.peak_bytes < 8 << 20, "{usage:?}");
    assert_eq!(
        kind(Encoder::with_options(SMALL).encode(&ping)),
        ErrorKind::DecodedSizeLimit
    );
    assert!(from_bytes::<Request>(&bytes).is_ok());
}

#[test]
fn both_ends_draw_the_line_at_the_same_size() {
    // Three values, three `Some`s and five letters, on either side of the `Some`s.
    for value in [&(Somes(3), "fives") as &dyn Sample, &("fives", Somes(3))] {
        let options = |limit| Options::new().max_decoded_bytes(limit);
        let bytes = value.encode(options(53)).unwrap();
        let decode = |limit| Decoder::with_options(options(limit)).decode::<Value>(&bytes);
        assert!(decode(53).is_ok());
        assert_eq!(kind(decode(52)), ErrorKind::DecodedSizeLimit);
        assert_eq!(kind(value.encode(options(52))), ErrorKind::DecodedSizeLimit);
    }
}

trait Sample {
    fn encode(&self, options: Options) -> Result<Vec<u8>>;
}

impl<T: Serialize> Sample for T {
    fn encode(&self, options: Options) -> Result<Vec<u8>> {
        Encoder::with_options(options).encode(self)
    }
}

#[test]
fn a_byte_counts_as_a_value_unless_it_stays_a_byte() {
    let bytes = vec![0u8; 200_000];
    assert!(reread::<Vec<u8>>(SMALL, &bytes).is_ok());
    assert!(reread::<ByteBuf>(SMALL, &bytes).is_ok());
    assert!(reread::<IgnoredAny>(SMALL, &bytes).is_ok());
    assert_eq!(
        kind(reread::<Value>(SMALL, &bytes)),
        ErrorKind::DecodedSizeLimit
    );
    assert_eq!(
        kind(reread::<Vec<u64>>(SMALL, &bytes)),
        ErrorKind::DecodedSizeLimit
    );
    assert!(reread::<Value>(Options::new(), &bytes).is_ok());
}

#[test]
fn a_key_that_is_spelled_counts_as_its_text() {
    let map: BTreeMap<_, _> = (0..30_000).map(|n| (u128::MAX - n, ())).collect();
    assert!(reread::<BTreeMap<u128, ()>>(SMALL, &map).is_ok());
    assert_eq!(
        kind(reread::<Value>(SMALL, &map)),
        ErrorKind::DecodedSizeLimit
    );
}

#[test]
fn a_type_cannot_ignore_a_limit() {
    struct Shrug;

    impl<'de> Deserialize<'de> for Shrug {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            drop(Value::deserialize(deserializer));
            Ok(Self)
        }
    }

    let tiny = Options::new().max_decoded_bytes(100);
    assert_eq!(
        kind(reread::<Shrug>(tiny, &"x".repeat(200))),
        ErrorKind::DecodedSizeLimit
    );
    assert_eq!(
        kind(reread::<Vec<Shrug>>(tiny, &[Somes(50)])),
        ErrorKind::DecodedSizeLimit
    );
}

#[test]
fn only_untrusted_options_limit_the_length_of_a_slice() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = ByteBuf::from(Vec::from_iter((0..300).map(|_| rng.u8(..))));
    let bytes = to_bytes(&noise).unwrap();
    let followed = [&bytes[..], &[0; 50]].concat();
    let take = |options| Decoder::with_options(options).take::<ByteBuf>(&followed);
    let [exact, short] = [0, 1].map(|less| UNTRUSTED.max_message_bytes(bytes.len() as u64 - less));

    assert_eq!(take(exact).unwrap(), (noise.clone(), &[0; 50][..]));
    assert_eq!(kind(take(short)), ErrorKind::SizeLimit);
    assert!(take(Options::new().max_message_bytes(1)).is_ok());
    assert_eq!(noise.encode(exact).unwrap(), bytes);
    let mut buffer = vec![9];
    let outcome = Encoder::with_options(short).append_to_vec(&mut buffer, &noise);
    assert_eq!((kind(outcome), buffer), (ErrorKind::SizeLimit, vec![9]));
}

/// The longest list of `element` that the preset allows stays within the promised memory, and one
/// that is far longer is refused within it.
#[track_caller]
fn assert_bounded<T: DeserializeOwned>(element: impl Serialize, size: usize) {
    let fitting = (512 << 10) / size - 8;
    for (len, fits) in [(fitting, true), (4 * fitting, false)] {
        let bytes = to_bytes(&vec![&element; len]).unwrap();
        let usage = measure(|| {
            let outcome = Decoder::with_options(UNTRUSTED).decode::<Vec<T>>(&bytes);
            let refusal = outcome.err().map(|error| error.kind());
            assert_eq!(refusal, (!fits).then_some(ErrorKind::DecodedSizeLimit));
        });
        assert!(usage.peak_bytes < 100_000_000, "{usage:?}");
    }
}

#[test]
fn untrusted_messages_take_bounded_memory() {
    #[derive(Deserialize, Eq, Ord, PartialEq, PartialOrd)]
    struct Six {
        a: Option<String>,
        b: Option<String>,
        c: Option<String>,
        d: Option<String>,
        e: Option<String>,
        f: Option<String>,
    }

    let nested = (0..100).fold(json!(null), |inner, _| json!({ "": inner }));
    assert_bounded::<Six>(json!({}), 8);
    assert_bounded::<BTreeSet<Six>>([json!({})], 16);
    assert_bounded::<HashSet<String>>([""], 16);
    assert_bounded::<String>("x".repeat(4000), 4008);
    assert_bounded::<Value>(&nested, 808);
    assert_bounded::<Value>([0u8; 32], 264);
    // `Value` parses the text of a `RawValue`.
    assert_bounded::<Value>(RawValue::from_string(nested.to_string()).unwrap(), 550);
}

/// A string of `len` bytes: an `a`, and then a match from 1 to 4 bytes back. Zeros pad it to `size`.
fn literal_and_match(len: u64, distance: u32, size: usize) -> Result<Vec<u8>> {
    let mut message = BitWriter::new(vec![0xe1, 0x1a, 2]);
    let number = Code::DeltaPlusOne;
    message.write(number, 1)?; // The kind is a miss.
    message.write(number, 4)?; // No template, prefix or suffix, but a length.
    message.write_bits(0b01, 2)?; // The kind is Text.
    message.write(number, 2)?; // The literals are not raw, but there are matches,
    message.write_bits(0, 4)?;
    message.write(number, len - 5)?;
    message.write(number, 1)?; // a count of literals,
    message.write(number, 1)?; // and a distance.
    message.write_bits(0b01, 2)?; // There is one literal.
    message.write_bits(0b0010, 4)?; // It is an `a`.
    message.write(number, 0)?; // The match takes all that is left.
    message.write_bits(1, distance)?;
    let mut bytes = message.finish()?;
    bytes.resize(size.max(bytes.len()), 0);
    Ok(bytes)
}

#[test]
fn a_match_cannot_reach_outside_the_store() {
    let read = |distance| from_bytes::<String>(&literal_and_match(9, distance, 0).unwrap());
    assert_eq!(read(1).unwrap(), "aaaaaaaaa");
    assert!(read(2).unwrap_err().to_string().contains("outside"));
}

#[test]
fn a_match_counts_before_it_is_made() {
    let [short, padded] = [0, 20_000].map(|size| literal_and_match(16 << 20, 1, size).unwrap());
    let read = |options, bytes| Decoder::with_options(options).take::<String>(bytes);
    assert_eq!(read(Options::new(), &padded).unwrap().0.len(), 16 << 20);
    let usage = measure(|| {
        assert_eq!(kind(read(Options::new(), &short)), ErrorKind::WorkLimit);
        assert_eq!(kind(read(UNTRUSTED, &padded)), ErrorKind::DecodedSizeLimit);
    });
    assert!(usage.peak_bytes < 16 << 10, "{usage:?}");
}

#[test]
fn a_message_that_fills_the_slots_takes_bounded_memory() {
    let bytes = to_bytes(&[&[[[""; 16]; 16]; 16]; 14]).unwrap();
    let usage = measure(|| {
        Decoder::with_options(UNTRUSTED)
            .decode::<Value>(&bytes)
            .unwrap()
    });
    assert!(usage.peak_bytes < 40_000_000, "{usage:?}");
}
