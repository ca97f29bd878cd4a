//! Nulls, booleans and numbers, and which of a visitor's methods receives each.

use alloc::{format, string::String};

use serde::de::{Unexpected, Visitor};

use crate::{Error, ErrorKind, Result};

/// A decoded null, boolean or number. The variant tells which type it was stored as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::adaptive) enum Scalar {
    Null { somes: u32 },
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    Single(f32),
    Double(f64),
}

/// The kind of number that a type asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Any integer type of up to 64 bits.
    Integer,
    I128,
    U128,
    F32,
    F64,
}

impl Scalar {
    /// Parses a number from text, such as a map's key.
    pub(super) fn parse(text: &str, wanted: Wanted) -> Option<Self> {
        let wants_float = matches!(wanted, Wanted::F32 | Wanted::F64);
        if let Ok(value) = text.parse() {
            return Some(Self::Unsigned(value));
        }
        match text.parse::<i128>() {
            // The text may be "-0", whose sign an integer would lose, so parse it as a float below.
            Ok(0) if wants_float => {}
            Ok(value) => {
                return Some(
                    value
                        .try_into()
                        .map_or(Self::WideSigned(value), Self::Signed),
                );
            }
            Err(_) => {}
        }
        if let Ok(value) = text.parse() {
            return Some(Self::WideUnsigned(value));
        }
        let (float, is_finite) = match wanted {
            Wanted::F32 => text.parse().map(|x| (Self::Single(x), x.is_finite())),
            _ => text.parse().map(|x| (Self::Double(x), x.is_finite())),
        }
        .ok()?;
        // Accept a non-finite float only if the text names it, as "inf" and "NaN" do. Reject digits
        // that overflow to infinity, such as "1e999".
        let is_name = !text.contains(|letter: char| letter.is_ascii_digit());
        (is_finite || wants_float && is_name).then_some(float)
    }

    /// The text that JSON would use for this value as a key. `None` for a null.
    pub(super) fn spelled(self) -> Option<String> {
        Some(match self {
            Self::Null { .. } => return None,
            Self::Bool(key) => format!("{key}"),
            Self::Unsigned(key) => format!("{key}"),
            Self::Signed(key) => format!("{key}"),
            Self::WideUnsigned(key) => format!("{key}"),
            Self::WideSigned(key) => format!("{key}"),
            Self::Single(key) => format!("{key:?}"),
            Self::Double(key) => format!("{key:?}"),
        })
    }

    pub(super) fn unexpected(self) -> Unexpected<'static> {
        match self {
            Self::Null { .. } => Unexpected::Other("null"),
            Self::Bool(value) => Unexpected::Bool(value),
            Self::Unsigned(value) => Unexpected::Unsigned(value),
            Self::Signed(value) => Unexpected::Signed(value),
            Self::WideUnsigned(_) | Self::WideSigned(_) => Unexpected::Other("128-bit integer"),
            Self::Single(value) => Unexpected::Float(value.into()),
            Self::Double(value) => Unexpected::Float(value),
        }
    }

    /// Passes the value to a visitor that accepts any type, as for `deserialize_any`.
    #[inline]
    pub(super) fn visit<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Null { .. } => visitor.visit_unit(),
            Self::Bool(value) => visitor.visit_bool(value),
            Self::Unsigned(value) => visitor.visit_u64(value),
            Self::Signed(value) => visit_integer(value as u64, true, visitor),
            Self::WideUnsigned(value) => visitor.visit_u128(value),
            Self::WideSigned(value) => visitor.visit_i128(value),
            Self::Single(value) => visitor.visit_f32(value),
            Self::Double(value) => visitor.visit_f64(value),
        }
    }

    /// Passes the value to a visitor that asked for a number. As in serde_json, a 128-bit type gets
    /// `visit_i128` or `visit_u128`. For any other type, an integer beyond 64 bits goes to
    /// `visit_f64`.
    pub(super) fn visit_as<'de, V: Visitor<'de>>(
        self,
        wanted: Wanted,
        visitor: V,
    ) -> Result<V::Value> {
        let (signed, unsigned) = match self {
            Self::Unsigned(value) => (Some(value.into()), Some(value.into())),
            Self::Signed(value) => (Some(value.into()), value.try_into().ok()),
            Self::WideUnsigned(value) => (value.try_into().ok(), Some(value)),
            Self::WideSigned(value) => (Some(value), value.try_into().ok()),
            _ => return self.visit(visitor),
        };
        let outcome = match (wanted, signed, unsigned, self) {
            (Wanted::I128, Some(value), ..) => visitor.visit_i128(value),
            (Wanted::U128, _, Some(value), _) => visitor.visit_u128(value),
            (Wanted::I128 | Wanted::U128, ..) => self.visit(visitor),
            (.., Self::WideUnsigned(value)) => visitor.visit_f64(value as f64),
            (.., Self::WideSigned(value)) => visitor.visit_f64(value as f64),
            _ => self.visit(visitor),
        };
        match wanted {
            Wanted::F32 | Wanted::F64 => outcome,
            _ => outcome.map_err(out_of_range),
        }
    }
}

/// Calls `visit_i64` for a negative integer, and `visit_u64` for any other, even if it was stored
/// as signed. The encoder stores positive integers as signed once their field has held a negative
/// one, and that should not change what a visitor sees.
#[inline]
pub(super) fn visit_integer<'de, V: Visitor<'de>>(
    bits: u64,
    signed: bool,
    visitor: V,
) -> Result<V::Value> {
    if signed && (bits as i64) < 0 {
        visitor.visit_i64(bits as i64)
    } else {
        visitor.visit_u64(bits)
    }
}

/// Turns a visitor's refusal of an integer into an `OutOfRange` error.
pub(super) fn out_of_range(error: Error) -> Error {
    error.rekind(ErrorKind::Custom, ErrorKind::OutOfRange)
}
