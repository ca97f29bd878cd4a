//! The `decimal` adapter.

use crate::common::{bits, kind, reread};
use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_elias::{ErrorKind, adaptive, explain, from_bytes, serialized_bits, to_bytes};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Single(#[serde(with = "serde_elias::decimal")] f32);

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Double(#[serde(with = "serde_elias::decimal")] f64);

/// Checks that every bit comes back, and returns how many were stored.
#[track_caller]
fn single(value: f32) -> u64 {
    let Single(back) = reread(&Single(value)).unwrap();
    assert_eq!(back.to_bits(), value.to_bits());
    serialized_bits(&Single(value)).unwrap()
}

#[track_caller]
fn double(value: f64) -> u64 {
    let Double(back) = reread(&Double(value)).unwrap();
    assert_eq!(back.to_bits(), value.to_bits());
    serialized_bits(&Double(value)).unwrap()
}

#[test]
fn a_short_decimal_takes_its_scale_and_its_digits() {
    assert_eq!([single(0.0), double(0.0)], [2, 2]);
    assert_eq!([single(21.5), double(21.5)], [19, 19]);

    let mut rng = Rng::with_seed(7);
    for _ in 0..20_000 {
        let scale = rng.u64(..=22);
        let variant = scale + u64::from(scale >= 7);
        let variant_bits = serde_elias::codec::Code::DeltaPlusOne.bit_len(variant);
        let variant_bits = u64::from(variant_bits.unwrap());
        let mut digits = |most: u32| {
            let tens = 10i64.pow(rng.u32(..most));
            (rng.i64(0..tens) * 10 + rng.i64(1..10)) * [1, -1][rng.usize(..2)]
        };
        let (short, long) = (digits(6), digits(13));
        let expected = |digits: i64| variant_bits + serialized_bits(&digits).unwrap();
        let text = |digits: i64| format!("{digits}e-{scale}");
        assert_eq!(single(text(short).parse().unwrap()), expected(short));
        assert_eq!(double(text(long).parse().unwrap()), expected(long));
    }
}

#[test]
fn any_float_is_exact_and_takes_at_most_eight_bits_more() {
    let mut rng = Rng::with_seed(8);
    // With each exponent, these fractions make the zeros, subnormals, infinities and NaNs.
    for sign_and_exponent in 0..1 << 9 {
        for fraction in [0, 1, 1 << 22, (1 << 23) - 1, rng.u32(..1 << 23)] {
            assert!(single(f32::from_bits(sign_and_exponent << 23 | fraction)) <= 40);
        }
    }
    for sign_and_exponent in 0..1 << 12 {
        for fraction in [0, 1, 1 << 51, (1 << 52) - 1, rng.u64(..1 << 52)] {
            assert!(double(f64::from_bits(sign_and_exponent << 52 | fraction)) <= 72);
        }
    }
}

#[test]
fn the_neighbours_of_a_decimal_are_not_rounded_to_it() {
    for hundredths in 1..5000u16 {
        let (narrow, wide) = (f32::from(hundredths) / 100.0, f64::from(hundredths) / 100.0);
        for step in [-1, 1] {
            let narrow = f32::from_bits(narrow.to_bits().wrapping_add_signed(step));
            let wide = f64::from_bits(wide.to_bits().wrapping_add_signed(step.into()));
            assert_eq!([single(narrow), double(wide)], [40, 72]);
        }
    }
}

type Nested = Option<Vec<([f32; 2], Option<f64>)>>;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Shapes(#[serde(with = "serde_elias::decimal")] Nested);

fn nested() -> Nested {
    Some(vec![
        ([21.5, f32::MAX], Some(-1e-9)),
        ([0.0, 7.0], Some(0.1 + 0.2)),
        ([1.0, -0.25], None),
    ])
}

#[test]
fn containers_are_written_as_usual_around_the_floats() {
    let each = |([x, y], z): ([f32; 2], Option<f64>)| ([Single(x), Single(y)], z.map(Double));
    let singly = nested().map(|rows| Vec::from_iter(rows.into_iter().map(each)));
    assert_eq!(reread(&singly).ok(), Some(Shapes(nested())));
    assert_eq!(to_bytes(&Shapes(nested())).ok(), to_bytes(&singly).ok());
}

#[test]
fn human_readable_formats_and_described_fields_are_left_alone() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Described<T: Serialize + DeserializeOwned>(#[serde(with = "serde_elias::described")] T);

    let (plain, adapted) = (nested(), Shapes(nested()));
    let json = serde_json::to_string(&plain).unwrap();
    assert_eq!(serde_json::to_string(&adapted).unwrap(), json);
    assert_eq!(serde_json::from_str::<Shapes>(&json).unwrap(), adapted);

    let stream = adaptive::to_bytes(&plain).unwrap();
    assert_eq!(adaptive::to_bytes(&adapted).unwrap(), stream);
    assert_eq!(adaptive::from_bytes::<Shapes>(&stream).unwrap(), adapted);

    let (plain, adapted) = (Described(plain), Described(adapted));
    assert_eq!(to_bytes(&adapted).unwrap(), to_bytes(&plain).unwrap());
    assert_eq!(reread(&plain).ok(), Some(adapted));
}

#[test]
fn other_binary_formats_carry_it() {
    let value = Shapes(nested());
    let copies: [Shapes; 4] = [
        postcard::from_bytes(&postcard::to_stdvec(&value).unwrap()).unwrap(),
        bincode1::deserialize(&bincode1::serialize(&value).unwrap()).unwrap(),
        bitcode::deserialize(&bitcode::serialize(&value).unwrap()).unwrap(),
        rmp_serde::from_slice(&rmp_serde::to_vec(&value).unwrap()).unwrap(),
    ];
    for copy in copies {
        assert_eq!(copy, value);
    }
}

#[test]
fn any_digits_decode_at_a_known_scale() {
    // The variant's number is `index(n)`, as a `char` is.
    let decode = |variant: u8, digits: i128| reread::<Double>(&(char::from(variant), digits));
    assert_eq!(decode(3, 21_500).unwrap(), Double(21.5));
    assert_eq!(decode(23, 0).unwrap().0.to_bits(), 0);
    assert_eq!(
        decode(0, i64::MIN.into()).unwrap(),
        Double(-(2f64.powi(63)))
    );
    assert_eq!(kind(decode(0, 1 << 63)), ErrorKind::OutOfRange);
    for variant in 24..=u8::MAX {
        assert_eq!(kind(decode(variant, 1)), ErrorKind::InvalidVariant);
    }
    let cut = from_bytes::<Single>(&bits("00100000 0100 0001 1010 1100"));
    assert_eq!(kind(cut), ErrorKind::UnexpectedEnd);
}

#[test]
fn explain_suggests_it_where_it_saves_and_then_gives_the_float_one_row() {
    #[derive(Serialize)]
    struct Reading<T> {
        celsius: Vec<Option<T>>,
        noise: f64,
    }

    fn reading<T>(wrap: fn(f32) -> T) -> Reading<T> {
        let celsius = [Some(21.5), None, Some(f32::NAN), Some(-3.0)];
        Reading {
            celsius: celsius.iter().map(|value| value.map(wrap)).collect(),
            noise: 0.1 + 0.2,
        }
    }

    let rows = |report: &serde_elias::Report| {
        let rows = report.rows().iter();
        Vec::from_iter(rows.map(|row| (row.path.clone(), row.hint)))
    };
    let expected = |hint| {
        [("celsius", None), ("celsius[]", hint), ("noise", None)]
            .map(|(path, hint)| (path.to_owned(), hint))
    };
    let before = explain(&reading(|value| value)).unwrap();
    let after = explain(&reading(Single)).unwrap();
    let saved = before.total_bits() - after.total_bits();
    assert_eq!(rows(&before), expected(Some(("decimal", saved))));
    assert_eq!(rows(&after), expected(None));
}
