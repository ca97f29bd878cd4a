//! The adaptive format carries whatever JSON does, and more.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::net::IpAddr;

use crate::common::{Unsized, kind};
use serde::de::{DeserializeOwned, Deserializer};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_elias::adaptive::{from_bytes, to_bytes};
use serde_elias::{ErrorKind, Result};
use serde_json::{Value, json};

fn reread<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    from_bytes(&to_bytes(value)?)
}

/// Three times over, since a map's keys are written differently once they are known.
#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(reread::<T>(&value).unwrap(), value);
    for copy in reread::<[T; 3]>(&[&value; 3]).unwrap() {
        assert_eq!(copy, value);
    }
}

/// Also checks that the data reads as the JSON that the value would be.
#[track_caller]
fn check_like_json<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(reread::<Value>(&value).unwrap(), json!(value));
    assert_eq!(reread::<T>(&json!(value)).unwrap(), value);
    check(value);
}

#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
enum Shape {
    Dot,
    Circle(u8),
    Line(i32, i32),
    Rect { w: u8 },
    Nothing(()),
    Empty {},
}

fn shapes() -> Vec<Shape> {
    use Shape::*;
    vec![
        Dot,
        Circle(1),
        Line(-1, 1),
        Rect { w: 2 },
        Nothing(()),
        Empty {},
    ]
}

#[test]
fn skipped_fields_and_variants() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct User {
        #[serde(skip_serializing_if = "Option::is_none")]
        email: Option<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty", alias = "labels")]
        tags: Vec<u8>,
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Shifted {
        #[serde(skip)]
        _Skipped,
        Second,
        Third(u8),
    }

    let users = [(None, vec![]), (Some("a".into()), vec![]), (None, vec![1])];
    check_like_json(users.map(|(email, tags)| User { email, tags }));
    check_like_json([Shifted::Second, Shifted::Third(3)]);
}

#[test]
fn flatten() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Inner {
        address: IpAddr,
        id: uuid::Uuid,
        shapes: Vec<Shape>,
        data: ByteBuf,
        raw: Vec<u8>,
        maybe: Option<f64>,
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Outer<T> {
        name: char,
        #[serde(flatten)]
        inner: T,
    }

    let inner = Inner {
        address: [192, 0, 2, 1].into(),
        id: uuid::Uuid::from_u128(u128::MAX / 7),
        shapes: shapes(),
        data: ByteBuf::from([0, 255]),
        raw: vec![1, 200],
        maybe: None,
    };
    check_like_json(Outer { name: 'é', inner });
    check_like_json(Outer {
        name: 'a',
        inner: Shape::Line(1, 2),
    });
    check_like_json(Outer {
        name: 'a',
        inner: HashMap::from([("x".to_owned(), json!([1, null]))]),
    });
    check(Outer {
        name: 'a',
        inner: BTreeMap::from([(0u32, Some(None::<u8>)), (1, None)]),
    });
}

#[test]
fn every_enum_representation() {
    macro_rules! representation {
        ($($attribute:tt)*) => {{
            #[derive(Debug, Deserialize, PartialEq, Serialize)]
            #[serde($($attribute)*)]
            enum Event {
                Ping,
                Move { x: i64, big: u64, shapes: Vec<Shape> },
                Wrapped(BTreeMap<String, f64>),
            }
            check_like_json([
                Event::Ping,
                Event::Move { x: -1, big: u64::MAX, shapes: shapes() },
                Event::Wrapped([("pi".into(), 3.25)].into()),
            ]);
        }};
    }
    representation!(rename_all = "snake_case");
    representation!(tag = "kind");
    representation!(tag = "t", content = "c");
    representation!(untagged);
    check_like_json(shapes());
}

#[test]
fn untagged_variants_keep_their_kinds_apart() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(untagged)]
    enum Loose {
        Flag(bool),
        Whole(i64),
        Real(f64),
        Text(String),
        Data(ByteBuf),
    }

    use Loose::*;
    check([
        Flag(true),
        Whole(2),
        Real(2.0),
        Text("2".into()),
        Data(ByteBuf::from(*b"2")),
    ]);
}

#[test]
fn json_values_and_raw_values() {
    check(json!({ "a": [1, -2, 2.5, 1.0, u64::MAX, null, true, "é"], "": {}, "b": [[], [[]]] }));
    let raw = serde_json::value::to_raw_value(&json!({ "a": [1] })).unwrap();
    assert_eq!(
        reread::<Box<serde_json::value::RawValue>>(&raw)
            .unwrap()
            .get(),
        raw.get()
    );
}

