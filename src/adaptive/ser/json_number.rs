//! Under `arbitrary_precision`, serde_json writes a number as a struct that holds its text. That
//! is stored as a number, if serde_json would spell the number with the same text.
//!
//! An integer beyond 64 bits keeps its text: as a number, it could not pass through the buffer that
//! serde reads `flatten` and `untagged` with. A type that asks for a number still gets one.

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

/// serde_json writes the fewest digits that give the float back, and an exponent outside 10⁻⁵ to
/// 10¹⁶. Only its later releases give that a plus sign.
fn is_spelling_of(value: f64, text: &str) -> Option<bool> {
    let shortest = format!("{value:e}");
    let (digits, exponent) = shortest.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    let decimals = digits
        .split_once('.')
        .map_or(0, |(_, decimals)| decimals.len());
    // Given a precision, a tie rounds to even, as it does in serde_json.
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
