//! The `described` adapter. Nothing here pins the bytes that the adaptive encoder writes.

use std::collections::BTreeMap;
use std::fmt::Debug;

use crate::common::heap::measure;
use crate::common::{kind, on_small_stack, reread};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;
use serde_elias::*;
use serde_json::{Value, json};

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(
    transparent,
    bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>")
)]
struct Described<T>(#[serde(with = "described")] T);

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Event<T> {
    urgent: bool,
    details: T,
    id: u32,
}

fn event<T>(details: T) -> Event<T> {
    Event {
        urgent: true,
        details,
        id: 7,
    }
}

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(field: T) {
    let stream = adaptive::to_bytes(&field).unwrap();
    let value = event(Described(field));
    let bytes = to_bytes(&value).unwrap();
    assert_eq!(bytes, to_bytes(&event(ByteBuf::from(stream))).unwrap());

    assert_eq!(serialized_size(&value).unwrap(), bytes.len() as u64);
    assert_eq!(to_slice(&value, &mut vec![0; bytes.len()]).unwrap(), bytes);
    let mut written = Vec::new();
    to_writer(&mut written, &value).unwrap();
    assert_eq!(written, bytes);

    assert_eq!(from_bytes(&bytes).ok().as_ref(), Some(&value));
    assert_eq!(from_reader(&bytes[..]).ok().as_ref(), Some(&value));
    assert_eq!(messages(&bytes[..]).next().unwrap().ok(), Some(value));
    for len in 1..bytes.len() {
        let cut = from_bytes::<Event<Described<T>>>(&bytes[..len]);
        assert_eq!(kind(cut), ErrorKind::UnexpectedEnd);
    }
}

#[test]
fn the_field_is_an_adaptive_stream_and_holds_what_packed_refuses() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
        Nested { inner: Described<Value> },
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(tag = "type")]
    enum Tagged {
        Open {
            #[serde(default, skip_serializing_if = "Option::is_none")]
            note: Option<String>,
            #[serde(flatten)]
            rest: BTreeMap<String, u8>,
        },
    }

    check(json!({ "tags": ["new", 2, null], "price": 1.5 }));
    check(vec![
        Untagged::Number(1),
        Untagged::Nested {
            inner: Described(json!([])),
        },
    ]);
    check(Tagged::Open {
        note: None,
        rest: [("a".into(), 1)].into(),
    });
    check(Described(Some(None::<u8>)));
    check(());
}

#[test]
fn other_formats_are_left_as_they_are() {
    let plain = event(vec![Some(1), None]);
    let adapted = event(Described(plain.details.clone()));

    macro_rules! unchanged {
        ($encode:path, $decode:path) => {
            let bytes = $encode(&plain).unwrap();
            assert_eq!($encode(&adapted).unwrap(), bytes);
            assert_eq!($decode(&bytes).ok().as_ref(), Some(&adapted));
        };
    }
    unchanged!(serde_json::to_vec, serde_json::from_slice);
    unchanged!(adaptive::to_bytes, adaptive::from_bytes);
    unchanged!(rmp_serde::to_vec, rmp_serde::from_slice);
    unchanged!(postcard::to_stdvec, postcard::from_bytes);
    unchanged!(bincode1::serialize, bincode1::deserialize);
}

#[test]
fn an_error_inside_has_its_kind_and_the_whole_path_and_offset() {
    let value = ("some text first", event(Described(event(vec![1, 300]))));
    let error = reread::<(String, Event<Described<Event<Vec<u8>>>>)>(&value).unwrap_err();
    let alone = adaptive::to_bytes(&value.1.details.0).unwrap();
    let inner = adaptive::from_bytes::<Event<Vec<u8>>>(&alone).unwrap_err();
    assert_eq!(error.kind(), inner.kind());
    assert_eq!(error.path(), Some("[1].details.details[1]"));
    let bytes = to_bytes(&value).unwrap();
    let start = bytes.windows(alone.len()).position(|run| run == alone);
    assert_eq!(
        error.offset(),
        Some(start.unwrap() as u64 + inner.offset().unwrap())
    );

    let cells = event(Described(event(std::cell::RefCell::new(1))));
    let _held = cells.details.0.details.borrow_mut();
    assert_eq!(
        to_bytes(&cells).unwrap_err().path(),
        Some("details.details")
    );
}

#[test]
fn a_field_that_is_not_exactly_one_stream_is_refused() {
    let read = |stream: Vec<u8>| kind(reread::<Described<Value>>(&ByteBuf::from(stream)));
    let stream = adaptive::to_bytes("text").unwrap();
    assert_eq!(read([&stream[..], &[1]].concat()), ErrorKind::TrailingBytes);
    assert_eq!(read(b"text".to_vec()), ErrorKind::InvalidHeader);
    assert_eq!(read(Vec::new()), ErrorKind::UnexpectedEnd);
}