#[test]
fn keys_of_any_type() {
    #[derive(Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
    struct Id<T>(T);

    check_like_json(BTreeMap::from([(-1i8, 1), (5, 2)]));
    check_like_json(BTreeMap::from([(Id(u64::MAX), 1)]));
    check_like_json(BTreeMap::from([(true, 1)]));
    check_like_json(BTreeMap::from([('x', 1)]));
    check_like_json(BTreeMap::from([(Shape::Dot, 1)]));
    check_like_json(BTreeMap::from([(Id("long ".repeat(100)), 1)]));
    check(BTreeMap::from([(None, 0), (Some("a".to_owned()), 1)]));
    check(BTreeMap::from([
        ((1u8, "a".to_owned()), 1),
        ((2, "b".to_owned()), 2),
    ]));
    check(BTreeMap::from([(vec![1u8, 2], 1), (vec![], 2)]));
    check(BTreeMap::from([(
        BTreeMap::from([("inner".to_owned(), 1)]),
        1,
    )]));
    check(shapes().into_iter().zip(0..).collect::<BTreeMap<_, _>>());
}

#[test]
fn what_json_cannot_hold() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Chain(Option<Box<Chain>>);

    check([None, Some(None), Some(Some(None)), Some(Some(Some(1u8)))]);
    check([None, Some(())]);
    check([None, Some(Value::Null)]);
    check(Chain(Some(Chain(Some(Chain(None).into())).into())));
    check((
        u128::MAX,
        i128::MIN,
        u64::MAX as u128 + 1,
        i64::MIN as i128 - 1,
        -1i128,
    ));

    let doubles = [
        f64::NAN,
        -0.0,
        0.0,
        f64::INFINITY,
        f64::from_bits(0xfff0_dead_beef_0001),
        5e-324,
    ];
    assert_eq!(
        reread::<[f64; 6]>(&doubles).unwrap().map(f64::to_bits),
        doubles.map(f64::to_bits)
    );
    let singles = [1.5, -0.0, f32::from_bits(0xffa0_1234), f32::MAX];
    assert_eq!(
        reread::<[f32; 4]>(&singles).unwrap().map(f32::to_bits),
        singles.map(f32::to_bits)
    );
}

#[test]
fn a_patch_tells_absent_from_null() {
    fn present<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<String>>, D::Error> {
        Option::deserialize(field).map(Some)
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Patch {
        #[serde(
            default,
            deserialize_with = "present",
            skip_serializing_if = "Option::is_none"
        )]
        name: Option<Option<String>>,
    }

    check_like_json([None, Some(None), Some(Some("a".into()))].map(|name| Patch { name }));
}

#[test]
fn a_visitor_of_its_own_gets_a_some_around_a_null() {
    struct ZeroAsNull;

    impl<'de> serde::de::Visitor<'de> for ZeroAsNull {
        type Value = Option<u32>;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an option")
        }

        fn visit_none<E>(self) -> Result<Option<u32>, E> {
            Ok(None)
        }

        fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Option<u32>, D::Error> {
            Ok(Option::deserialize(inner)?.or(Some(0)))
        }
    }

    fn read<'de, D: Deserializer<'de>>(field: D) -> Result<Option<u32>, D::Error> {
        field.deserialize_option(ZeroAsNull)
    }

    #[derive(Debug, Deserialize, PartialEq)]
    struct Count(#[serde(deserialize_with = "read")] Option<u32>);

    assert_eq!(
        reread::<[Count; 3]>(&[None, Some(None), Some(Some(4))]).unwrap(),
        [None, Some(0), Some(4)].map(Count)
    );
}

#[test]
fn sequences_of_unknown_length_and_bytes() {
    check(Unsized(vec![Unsized(vec![1u32, 2]), Unsized(vec![])]));
    check(Unsized(vec![1u8, 2]));
    check((1u8, 2u8, "not all bytes".to_owned(), 3u8));
    for data in [vec![], vec![0u8, 255], vec![7; 10_000]] {
        assert_eq!(reread::<ByteBuf>(&data).unwrap(), data);
        assert_eq!(
            reread::<Vec<u8>>(&ByteBuf::from(data.clone())).unwrap(),
            data
        );
        assert_eq!(reread::<Vec<u8>>(&&data[..]).unwrap(), data);
        assert_eq!(
            reread::<Value>(&ByteBuf::from(data.clone())).unwrap(),
            json!(data)
        );
    }
}

