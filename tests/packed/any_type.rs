//! `decimal` and `fixed` reach every number in any type, and nest with the other adapters.

use std::collections::BTreeMap;
use std::fmt::Debug;

use crate::common::adapted::{Decimal, Described, Fixed, assert_adapters_carry};
use crate::common::{Unsized, heap, kind, reread, rich::Rich};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{ErrorKind, Options, adaptive, explain, from_bytes, to_bytes, to_slice};
use serde_json::{Value, json};

/// Every shape of serde's data model, with a number `N` in each.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Shapes<N> {
    newtype: Newtype<N>,
    pair: Pair<N>,
    variants: Vec<Variant<N>>,
    map: BTreeMap<String, Option<N>>,
    others: (bool, char, String, ()),
    #[serde(with = "serde_bytes")]
    blob: Vec<u8>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Newtype<N>(N);

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Pair<N>(N, [N; 1]);

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
enum Variant<N> {
    Unit,
    Newtype(N),
    Tuple(N, N),
    Struct { number: N },
}

fn shapes<N: Clone>(number: N) -> Shapes<N> {
    let n = || number.clone();
    Shapes {
        newtype: Newtype(n()),
        pair: Pair(n(), [n()]),
        variants: vec![
            Variant::Unit,
            Variant::Newtype(n()),
            Variant::Tuple(n(), n()),
            Variant::Struct { number: n() },
        ],
        map: [("a".into(), Some(n())), ("b".into(), None)].into(),
        others: (true, 'é', "text".into(), ()),
        blob: vec![0, 200],
    }
}

/// `value` has the bytes of `stored`, and comes back, in packed and in other crates' formats.
#[track_caller]
fn assert_stored_as<T>(value: T, stored: impl Serialize)
where
    T: Debug + DeserializeOwned + PartialEq + Serialize,
{
    let bytes = to_bytes(&value).unwrap();
    assert_eq!(bytes, to_bytes(&stored).unwrap());
    assert_eq!(from_bytes::<T>(&bytes).unwrap(), value);

    let bytes = postcard::to_stdvec(&value).unwrap();
    assert_eq!(bytes, postcard::to_stdvec(&stored).unwrap());
    assert_eq!(postcard::from_bytes::<T>(&bytes).unwrap(), value);

    let bytes = rmp_serde::to_vec_named(&value).unwrap();
    assert_eq!(bytes, rmp_serde::to_vec_named(&stored).unwrap());
    assert_eq!(rmp_serde::from_slice::<T>(&bytes).unwrap(), value);
}

/// What `decimal` stores for a float of no or one decimal place.
#[derive(Clone, Serialize)]
enum Stored {
    #[serde(rename = "e0")]
    Whole(i64),
    #[serde(rename = "e-1")]
    Tenths(i64),
}

#[test]
fn each_adapter_reaches_its_numbers_in_every_shape() {
    assert_stored_as(Decimal(shapes(21.5f32)), shapes(Stored::Tenths(215)));
    assert_stored_as(Fixed(shapes(0x0102u16)), shapes([1u8, 2]));
    let (map, stored) = ([(-2i16, 7u8)], [([0xffu8, 0xfe], [7u8])]);
    assert_stored_as(Fixed(BTreeMap::from(map)), BTreeMap::from(stored));
    assert_stored_as(Fixed(1usize), 1u64.to_be_bytes());

    let unknown_length = Decimal(Unsized(vec![3.0f64]));
    let stored = to_bytes(&Unsized(vec![Stored::Whole(3)])).unwrap();
    assert_eq!(to_bytes(&unknown_length).unwrap(), stored);
    assert_eq!(from_bytes(&stored).ok(), Some(unknown_length));
}

#[test]
fn everything_else_keeps_its_bytes() {
    assert_stored_as(Decimal(shapes(300u16)), shapes(300u16));
    assert_stored_as(Fixed(shapes(21.5f32)), shapes(21.5f32));

    let bytes = (vec![200u8; 300], [9u8; 32], (1u8, Newtype(2u8)));
    let plain = to_bytes(&bytes).unwrap();
    assert_stored_as(Decimal(bytes.clone()), &bytes);
    assert_eq!(to_bytes(&Fixed(&bytes)).unwrap(), plain);
    assert_eq!(from_bytes(&plain).ok(), Some(Fixed(bytes)));
}

#[test]
fn fixed_makes_an_array_of_each_byte_in_other_formats() {
    assert_stored_as(Fixed((vec![1u8], [2u8; 2])), (vec![[1u8]], [[2u8]; 2]));
}

#[test]
fn adapters_nest_in_any_order_and_twice_is_once() {
    let numbers = (21.5f32, 0x0102u16, 3u8);
    let stored = || (Stored::Tenths(215), [1u8, 2], [3u8]);
    assert_stored_as(Fixed(Decimal(numbers)), stored());
    assert_stored_as(Decimal(Fixed(Newtype(Decimal(Fixed(numbers))))), stored());
    assert_stored_as(Fixed(Some(Fixed(7u8))), Some([7u8]));

    let raw = Decimal(std::f32::consts::PI);
    assert_stored_as(Decimal(Some(raw.clone())), Some(raw));
}

