//! Applies the `decimal` or `fixed` adapter to every number inside a value, by wrapping the
//! format's `Serializer` or `Deserializer`.
//!
//! The wrapper hands each number to the [`Adapter`] and forwards all other calls. It also wraps
//! whatever those calls exchange, such as fields, visitors and seeds, and so reaches any depth.
//! What another adapter has stored is forwarded unwrapped, which is why adapters can nest.
//!
//! `ser` has the writing half, and `de` the reading half.

mod de;
mod ser;

use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::markers::{DESCRIBED, DIFFS};

/// Wraps a value, or a serde object such as a `Serializer` or a `MapAccess`, so that the adapter
/// `A` applies to the numbers that pass through it.
struct Adapted<T, A>(T, PhantomData<A>);

#[inline]
fn adapt<A, T>(inner: T) -> Adapted<T, A> {
    Adapted(inner, PhantomData)
}

/// Whether `name` is that of the newtype that the `diffs` or `described` adapter puts around its
/// field.
#[inline(always)]
fn is_adapters_newtype(name: &str) -> bool {
    name == DIFFS || name == DESCRIBED
}

/// Writes `field` with the adapter `A` applied to its numbers. A human-readable format gets the
/// field unchanged.
#[inline]
pub(super) fn serialize<A: Adapter, T: Serialize + ?Sized, S: Serializer>(
    field: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return field.serialize(serializer);
    }
    field.serialize(adapt::<A, _>(serializer))
}

/// Reads what [`serialize`] wrote.
#[inline]
pub(super) fn deserialize<'de, A: Adapter, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    if deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    T::deserialize(adapt::<A, _>(deserializer))
}

macro_rules! unchanged {
    ($($type:ty: $serialize:ident $deserialize:ident,)*) => {$(
        #[inline]
        fn $serialize<S: Serializer>(serializer: S, value: $type) -> Result<S::Ok, S::Error> {
            serializer.$serialize(value)
        }

        #[inline]
        fn $deserialize<'de, D: Deserializer<'de>, V: Visitor<'de>>(
            deserializer: D,
            visitor: V,
        ) -> Result<V::Value, D::Error> {
            deserializer.$deserialize(visitor)
        }
    )*};
}

/// How each type of number is stored. An adapter overrides the methods for the types that it changes.
pub(super) trait Adapter {
    /// Whether the adapter leaves `u8` values unchanged. If so, lists of bytes bypass the wrapper,
    /// so that the packed format can still recognise them and use its fast path for bytes.
    const KEEPS_BYTES: bool;

    unchanged! {
        i8: serialize_i8 deserialize_i8,
        i16: serialize_i16 deserialize_i16,
        i32: serialize_i32 deserialize_i32,
        i64: serialize_i64 deserialize_i64,
        i128: serialize_i128 deserialize_i128,
        u8: serialize_u8 deserialize_u8,
        u16: serialize_u16 deserialize_u16,
        u32: serialize_u32 deserialize_u32,
        u64: serialize_u64 deserialize_u64,
        u128: serialize_u128 deserialize_u128,
        f32: serialize_f32 deserialize_f32,
        f64: serialize_f64 deserialize_f64,
    }
}