#[test]
fn the_field_gets_only_the_depth_that_is_left() {
    type Nested = Vec<Vec<Described<Vec<Vec<bool>>>>>;
    let value: Nested = vec![vec![Described(vec![vec![true]])]];
    let bytes = to_bytes(&value).unwrap();
    for depth in 0..8 {
        let options = Options::new().max_depth(depth);
        let expected = (depth < 5).then_some(ErrorKind::DepthLimit);
        assert_eq!(options.to_bytes(&value).err().map(|e| e.kind()), expected);
        let decoded = options.from_bytes::<Nested>(&bytes);
        assert_eq!(decoded.err().map(|e| e.kind()), expected);
    }
}

#[test]
fn nesting_the_adapter_does_not_renew_the_depth() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Doll {
        inner: Described<Option<Box<Doll>>>,
    }

    let doll = |inner| Doll {
        inner: Described(inner),
    };
    let nest = move |count| (0..count).fold(doll(None), |inner, _| doll(Some(inner.into())));
    let roomy = std::thread::Builder::new().stack_size(256 << 20);
    let unlimited = move || Options::new().max_depth(usize::MAX).to_bytes(&nest(3000));
    let bytes = roomy.spawn(unlimited).unwrap().join().unwrap().unwrap();
    on_small_stack(move || {
        assert_eq!(kind(from_bytes::<Doll>(&bytes)), ErrorKind::DepthLimit);
        let deep = Box::leak(Box::new(nest(100_000)));
        assert_eq!(kind(to_bytes(deep)), ErrorKind::DepthLimit);
        reread::<Doll>(&nest(100)).unwrap();
    });
}

#[test]
fn all_fields_of_a_message_share_one_decoded_size() {
    type Fields = Vec<Described<String>>;
    let options = Options::new().max_decoded_bytes(10_500);
    let fields = |count| vec![Described("x".repeat(1000)); count];

    let stream = options.to_bytes(&fields(10)).unwrap().repeat(3);
    let incoming = options.messages::<_, Fields>(&stream[..]);
    assert_eq!(incoming.map(Result::unwrap).count(), 3);

    let bytes = to_bytes(&fields(11)).unwrap();
    for error in [
        options.to_bytes(&fields(11)).unwrap_err(),
        options.serialized_size(&fields(11)).unwrap_err(),
        options.from_bytes::<Fields>(&bytes).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::DecodedSizeLimit);
        assert_eq!(error.path(), Some("[10]"));
    }
}

#[test]
fn a_field_whose_error_is_ignored_still_counts() {
    #[derive(Debug, PartialEq)]
    struct Lenient(Option<bool>);

    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(described::deserialize(deserializer).ok()))
        }
    }

    let text = Described("x".repeat(1000));
    assert_eq!(
        reread(&(&text, Described(true))).ok(),
        Some((Lenient(None), Lenient(Some(true))))
    );
    let bytes = to_bytes(&vec![&text; 11]).unwrap();
    let options = Options::new().max_decoded_bytes(10_500);
    assert_eq!(
        kind(options.from_bytes::<Vec<Lenient>>(&bytes)),
        ErrorKind::DecodedSizeLimit
    );
}

#[test]
fn many_fields_or_dense_ones_stay_within_the_untrusted_limits() {
    for (field, count) in [
        (json!(null), 40_000),
        (json!(vec![json!({"a": []}); 5000]), 100),
    ] {
        let bytes = to_bytes(&vec![Described(&field); count]).unwrap();
        let decode = || Options::untrusted().from_bytes::<Vec<Described<Value>>>(&bytes);
        let usage = measure(|| assert_eq!(kind(decode()), ErrorKind::DecodedSizeLimit));
        assert!(usage.peak_bytes < 128_000_000, "{usage:?}");
    }
}

#[test]
fn explain_gives_the_field_one_row() {
    let field = Described(json!({ "a": [1, 2, 3] }));
    let report = explain(&event(&field)).unwrap();
    let rows: Vec<_> = report.rows().iter().map(|row| &row.path[..]).collect();
    assert_eq!(rows, ["urgent", "details", "id"]);
    assert_eq!(report.rows()[1].bits, serialized_bits(&field).unwrap());
    assert_eq!(report.rows()[1].hint, None);
}

#[test]
fn a_field_that_a_wrapper_has_replaced_is_refused() {
    #[derive(Serialize)]
    #[serde(rename = "serde_elias::described")]
    struct Replaced(u8);

    let error = to_bytes(&Replaced(1)).unwrap_err();
    assert!(error.to_string().contains("wrapped serializer"), "{error}");
}
