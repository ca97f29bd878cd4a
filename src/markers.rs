//! The names and types that mark what an adapter has stored.
//!
//! The packed format, the size report and the other adapters recognise an adapter's work by these.
//! None of them adds a byte to a message.

use core::any::type_name;
use core::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

/// The name of the enum that `decimal` stores for a float.
pub(crate) const DECIMAL: &str = "serde_elias::decimal";
/// The name of the newtype around what `diffs` stores.
pub(crate) const DIFFS: &str = "serde_elias::diffs";
/// The name of the newtype around a `described` field.
pub(crate) const DESCRIBED: &str = "serde_elias::described";

/// One byte of an integer under `fixed`. The bytes form a tuple, which has no name to mark it.
pub(crate) struct FixedByte(pub(crate) u8);

impl Serialize for FixedByte {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(self.0)
    }
}

/// Reads the `N` bytes of an integer under `fixed`.
pub(crate) struct FixedBytesVisitor<const N: usize>;

impl<'de, const N: usize> Visitor<'de> for FixedBytesVisitor<N> {
    type Value = [u8; N];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array of length {N}")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<[u8; N], A::Error> {
        let mut bytes = [0; N];
        for (index, byte) in bytes.iter_mut().enumerate() {
            let next = seq.next_element()?;
            *byte = next.ok_or_else(|| de::Error::invalid_length(index, &self))?;
        }
        Ok(bytes)
    }
}

/// Compares names, because `TypeId` does not take types that borrow. It folds to a constant.
#[inline(always)]
fn is_same_type<A: ?Sized, B>() -> bool {
    let (a, b) = (type_name::<A>(), type_name::<B>());
    // At `opt-level = "z"`, only the comparison of lengths folds.
    a.len() == b.len() && a == b
}

#[inline(always)]
pub(crate) fn is_fixed_byte<T: ?Sized>() -> bool {
    is_same_type::<T, FixedByte>()
}

#[inline(always)]
pub(crate) fn is_fixed_bytes_visitor<V>() -> bool {
    is_same_type::<V, FixedBytesVisitor<1>>()
        || is_same_type::<V, FixedBytesVisitor<2>>()
        || is_same_type::<V, FixedBytesVisitor<4>>()
        || is_same_type::<V, FixedBytesVisitor<8>>()
        || is_same_type::<V, FixedBytesVisitor<16>>()
}
