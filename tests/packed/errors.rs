//! What the packed format refuses, and what its errors say.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU32;

use crate::common::{Miscounted, Unsized, bits, kind, reread};
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use serde_elias::{Error, ErrorKind, from_bytes, to_bytes};

#[test]
fn the_error_is_one_pointer_wide_and_crosses_threads() {
    fn size<T: std::error::Error + Send + Sync + 'static>() -> usize {
        size_of::<Result<(), T>>()
    }
    assert_eq!(size::<Error>(), size_of::<usize>());
}

#[test]
fn a_skipped_field_is_named_with_its_attribute() {
    #[derive(Serialize)]
    struct User {
        #[serde(skip_serializing_if = "Option::is_none")]
        email: Option<String>,
    }

    let error = to_bytes(&vec![User { email: None }]).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::SkippedField, Some("[0].email"))
    );
    assert!(error.to_string().contains("skip_serializing_if"));
    assert!(error.to_string().contains("serde_elias::adaptive"));
}

#[test]
fn flatten_is_named() {
    #[derive(Serialize)]
    struct Outer {
        #[serde(flatten)]
        extra: BTreeMap<String, u8>,
    }

    let error = to_bytes(&Outer {
        extra: BTreeMap::new(),
    })
    .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownMapLength);
    assert!(error.to_string().contains("flatten"));
    assert!(error.to_string().contains("serde_elias::adaptive"));
}

#[test]
fn types_that_need_a_self_describing_format_get_the_likely_causes() {
    #[derive(Debug, Deserialize, Serialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Point { x: u8 },
    }

    #[derive(Debug, Deserialize, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }

    #[derive(Debug, Deserialize, Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Number(u8),
    }

    for error in [
        reread::<Adjacent>(&Adjacent::Number(1)).unwrap_err(),
        reread::<Tagged>(&Tagged::Point { x: 1 }).unwrap_err(),
        reread::<Untagged>(&Untagged::Number(1)).unwrap_err(),
        reread::<serde_json::Value>(&serde_json::json!([1])).unwrap_err(),
        reread::<serde::de::IgnoredAny>(&1).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::NotSelfDescribing);
        for cause in [
            "untagged",
            "tag =",
            "flatten",
            "serde_json::Value",
            "adaptive",
        ] {
            assert!(error.to_string().contains(cause));
        }
    }
}

#[test]
fn a_declared_length_must_match() {
    for (declared, yielded) in [(32, 5), (1, 2), (0, 1)] {
        assert_eq!(
            kind(to_bytes(&Miscounted { declared, yielded })),
            ErrorKind::LengthMismatch
        );
    }
}

#[test]
fn a_failed_append_leaves_the_buffer_as_it_was() {
    let mut buffer = vec![1, 2, 3];
    let broken = (
        "text",
        Miscounted {
            declared: 2,
            yielded: 500,
        },
    );
    assert!(serde_elias::append_to_vec(&mut buffer, &broken).is_err());
    assert_eq!(buffer, [1, 2, 3]);

    struct Panics;

    impl Serialize for Panics {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            std::panic::resume_unwind(Box::new(()))
        }
    }

    let append = || serde_elias::append_to_vec(&mut buffer, &("text", Panics));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(append)).is_err());
    assert_eq!(buffer, [1, 2, 3]);
}

