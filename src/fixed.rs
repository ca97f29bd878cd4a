//! Stores integers as their raw bytes: `#[serde(with = "serde_elias::fixed")]`.
//!
//! A codeword for a random `u64` takes about 76 bits, so hashes and random ids are smaller as they
//! are. The field may be an integer other than `usize` and `isize`, or an `Option`, array or `Vec`
//! of those. Each integer is written big-endian, as an array of bytes, so its type's width becomes
//! part of the schema.
//!
//! In a human-readable format, such as JSON, the field stays as it would be without the adapter.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Session {
//!     #[serde(with = "serde_elias::fixed")]
//!     token: u64,
//! }
//!
//! let bytes = serde_elias::to_bytes(&Session { token: 0x9e37_79b9_7f4a_7c15 })?;
//! assert_eq!(bytes.len(), 8);
//! # Ok::<(), serde_elias::Error>(())
//! ```

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, Deserializer};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use sealed::Field;

/// Writes the field.
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Field + Serialize,
    S: Serializer,
{
    if serializer.is_human_readable() {
        field.serialize(serializer)
    } else {
        field.write(serializer)
    }
}

/// Reads the field.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Field + Deserialize<'de>,
    D: Deserializer<'de>,
{
    if deserializer.is_human_readable() {
        T::deserialize(deserializer)
    } else {
        T::read(deserializer)
    }
}

mod sealed {
    #[diagnostic::on_unimplemented(
        message = "`serde_elias::fixed` does not take `{Self}`",
        note = "it takes fixed-width integers, and options, arrays and vectors of them"
    )]
    pub trait Field: Sized {
        fn write<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
        fn read<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// Carries the adapter into a container.
struct Raw<T>(T);

impl<T: Field> Serialize for Raw<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Field> Deserialize<'de> for Raw<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Raw)
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Field for $type {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.to_be_bytes().serialize(serializer)
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Deserialize::deserialize(deserializer).map(Self::from_be_bytes)
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

impl<T: Field> Field for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Raw).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Raw<T>>::deserialize(deserializer)?.map(|raw| raw.0))
    }
}

#[cfg(feature = "alloc")]
impl<T: Field> Field for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Raw))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Vec::<Raw<T>>::deserialize(deserializer)?;
        Ok(raw.into_iter().map(|raw| raw.0).collect())
    }
}

impl<T: Field + Copy + Default, const N: usize> Field for [T; N] {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(N)?;
        for element in self {
            tuple.serialize_element(&Raw(element))?;
        }
        tuple.end()
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(N, ArrayVisitor(PhantomData))
    }
}

struct ArrayVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Field + Copy + Default, const N: usize> de::Visitor<'de> for ArrayVisitor<T, N> {
    type Value = [T; N];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array of length {N}")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut seq: A) -> Result<[T; N], A::Error> {
        let mut array = [T::default(); N];
        for (index, element) in array.iter_mut().enumerate() {
            let raw = seq.next_element::<Raw<T>>()?;
            *element = raw
                .ok_or_else(|| de::Error::invalid_length(index, &self))?
                .0;
        }
        Ok(array)
    }
}
