//! The names and types that mark what an adapter has stored.
//!
//! The packed format, `explain` and the other adapters look for these markers to tell that a value
//! comes from an adapter. No marker adds a byte to a message.

use core::any::type_name;
use core::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

/// The name of the enum that the `decimal` adapter serializes each float as.
pub(crate) const DECIMAL: &str = "serde_elias::decimal";
/// The name of the newtype that the `diffs` adapter wraps its output in.
pub(crate) const DIFFS: &str = "serde_elias::diffs";
/// The name of the newtype that the `described` adapter wraps its field in.
pub(crate) const DESCRIBED: &str = "serde_elias::described";

/// One byte of an integer that the `fixed` adapter writes. The adapter writes a tuple of bytes, and
/// a tuple has no name to recognise it by, so this element type marks it instead.
pub(crate) struct FixedByte(pub(crate) u8);

impl Serialize for FixedByte {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(self.0)
    }
}

/// Reads the `N` bytes of an integer that the `fixed` adapter wrote.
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

/// Whether `A` and `B` are the same type. It compares their names, because `TypeId` needs `'static`
/// types. The compiler reduces the call to a constant.
#[inline(always)]
fn is_same_type<A: ?Sized, B>() -> bool {
    let (a, b) = (type_name::<A>(), type_name::<B>());
    // Compare the lengths first: at `opt-level = "z"`, only that test is done at compile time.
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
