//! The table of the most bits that each type takes.

use serde::{Serialize, Serializer};

fn bits(value: impl Serialize) -> u64 {
    serde_elias::serialized_bits(&value).unwrap()
}

fn most(values: impl IntoIterator<Item = impl Serialize>) -> u64 {
    values.into_iter().map(bits).max().unwrap()
}

/// The most for any of these types, over numbers of every bit length and both signs.
macro_rules! widest {
    ($($type:ty),*) => {
        [$(most((0..<$type>::BITS).flat_map(|shift| [<$type>::MIN >> shift, <$type>::MAX >> shift]))),*]
            .into_iter()
            .max()
            .unwrap()
    };
}

/// The most for this type, over floats of many lengths and sizes.
macro_rules! most_as_decimal {
    ($type:ty) => {{
        #[derive(Serialize)]
        struct Decimal(#[serde(with = "serde_elias::decimal")] $type);

        let texts = (1..17).flat_map(|digits| {
            (-25..5).map(move |exponent| format!("-{}e{exponent}", "9".repeat(digits)))
        });
        most(texts.map(|text| Decimal(text.parse().unwrap())))
    }};
}

struct Variant(u32);

impl Serialize for Variant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit_variant("Enum", self.0, "Variant")
    }
}

#[derive(Serialize)]
struct Fixed(#[serde(with = "serde_elias::fixed")] u64);

/// The most that a string, a sequence or a map of up to `limit` adds to its contents.
fn length(limit: usize) -> u64 {
    let map = std::collections::BTreeMap::from_iter((0..limit).map(|key| (key, ())));
    let of_map = bits(&map) - map.keys().map(bits).sum::<u64>();
    let of_string = bits("a".repeat(limit)) - 8 * limit as u64;
    of_map.max(of_string).max(bits(vec![(); limit]))
}

fn list(figures: impl IntoIterator<Item = u64>) -> String {
    Vec::from_iter(figures.into_iter().map(|figure| figure.to_string())).join(", ")
}

#[test]
fn the_table_has_the_most_bits_that_each_type_takes() {
    let variants = [3, 7, 15, 255].map(|count| most((0..count).map(Variant)));
    let rows = [
        ("`bool`", list([most([false, true])])),
        (
            "`u8` directly in a tuple, array or sequence",
            list([most((0..=255u8).map(|byte| [byte]))]),
        ),
        ("any other `u8`, `i8`", list([widest!(u8, i8)])),
        ("`u16`, `i16`", list([widest!(u16, i16)])),
        ("`u32`, `i32`", list([widest!(u32, i32)])),
        (
            "`u64`, `i64`, `usize`, `isize`",
            list([widest!(u64, i64, usize, isize)]),
        ),
        ("`u128`, `i128`", list([widest!(u128, i128)])),
        (
            "an integer under `fixed`, for each byte",
            list([most([0, u64::MAX].map(Fixed)) / 8]),
        ),
        ("`f32`, `f64`", list([bits(f32::MIN), bits(f64::MIN)])),
        (
            "`f32`, `f64` under `decimal`",
            list([most_as_decimal!(f32), most_as_decimal!(f64)]),
        ),
        ("`char`", list([most(['\0', '\u{ffff}', char::MAX])])),
        (
            "`Option`",
            list([most([None, Some(())])]) + " + the contents",
        ),
        (
            "an enum of up to 3, 7, 15, 255 variants",
            list(variants) + " + the largest variant",
        ),
        (
            "a string, sequence or map of up to 7, 63, 255, 65,535",
            list([7, 63, 255, 65_535].map(length)) + " + the contents",
        ),
        (
            "a struct, tuple, array or `()`",
            list([bits((Variant(0), [(); 3])) - bits(Variant(0))]) + " + the contents",
        ),
    ];
    let rows = rows.map(|(name, figures)| format!("| {name} | {figures} |\n"));
    let table = format!("|---|---|\n{}\n", rows.concat());
    assert!(super::PAGE.contains(&table), "the table should be\n{table}");
}

#[test]
fn a_buffer_of_the_sum_rounded_up_holds_the_largest_value() {
    let value = (u32::MAX, Some(i16::MIN), "1234567");
    let mut buffer = [0; (43 + (1 + 25) + (8 + 7 * 8usize)).div_ceil(8)];
    assert_eq!(
        serde_elias::to_slice(&value, &mut buffer).unwrap().len(),
        17
    );
}

#[test]
fn a_sequence_of_unknown_length_takes_five_bits_and_one_an_element() {
    assert_eq!(bits(crate::common::Unsized(vec![(); 100])), 5 + 100);
}
