//! Bytes of the packed format that every release must write and read. Never edit one.

use std::collections::BTreeMap;

use crate::common::{Unsized, hex, unhex};
use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Id(u8);

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Rgb(u8, u8, u8);

#[derive(Debug, Deserialize, PartialEq, Serialize)]
enum Shape {
    Dot,
    Circle(u8),
    Line(i32, i32),
    Rect { w: u8, h: u32 },
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Reading<'a> {
    id: u8,
    name: &'a str,
    celsius: i16,
    ok: bool,
    history: Vec<u32>,
}

#[track_caller]
fn check<'a, T>(value: T, bytes: &'a [u8])
where
    T: Serialize + Deserialize<'a> + std::fmt::Debug,
{
    assert_eq!(hex(&serde_elias::to_bytes(&value).unwrap()), hex(bytes));
    let decoded: T = serde_elias::from_bytes(bytes).unwrap();
    // Unlike `==`, the text tells −0.0 from 0.0.
    assert_eq!(format!("{decoded:?}"), format!("{value:?}"));
}

macro_rules! golden {
    ($value:expr, $hex:literal) => {
        check($value, &unhex($hex))
    };
}

#[test]
#[rustfmt::skip]
fn the_data_model() {
    golden!(0u32, "80");
    golden!(-1i32, "40");
    golden!(1u8, "50");
    golden!(1i128, "50");
    golden!(-2i8, "60");
    golden!(2u16, "68");
    golden!(9u64, "2980");
    golden!(255u8, "13fe");
    golden!(i8::MIN, "1200");
    golden!(300u32, "1459");
    golden!(u32::MAX, "043fffffffe0");
    golden!(i64::MAX, "0207fffffffffffffff0");
    golden!(i64::MIN, "02080000000000000000");
    golden!(u64::MAX, "020ffffffffffffffff8");
    golden!(i128::MIN, "010200000000000000000000000000000000");
    golden!(u128::MAX, "0103fffffffffffffffffffffffffffffffe");
    golden!((), "");
    golden!(true, "80");
    golden!((false, true, None::<u8>, Some(3u8)), "5780");
    golden!('a', "3c40");
    golden!(char::MAX, "0a880000");
    golden!((true, 1.5f32), "9fe0000000");
    golden!(-0.0f64, "8000000000000000");
    golden!("", "80");
    golden!("hi", "686869");
    golden!(("hi", true), "6c6869");
    golden!(("hi", 300u32), "686869a2c8");
    golden!(("a", "b", "c"), "5561625063");
    golden!(("four", "é", 0i32), "21666f75726cc3a9");
    golden!(vec![0i32, -1, 1, 1000], "21a28bf440");
    golden!(vec![0u8, 200], "6800c8");
    golden!(vec![0u16, 200], "6c4c88");
    golden!(vec![Some(200u8)], "589910");
    golden!(vec![Id(200)], "50c8");
    golden!(Id(200), "1322");
    golden!((true, [1u8, 2], true), "c00102");
    golden!((7u8, 7u16), "0727");
    golden!(Rgb(1, 2, 3), "56bc");
    golden!(BTreeMap::from([(1u8, true), (2, false)]), "6ada");
    golden!(Shape::Dot, "80");
    golden!(Shape::Circle(5), "4230");
    golden!(Shape::Line(-1, 1), "5450");
    golden!(Shape::Rect { w: 2, h: 3 }, "635e");
    golden!(Reading { id: 7, name: "t1", celsius: -3, ok: true, history: vec![0, 1] }, "276b7431ada8");
    golden!(Unsized(vec![5u32, 0]), "491e");
}