#[test]
fn old_data_reads_after_fields_are_added_removed_and_moved() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Inner {
        #[serde(default)]
        added: u8,
        kept: Option<i64>,
    }

    #[derive(Debug, Deserialize, PartialEq)]
    struct Outer {
        inner: Vec<Inner>,
        #[serde(alias = "title")]
        name: String,
        added: Option<bool>,
    }

    #[derive(Serialize)]
    struct OldInner {
        kept: u16,
        removed: Vec<crate::common::rich::Rich>,
    }

    #[derive(Serialize)]
    struct OldOuter {
        title: &'static str,
        removed: Vec<Shape>,
        inner: [OldInner; 2],
    }

    let inner = [1, 2].map(|kept| OldInner {
        kept,
        removed: crate::common::rich::Rich::samples(100),
    });
    let old = OldOuter {
        title: "t",
        removed: shapes(),
        inner,
    };
    let inner = [1, 2]
        .map(|kept| Inner {
            added: 0,
            kept: Some(kept),
        })
        .into();
    assert_eq!(
        reread::<Outer>(&old).unwrap(),
        Outer {
            inner,
            name: "t".into(),
            added: None
        }
    );
}

#[test]
fn an_unknown_variant_is_an_error_or_the_other_one() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Lenient {
        Dot,
        #[serde(other)]
        Unknown,
    }

    let read: [Lenient; 2] = reread(&[Shape::Line(1, 2), Shape::Dot]).unwrap();
    assert_eq!(read, [Lenient::Unknown, Lenient::Dot]);
    assert_eq!(kind(reread::<Shape>(&"Star")), ErrorKind::InvalidVariant);
    assert_eq!(
        kind(reread::<Shape>(&json!({ "Star": 5 }))),
        ErrorKind::InvalidVariant
    );
}

#[test]
fn a_number_reads_as_any_type_that_holds_it() {
    assert_eq!(reread::<i64>(&60_000u16).unwrap(), 60_000);
    assert_eq!(reread::<f64>(&3u8).unwrap(), 3.0);
    assert_eq!(reread::<Vec<i64>>(&vec![200u8]).unwrap(), [200]);
    assert_eq!(kind(reread::<u8>(&300u16)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<u64>(&-1)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<i128>(&u128::MAX)), ErrorKind::OutOfRange);
}

#[test]
fn a_numeric_key_does_not_pass_for_a_field() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Named {
        first: Option<u8>,
    }

    assert_eq!(
        reread::<Named>(&BTreeMap::from([(0, 9)])).unwrap(),
        Named { first: None }
    );
}

#[test]
fn a_type_may_shrug_off_a_scalar_but_not_half_a_container() {
    #[derive(Debug, PartialEq)]
    struct OrNone<T>(Option<T>);

    impl<'de, T: Deserialize<'de>> Deserialize<'de> for OrNone<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(T::deserialize(deserializer).ok()))
        }
    }

    assert_eq!(
        reread::<(OrNone<u8>, u16)>(&("text", 5)).unwrap(),
        (OrNone(None), 5)
    );
    // These fail only once all of the container has been read.
    assert_eq!(
        reread::<(OrNone<Vec<u8>>, u16)>(&([1, 999], 5)).unwrap(),
        (OrNone(None), 5)
    );
    assert_eq!(
        reread::<(OrNone<std::ops::Range<u8>>, u16)>(&(json!({ "start": 1 }), 5)).unwrap(),
        (OrNone(None), 5)
    );
    let unread = reread::<(OrNone<bool>, u16)>(&(json!({ "a": 1 }), 5));
    assert_eq!(kind(unread), ErrorKind::UnreadElements);
    let half_read = reread::<(OrNone<Vec<u8>>, u16)>(&([1, 999, 2], 5));
    assert_eq!(kind(half_read), ErrorKind::UnreadElements);
    assert_eq!(
        kind(reread::<(u16,)>(&(1u16, 2u16))),
        ErrorKind::UnreadElements
    );
}

#[test]
fn only_a_key_turns_into_text() {
    type Texts = (BTreeMap<String, u8>, Vec<String>);
    for byte in 0..=255u8 {
        let stored = (BTreeMap::from([(1, 1)]), vec![byte]);
        assert_eq!(kind(reread::<Texts>(&stored)), ErrorKind::Custom);
    }
}

#[test]
fn a_struct_reads_from_a_list_and_nests_as_deep_as_in_json() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Node {
        id: u8,
        next: Option<Next>,
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Next(Box<Node>);

    let leaf = Node { id: 1, next: None };
    assert_eq!(reread::<Node>(&(1, ())).unwrap(), leaf);
    check((0..126).fold(leaf, |node, id| Node {
        id,
        next: Some(Next(node.into())),
    }));
}
