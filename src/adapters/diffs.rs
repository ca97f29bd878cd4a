//! Stores a sequence of integers as successive differences:
//! `#[serde(with = "serde_elias::diffs")]`.
//!
//! It pays where neighbours are close, as in posting lists and timestamps. Any values in any order
//! round-trip, and ascending ones are smallest. The field may be an array, `Vec`, `VecDeque`, boxed
//! slice or `BTreeSet` of any integer type.
//!
//! In a human-readable format, such as JSON, the field stays as it would be without the adapter.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Ticks(#[serde(with = "serde_elias::diffs")] Vec<u64>);
//!
//! let every_second: Vec<u64> = (0..1000).map(|n| 1_700_000_000_000 + n * 1000).collect();
//! assert_eq!(serde_elias::serialized_size(&every_second)?, 6503);
//! assert_eq!(serde_elias::serialized_size(&Ticks(every_second))?, 136);
//! # Ok::<(), serde_elias::Error>(())
//! ```

#[cfg(feature = "alloc")]
use alloc::{
    boxed::Box,
    collections::{BTreeSet, VecDeque},
    vec::Vec,
};
use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::markers::DIFFS;
use sealed::{Element, Field};

/// Serializes the integers of `field` as the differences between neighbours.
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Field + Serialize,
    S: Serializer,
{
    if serializer.is_human_readable() {
        return field.serialize(serializer);
    }
    let floor = smallest_gap(field);
    serializer.serialize_newtype_struct(DIFFS, &(floor, Differences { field, floor }))
}

/// Deserializes a field that [`serialize`] wrote.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Field + Deserialize<'de>,
    D: Deserializer<'de>,
{
    if deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    deserializer.deserialize_newtype_struct(DIFFS, FieldVisitor(PhantomData))
}

mod sealed {
    /// An integer type that the `diffs` adapter accepts. Differences are computed in `i128`, so
    /// they are exact for types of up to 64 bits, and wrap around for the 128-bit types.
    pub trait Element: Copy + Default + Ord {
        fn to_wide(self) -> i128;
        fn from_wide(wide: i128) -> Option<Self>;
    }

    #[diagnostic::on_unimplemented(
        message = "`serde_elias::diffs` does not take `{Self}`",
        note = "it takes an array, `Vec`, `VecDeque`, boxed slice or `BTreeSet` of integers"
    )]
    pub trait Field: Sized {
        type Element: Element;

        fn elements(&self) -> impl Iterator<Item = Self::Element>;
        fn gather<E: serde::de::Error>(
            elements: impl Iterator<Item = Result<Self::Element, E>>,
        ) -> Result<Self, E>;
    }
}

macro_rules! elements {
    ($($type:ty)*) => {$(
        impl Element for $type {
            #[inline]
            fn to_wide(self) -> i128 {
                self as i128
            }

            #[inline]
            fn from_wide(wide: i128) -> Option<Self> {
                Some(wide as Self).filter(|narrow| narrow.to_wide() == wide)
            }
        }
    )*};
}

elements!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[cfg(feature = "alloc")]
macro_rules! collections {
    ($($type:ty),*) => {$(
        impl<T: Element> Field for $type {
            type Element = T;

            fn elements(&self) -> impl Iterator<Item = T> {
                self.iter().copied()
            }

            fn gather<E>(elements: impl Iterator<Item = Result<T, E>>) -> Result<Self, E> {
                elements.collect()
            }
        }
    )*};
}

#[cfg(feature = "alloc")]
collections!(Vec<T>, VecDeque<T>, Box<[T]>, BTreeSet<T>);

impl<T: Element, const N: usize> Field for [T; N] {
    type Element = T;

    fn elements(&self) -> impl Iterator<Item = T> {
        self.iter().copied()
    }

    fn gather<E: de::Error>(mut elements: impl Iterator<Item = Result<T, E>>) -> Result<Self, E> {
        let wrong_length = || E::custom(format_args!("expected exactly {N} integers"));
        let mut array = [T::default(); N];
        for element in &mut array {
            *element = elements.next().ok_or_else(wrong_length)??;
        }
        elements.next().map_or(Ok(array), |_| Err(wrong_length()))
    }
}

/// The smallest difference between neighbouring elements of `field`. It is `None` if there are
/// fewer than two elements, or if any difference is negative.
fn smallest_gap<T: Field>(field: &T) -> Option<i128> {
    let mut floor = None::<i128>;
    for (before, after) in field.elements().zip(field.elements().skip(1)) {
        let gap = after.to_wide().wrapping_sub(before.to_wide());
        if gap < 0 {
            return None;
        }
        floor = Some(floor.map_or(gap, |floor| floor.min(gap)));
    }
    floor
}

/// Serializes `field` as its first element, followed by the differences between neighbours.
struct Differences<'a, T> {
    field: &'a T,
    /// The [`smallest_gap`], which is subtracted from each difference.
    floor: Option<i128>,
}

impl<T: Field> Serialize for Differences<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut previous = None;
        serializer.collect_seq(self.field.elements().map(|element| {
            let value = element.to_wide();
            match (previous.replace(value), self.floor) {
                (None, _) => value,
                (Some(previous), None) => value.wrapping_sub(previous),
                (Some(previous), Some(floor)) => {
                    // The format zigzag-encodes signed integers, which spends a bit on the sign.
                    // But `excess` is never negative, so apply the inverse of zigzag here to cancel
                    // that.
                    let excess = value.wrapping_sub(previous) - floor;
                    (excess >> 1) ^ -(excess & 1)
                }
            }
        }))
    }
}

struct FieldVisitor<T>(PhantomData<T>);

impl<'de, T: Field> Visitor<'de> for FieldVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a smallest gap and a sequence of differences")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_tuple(2, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<T, A::Error> {
        let floor = pair.next_element()?;
        let floor = floor.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let field = pair.next_element_seed(DifferencesVisitor(floor, PhantomData))?;
        field.ok_or_else(|| de::Error::invalid_length(1, &self))
    }
}

struct DifferencesVisitor<T>(Option<i128>, PhantomData<T>);

impl<'de, T: Field> DeserializeSeed<'de> for DifferencesVisitor<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Field> Visitor<'de> for DifferencesVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of differences")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut stored: A) -> Result<T, A::Error> {
        let mut previous = None::<i128>;
        let stored = core::iter::from_fn(|| stored.next_element::<i128>().transpose());
        T::gather(stored.map(|number| {
            let number = number?;
            let value = match (previous, self.0) {
                (None, _) => number,
                (Some(previous), None) => previous.wrapping_add(number),
                (Some(previous), Some(floor)) => {
                    (previous.wrapping_add(floor)).wrapping_add((number << 1) ^ (number >> 127))
                }
            };
            previous = Some(value);
            Element::from_wide(value).ok_or_else(|| {
                let type_name = core::any::type_name::<T::Element>();
                de::Error::custom(format_args!("{value} is out of range for {type_name}"))
            })
        }))
    }
}