#[test]
fn diffs_and_described_keep_their_bytes_inside_the_others() {
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    struct Inner {
        #[serde(with = "serde_elias::diffs")]
        times: Vec<u64>,
        details: Described<(f32, u32)>,
    }

    let inner = Inner {
        times: vec![5000, 5001, 5003],
        details: Described((21.5, 7)),
    };
    assert_stored_as(Decimal(Fixed(inner.clone())), inner);
}

#[test]
fn generated_values_come_back() {
    Rich::samples(300)
        .into_iter()
        .for_each(assert_adapters_carry);
    assert_adapters_carry((1u128, -1i128, [3u8; 16], vec![5000u32; 20]));
}

#[test]
fn borrowed_fields_stay_borrowed_and_nothing_is_allocated() {
    type Message<'a> = Decimal<Fixed<(&'a str, &'a [u8], f32, u32)>>;
    let message: Message = Decimal(Fixed(("text", &[1, 200], 0.5, 7)));
    let mut buffer = [0; 32];
    let usage = heap::measure(|| {
        let bytes = to_slice(&message, &mut buffer).unwrap();
        assert_eq!(from_bytes::<Message>(bytes).unwrap(), message);
    });
    assert_eq!(usage.peak_bytes, 0);
}

#[test]
fn human_readable_formats_are_left_alone() {
    let plain = shapes((21.5f32, 7u32));
    let adapted = Decimal(Fixed(plain.clone()));
    let json = serde_json::to_string(&plain).unwrap();
    assert_eq!(serde_json::to_string(&adapted).unwrap(), json);
    assert_eq!(serde_json::from_str(&json).ok(), Some(adapted.clone()));
    let stream = adaptive::to_bytes(&plain).unwrap();
    assert_eq!(adaptive::to_bytes(&adapted).unwrap(), stream);

    // A type with two forms must still pick the binary one in a binary format.
    let address = std::net::Ipv4Addr::LOCALHOST;
    assert_stored_as(Decimal(address), address);
}

#[test]
fn errors_keep_their_paths() {
    let bytes = to_bytes(&Decimal(shapes((0.5f32, 300u32)))).unwrap();
    let error = from_bytes::<Decimal<Shapes<(f32, i8)>>>(&bytes).unwrap_err();
    let plain = reread::<Shapes<(f32, i8)>>(&shapes((0.5f32, 300u32))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfRange);
    assert_eq!(error.path(), plain.path());

    #[derive(Serialize)]
    struct Skips {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    let error = to_bytes(&Fixed(vec![Skips { note: None }])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::SkippedField);
    assert!(error.to_string().contains("[0].note"), "{error}");
}

#[test]
fn limits_hold_under_an_adapter() {
    let deep = Decimal(vec![vec![vec![true]]]);
    let (bytes, shallow) = (to_bytes(&deep).unwrap(), Options::new().max_depth(2));
    assert_eq!(kind(shallow.to_bytes(&deep)), ErrorKind::DepthLimit);
    let outcome = shallow.from_bytes::<Decimal<Vec<Vec<Vec<bool>>>>>(&bytes);
    assert_eq!(kind(outcome), ErrorKind::DepthLimit);
    assert!(Options::new().max_depth(3).to_bytes(&deep).is_ok());

    let endless = reread::<Fixed<Vec<()>>>(&(1u64 << 30));
    assert_eq!(kind(endless), ErrorKind::WorkLimit);
}

#[test]
fn a_type_that_asks_what_comes_next_never_takes_an_adapted_number_for_data() {
    let bytes = rmp_serde::to_vec(&Decimal(json!(21.5))).unwrap();
    let error = rmp_serde::from_slice::<Decimal<Value>>(&bytes).unwrap_err();
    assert!(error.to_string().contains("described"), "{error}");
    let bytes = rmp_serde::to_vec(&Fixed(json!(7))).unwrap();
    assert!(rmp_serde::from_slice::<Fixed<Value>>(&bytes).is_err());

    let bytes = rmp_serde::to_vec(&Fixed(json!("text"))).unwrap();
    assert_eq!(
        rmp_serde::from_slice(&bytes).ok(),
        Some(Fixed(json!("text")))
    );
}

#[test]
fn explain_has_the_same_rows_wherever_the_attribute_stands() {
    fn rows(value: &impl Serialize) -> String {
        explain(value).unwrap().to_string()
    }

    let (float, integer) = (21.5f32, u64::MAX);
    let outer = rows(&Decimal(shapes((float, integer))));
    assert_eq!(outer, rows(&shapes((Decimal(float), integer))));
    assert!(outer.contains("`fixed` saves") && !outer.contains("`decimal`"));

    let outer = rows(&Fixed(shapes((float, integer))));
    assert_eq!(outer, rows(&shapes((float, Fixed(integer)))));
    assert!(outer.contains("`decimal` saves") && !outer.contains("`fixed`"));
}
