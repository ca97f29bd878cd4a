//! Stores integers as their raw bytes: `#[serde(with = "serde_elias::fixed")]`.
//!
//! The usual variable-length code takes about 76 bits for a random `u64`, so hashes and random ids
//! are smaller as raw bytes. Each integer is written big-endian, as an array of bytes, so its
//! type's width becomes part of the schema. `usize` and `isize` take eight bytes on every target.
//!
//! The field may have any type, and the adapter acts on every integer in it, however deep. Lengths,
//! variants and strings stay as they are, and in the packed format so do lists of bytes. Other
//! adapters may be used inside it.
//!
//! In a human-readable format, such as JSON, the field stays as it would be without the adapter.
//!
//! In a recursive type, put the attribute on a field that holds the whole value, or on the fields
//! that do not recurse. On the recursive field itself, it makes the compiler hit its recursion
//! limit.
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

use serde::de::{Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::wrapper::{self, Adapter};
use crate::markers::{FixedByte, FixedBytesVisitor};

/// Serializes `field`, storing each integer in it as its big-endian bytes.
#[inline]
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + ?Sized,
    S: Serializer,
{
    wrapper::serialize::<Fixed, T, S>(field, serializer)
}

/// Deserializes a field that [`serialize`] wrote.
#[inline]
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    wrapper::deserialize::<Fixed, T, D>(deserializer)
}

enum Fixed {}

macro_rules! integers {
    ($($type:ty: $serialize:ident $deserialize:ident $visit:ident,)*) => {$(
        #[inline]
        fn $serialize<S: Serializer>(serializer: S, value: $type) -> Result<S::Ok, S::Error> {
            write_bytes(serializer, value.to_be_bytes())
        }

        #[inline]
        fn $deserialize<'de, D: Deserializer<'de>, V: Visitor<'de>>(
            deserializer: D,
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            let bytes = deserializer.deserialize_tuple(size_of::<$type>(), FixedBytesVisitor)?;
            visitor.$visit(<$type>::from_be_bytes(bytes))
        }
    )*};
}

impl Adapter for Fixed {
    const KEEPS_BYTES: bool = false;

    integers! {
        i8: serialize_i8 deserialize_i8 visit_i8,
        i16: serialize_i16 deserialize_i16 visit_i16,
        i32: serialize_i32 deserialize_i32 visit_i32,
        i64: serialize_i64 deserialize_i64 visit_i64,
        i128: serialize_i128 deserialize_i128 visit_i128,
        u8: serialize_u8 deserialize_u8 visit_u8,
        u16: serialize_u16 deserialize_u16 visit_u16,
        u32: serialize_u32 deserialize_u32 visit_u32,
        u64: serialize_u64 deserialize_u64 visit_u64,
        u128: serialize_u128 deserialize_u128 visit_u128,
    }
}

#[inline]
fn write_bytes<S: Serializer, const N: usize>(
    serializer: S,
    bytes: [u8; N],
) -> Result<S::Ok, S::Error> {
    let mut tuple = serializer.serialize_tuple(N)?;
    for byte in bytes {
        tuple.serialize_element(&FixedByte(byte))?;
    }
    tuple.end()
}