#[test]
fn malformed_messages_are_refused() {
    use ErrorKind::*;
    let index = |n: u64| {
        serde_elias::codec::encode_list(serde_elias::codec::Code::DeltaPlusOne, &[n]).unwrap()
    };

    assert_eq!(kind(from_bytes::<u8>(&[])), UnexpectedEnd);
    assert_eq!(kind(from_bytes::<u8>(&[0x80, 0])), TrailingBytes);
    assert_eq!(kind(from_bytes::<()>(&[0])), TrailingBytes);
    assert_eq!(kind(from_bytes::<u8>(&[0x81])), NonZeroPadding);
    assert_eq!(
        kind(from_bytes::<&str>(&[0x69, b'h', b'i'])),
        NonZeroPadding
    );
    assert_eq!(kind(from_bytes::<u64>(&[0; 30])), CodewordTooLong);
    assert_eq!(kind(from_bytes::<&str>(&[0x68, 0xc3, 0x28])), InvalidUtf8);
    for scalar in [0xd800, 0x11_0000, 1 << 40] {
        assert_eq!(kind(from_bytes::<char>(&index(scalar))), InvalidChar);
    }
    for variant in [2, 1 << 40] {
        assert_eq!(
            kind(from_bytes::<Result<(), ()>>(&index(variant))),
            InvalidVariant
        );
    }
    assert_eq!(kind(reread::<String>(&-1)), InvalidLength);
    assert_eq!(kind(reread::<BTreeMap<u8, u8>>(&-1)), InvalidLength);
    assert_eq!(kind(reread::<Vec<u8>>(&-2)), InvalidLength);
    assert_eq!(kind(reread::<Vec<u8>>(&u128::MAX)), InvalidLength);
    assert_eq!(
        kind(from_bytes::<Vec<bool>>(&bits("0100 11 11"))),
        UnexpectedEnd
    );
}

#[test]
fn a_byte_that_is_not_utf8_is_found_at_any_place() {
    for len in 1..80 {
        for at in 0..len {
            let mut text = vec![b'a'; len];
            text[at] = 0x80;
            assert_eq!(kind(reread::<String>(&text)), ErrorKind::InvalidUtf8);
        }
    }
}

#[test]
fn elements_left_unread_are_refused() {
    #[derive(Debug)]
    struct FirstOnly;

    impl<'de> Visitor<'de> for FirstOnly {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a sequence")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
            seq.next_element::<u32>().map(|_| self)
        }
    }

    impl<'de> Deserialize<'de> for FirstOnly {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(Self)
        }
    }

    reread::<FirstOnly>(&vec![1]).unwrap();
    reread::<FirstOnly>(&Unsized(vec![1])).unwrap();
    assert_eq!(
        kind(reread::<FirstOnly>(&vec![1, 2])),
        ErrorKind::UnreadElements
    );
    assert_eq!(
        kind(reread::<FirstOnly>(&Unsized(vec![1, 2]))),
        ErrorKind::UnreadElements
    );
}

#[derive(Debug, Deserialize, Serialize)]
struct Book<T> {
    orders: Vec<Order<T>>,
}

#[derive(Debug, Deserialize, Serialize)]
struct Order<T> {
    note: String,
    price: T,
}

fn book<T>(prices: [T; 4]) -> Book<T> {
    let order = |price| Order {
        note: "n".into(),
        price,
    };
    Book {
        orders: prices.map(order).into(),
    }
}

#[test]
fn a_bad_value_has_its_cause_path_and_offset() {
    let error = reread::<Book<u8>>(&book([1, 2, 3, 300])).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::OutOfRange, Some(11))
    );
    assert_eq!(
        error.to_string(),
        "300 is out of range for u8, in `orders[3].price`, at byte 11"
    );
}

#[test]
fn custom_messages_are_kept_in_both_directions() {
    let error = reread::<Book<NonZeroU32>>(&book([1, 0, 3, 4])).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Custom, Some("orders[1].price"))
    );
    assert!(error.to_string().contains("expected a nonzero u32"));

    let cells = book([0; 4].map(std::cell::RefCell::new));
    let _held = cells.orders[2].price.borrow_mut();
    let error = to_bytes(&cells).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Custom, Some("orders[2].price"))
    );
    assert!(error.to_string().contains("already mutably borrowed"));
    assert!(error.offset().is_some());
}

#[test]
fn paths_name_variants_tuples_and_map_entries() {
    type Nested<T> = BTreeMap<u8, Result<(bool, T), ()>>;
    let value: Nested<u32> = [(1, Err(())), (2, Ok((true, 999)))].into();
    let error = reread::<Nested<i8>>(&value).unwrap_err();
    assert_eq!(error.path(), Some("[1].value.Ok[1]"));

    let error = reread::<BTreeMap<u8, ()>>(&BTreeMap::from([(999, ())])).unwrap_err();
    assert_eq!(error.path(), Some("[0].key"));
    let error = reread::<Vec<i8>>(&Unsized(vec![1, 2, 999])).unwrap_err();
    assert_eq!(error.path(), Some("[2]"));
}
