//! Supports serde_json's `arbitrary_precision` feature, which serializes a number as a struct that
//! holds its text. Such a struct is stored as a plain number, provided that serde_json would print
//! that number with exactly the same text.
//!
//! An integer beyond 64 bits is still stored as the struct, because the buffer that serde uses for
//! `flatten` and `untagged` cannot hold 128-bit integers. The decoder parses the struct's text for
//! a type that asks for a number.

use alloc::{format, string::ToString};

use serde::{Serialize, Serializer};

#[derive(Debug, PartialEq)]
pub(super) enum Number {
    Unsigned(u64),
    Signed(i64),
    Float(f64),
}

impl Number {
    pub(super) fn exactly(text: &str) -> Option<Self> {
        if let Ok(value) = text.parse::<u64>() {
            return (value.to_string() == text).then_some(Self::Unsigned(value));
        }
        if let Ok(value) = text.parse::<i64>() {
            return (value.to_string() == text).then_some(Self::Signed(value));
        }
        let value = text.parse().ok()?;
        is_spelling_of(value, text)?.then_some(Self::Float(value))
    }
}

/// Whether serde_json would print `value` as `text`. serde_json prints the fewest digits that
/// round-trip, with an exponent if the magnitude is outside 10⁻⁵ to 10¹⁶. Both `e+20` and `e20` are
/// accepted, since its releases differ in that.
fn is_spelling_of(value: f64, text: &str) -> Option<bool> {
    let shortest = format!("{value:e}");
    let (digits, exponent) = shortest.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    let decimals = digits
        .split_once('.')
        .map_or(0, |(_, decimals)| decimals.len());
    // Format `value` again instead of reusing `shortest`: with an explicit precision, Rust rounds
    // ties to even, as serde_json does.
    Some(if (-5..16).contains(&exponent) {
        let decimals = (decimals as i32 - exponent).max(1) as usize;
        text == format!("{value:.decimals$}")
    } else {
        text.replacen("e+", "e", 1) == format!("{value:.decimals$e}")
    })
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Unsigned(value) => serializer.serialize_u64(value),
            Self::Signed(value) => serializer.serialize_i64(value),
            Self::Float(value) => serializer.serialize_f64(value),
        }
    }
}