#[test]
fn the_field_adapters() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Fixed(#[serde(with = "serde_elias::fixed")] Option<u32>);

    #[derive(Debug, Deserialize, Serialize)]
    struct Diffs(#[serde(with = "serde_elias::diffs")] Vec<i32>);

    golden!(Fixed(Some(0x0102_0304)), "8001020304");
    // 1 01101 (smallest gap 2), 01111 (3 elements), 01111 (3), 1 (excess 0), 0100 (excess 1)
    golden!(Diffs(vec![3, 5, 8]), "b5efa0");
    // 0 (not ascending), 01111 (3 elements), 01111 (3), 01100 (−2), 0101 (+1)
    golden!(Diffs(vec![3, 1, 2]), "3dec50");
}

#[derive(Debug, Deserialize, Serialize)]
struct Marker;

#[derive(Debug, Deserialize, Serialize)]
struct Nothing {}

#[derive(Debug, Deserialize, Serialize)]
enum Pixel {
    Grey(u8, u8),
    Empty(),
}

/// Goes through `collect_str`.
#[derive(Debug, Deserialize)]
struct Displayed(String);

impl Serialize for Displayed {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[test]
#[rustfmt::skip]
fn empty_nested_and_extreme_values() {
    golden!((Marker, Nothing {}, [0u8; 0], true), "80");
    golden!((Vec::<u8>::new(), Vec::<u32>::new(), BTreeMap::<u8, u8>::new()), "e0");
    golden!((Some(None::<u8>), Some(Some(())), Some(Id(200))), "b89910");
    golden!((Pixel::Grey(1, 200), Pixel::Empty()), "a89914");
    golden!((i16::MIN, u16::MAX, i32::MIN, 7usize, -7isize), "088000047fffc108000000013930");
    golden!(((1u64 << 45) - 1, 1u64 << 45, i128::MAX), "05dfffffffffff05e000000000008080fffffffffffffffffffffffffffffffe");
    golden!(('\0', 'é', '🦀'), "88d411f981");
    golden!((true, f32::NAN, f64::NEG_INFINITY, 5e-324f64), "bfe000007ff8000000000000000000000000000080");
    golden!(vec![(); 3], "78");
    golden!(vec![vec![1u8], vec![], vec![2, 3]], "7ada010203");
    golden!(BTreeMap::from([("a", vec![Shape::Dot]), ("b", vec![])]), "6aad616062");
    golden!(Unsized(vec![200u8, 1]), "4cc801");
    golden!(Unsized(vec![Unsized(vec![()]), Unsized(vec![])]), "4a5400");
}

#[test]
#[rustfmt::skip]
fn whole_bytes_behind_an_open_byte() {
    golden!((true, serde_bytes::ByteBuf::from([0, 255]), true), "b600ff");
    golden!((true, Displayed("hi".into()), true), "b66869");
    golden!((1u8, true, 2u8, 3u8, 300u16, 4u8), "018a02032c8004");
    golden!(("a", 0.1f64, "b", 0.1f32, "c", u64::MAX), "5361fb999999999999a5623dcccccd506320ffffffffffffffff80");
    golden!(([true; 4], "a", 0.1f64, [7u8; 2], true), "f5613fb999999999999a070780");
    golden!((true, "a string of more than thirty-two bytes", -1i8), "9cd46120737472696e67206f66206d6f7265207468616e207468697274792d74776f206279746573");
    golden!((true, (0..70).collect::<Vec<u8>>(), true), "881b000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f303132333435363738393a3b3c3d3e3f404142434445");
}

#[test]
#[rustfmt::skip]
fn the_field_adapters_on_other_shapes() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Fixed(
        #[serde(with = "serde_elias::fixed")] i16,
        #[serde(with = "serde_elias::fixed")] [u16; 2],
        #[serde(with = "serde_elias::fixed")] Vec<u8>,
    );

    #[derive(Debug, Deserialize, Serialize)]
    struct Diffs(
        #[serde(with = "serde_elias::diffs")] [u8; 2],
        #[serde(with = "serde_elias::diffs")] Vec<u128>,
        #[serde(with = "serde_elias::diffs")] Vec<i64>,
    );

    golden!(Fixed(-2, [1, 2], vec![3]), "fffe000100025003");
    golden!(Diffs([9, 200], vec![0, u128::MAX], vec![]), "897f694e6d10");
}

#[test]
#[rustfmt::skip]
fn the_decimal_adapter() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Single(#[serde(with = "serde_elias::decimal")] f32);

    #[derive(Debug, Deserialize, Serialize)]
    struct Double(#[serde(with = "serde_elias::decimal")] f64);

    #[derive(Debug, Deserialize, Serialize)]
    struct Shapes(
        #[serde(with = "serde_elias::decimal")] Option<f32>,
        #[serde(with = "serde_elias::decimal")] [f64; 2],
        #[serde(with = "serde_elias::decimal")] Vec<f32>,
        #[serde(with = "serde_elias::decimal")] (f32, f64),
    );

    golden!(Single(0.0), "c0");
    golden!(Single(21.5), "4135e0");
    golden!(Double(21.5), "4135e0");
    golden!(Single(-999_999.0), "857a11f8");
    golden!(Double(-122.419416), "78734bf8d800");
    golden!(Double(37.7749295), "210f341ff97c");
    golden!(Single(1e-22), "2c28");
    golden!(Double(99_999_999_999.99), "505a46139ca7ffe0");
    golden!(Single(-0.0), "2080000000");
    golden!(Single(1.0 / 3.0), "203eaaaaab");
    golden!(Double(0.1 + 0.2), "203fd3333333333334");
    golden!(Double(f64::NEG_INFINITY), "20fff0000000000000");
    golden!(Shapes(Some(0.5), [1.0, 0.25], vec![-2.0], (0.1, 0.1)), "a11d54d35b115140");
}
