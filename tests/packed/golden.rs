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
