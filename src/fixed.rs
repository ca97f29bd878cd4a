//! Stores integers as their raw bytes: `#[serde(with = "serde_elias::fixed")]`.
//!
//! A codeword for a random `u64` takes about 76 bits, so hashes and random ids are smaller as they
//! are. The field may be an integer other than `usize` and `isize`, or an `Option`, array, `Vec`
//! or tuple of those. Each integer is written big-endian, as an array of bytes, so its type's width
//! becomes part of the schema.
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

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::elementwise::Field;
use sealed::Fixed;

/// Writes the field.
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Field<Fixed> + Serialize,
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
    T: Field<Fixed> + Deserialize<'de>,
    D: Deserializer<'de>,
{
    if deserializer.is_human_readable() {
        T::deserialize(deserializer)
    } else {
        T::read(deserializer)
    }
}

mod sealed {
    #[derive(Debug)]
    pub enum Fixed {}
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Field<Fixed> for $type {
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
