//! Stores floats as short decimals: `#[serde(with = "serde_elias::decimal")]`.
//!
//! A float such as 21.5 is stored as two small integers, its count of decimal places (1) and its
//! digits (215). That takes 19 bits instead of 32 or 64. An `f32` with more than 6 digits, or an
//! `f64` with more than 13, is stored as it is, plus 8 bits. Nothing is rounded: every float comes
//! back bit for bit.
//!
//! The field may have any type, and the adapter acts on every float in it, however deep. So one
//! attribute can serve a whole message, and other adapters may be used inside it. In a
//! human-readable format, such as JSON, the field stays as it would be without the adapter.
//!
//! In a recursive type, put the attribute on a field that holds the whole value, or on the fields
//! that do not recurse. On the recursive field itself, it makes the compiler hit its recursion
//! limit.
//!
//! Computed values, as in games and from sensors, use all their digits. Round them to the precision
//! that matters, and the adapter does the rest:
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! struct Player {
//!     #[serde(with = "serde_elias::decimal")]
//!     position: [f32; 3],
//! }
//!
//! // Divide last: multiplying by 0.01 can miss the decimal. Adding zero turns −0.0 into 0.0.
//! let to_centimetres = |metres: f32| (metres * 100.0).round() / 100.0 + 0.0;
//! let player = Player { position: [12.345_678, -0.001_234, 3.141_234].map(to_centimetres) };
//!
//! let bytes = serde_elias::to_bytes(&player)?;
//! assert_eq!(bytes.len(), 6); // 12 without the adapter
//! assert_eq!(serde_elias::from_bytes::<Player>(&bytes)?, player);
//! # Ok::<(), serde_elias::Error>(())
//! ```

use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, Deserializer, EnumAccess, Unexpected, VariantAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use super::wrapper::{self, Adapter};
use crate::markers::DECIMAL;
use crate::scaled::Width;

/// Serializes `field`, storing each float in it as a short decimal where possible.
#[inline]
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + ?Sized,
    S: Serializer,
{
    wrapper::serialize::<Decimal, T, S>(field, serializer)
}

/// Deserializes a field that [`serialize`] wrote.
#[inline]
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    wrapper::deserialize::<Decimal, T, D>(deserializer)
}

/// The variants of the enum that a float is stored as. The variant gives the number of decimal
/// places, and holds the digits: 21.5 is the variant `e-1`, holding 215.
const VARIANTS: &[&str] = &[
    "e0", "e-1", "e-2", "e-3", "e-4", "e-5", "e-6", "raw", "e-7", "e-8", "e-9", "e-10", "e-11",
    "e-12", "e-13", "e-14", "e-15", "e-16", "e-17", "e-18", "e-19", "e-20", "e-21", "e-22",
];

/// The index of the variant `raw`, which holds the float unchanged. Low indices take fewer bits, so
/// the variants for 0 to 6 decimal places, which are the most common, come before it.
const RAW: u8 = 7;

enum Decimal {}

macro_rules! floats {
    ($($type:ty: $width:ident $serialize:ident $deserialize:ident $visit:ident,)*) => {
        impl Adapter for Decimal {
            const KEEPS_BYTES: bool = true;

            $(#[inline]
            fn $serialize<S: Serializer>(serializer: S, value: $type) -> Result<S::Ok, S::Error> {
                match Width::$width.shortest(value.to_bits().into()) {
                    Some((scale, digits)) => {
                        write_variant(serializer, scale + u8::from(scale >= RAW), &(digits as i64))
                    }
                    None => write_variant(serializer, RAW, &value),
                }
            }

            #[inline]
            fn $deserialize<'de, D: Deserializer<'de>, V: Visitor<'de>>(
                deserializer: D,
                visitor: V,
            ) -> Result<V::Value, D::Error> {
                let float = FloatVisitor(PhantomData);
                visitor.$visit(deserializer.deserialize_enum(DECIMAL, VARIANTS, float)?)
            })*
        }

        $(impl Float for $type {
            #[inline]
            fn from_digits(digits: i64, scale: u8) -> Self {
                Self::from_bits(Width::$width.bits_of(digits as u64, scale) as _)
            }
        })*
    };
}

floats! {
    f32: Single serialize_f32 deserialize_f32 visit_f32,
    f64: Double serialize_f64 deserialize_f64 visit_f64,
}

trait Float: de::DeserializeOwned {
    /// Returns the float `digits` ÷ 10^`scale`.
    fn from_digits(digits: i64, scale: u8) -> Self;
}

#[inline]
fn write_variant<S: Serializer>(
    serializer: S,
    variant: u8,
    content: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let name = VARIANTS[usize::from(variant)];
    serializer.serialize_newtype_variant(DECIMAL, variant.into(), name, content)
}

struct FloatVisitor<T>(PhantomData<T>);

impl<'de, T: Float> Visitor<'de> for FloatVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a float under `serde_elias::decimal`")
    }

    #[inline]
    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<T, A::Error> {
        let (variant, content) = access.variant_seed(VariantVisitor)?;
        if variant == RAW {
            return content.newtype_variant();
        }
        let scale = variant - u8::from(variant > RAW);
        Ok(T::from_digits(content.newtype_variant()?, scale))
    }
}

/// Reads a variant's index in `VARIANTS`. It also accepts the variant's name, which is what some
/// formats, such as MessagePack, store.
struct VariantVisitor;

impl<'de> de::DeserializeSeed<'de> for VariantVisitor {
    type Value = u8;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u8, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for VariantVisitor {
    type Value = u8;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the scale of a float under `serde_elias::decimal`")
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, number: u64) -> Result<u8, E> {
        if number >= VARIANTS.len() as u64 {
            return Err(E::invalid_value(Unexpected::Unsigned(number), &self));
        }
        Ok(number as u8)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<u8, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<u8, E> {
        match VARIANTS.iter().position(|known| known.as_bytes() == name) {
            Some(number) => Ok(number as u8),
            None => Err(E::invalid_value(Unexpected::Bytes(name), &self)),
        }
    }
}
