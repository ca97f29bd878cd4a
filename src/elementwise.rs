//! Carries an adapter for single numbers into options, arrays, vectors and tuples of them.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, Deserializer};
use serde::ser::{Serialize, SerializeTuple, Serializer};

/// A type that the adapter `A` takes.
#[diagnostic::on_unimplemented(
    message = "this `serde_elias` adapter does not take `{Self}`",
    note = "`fixed` takes fixed-width integers, and `decimal` takes `f32` and `f64`",
    note = "both also take options, arrays, vectors and tuples of those"
)]
pub trait Field<A>: Sized {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

/// A value that serde writes and reads through the adapter `A`.
pub(crate) struct Adapted<T, A>(T, PhantomData<A>);

impl<'a, T: Field<A>, A> Adapted<&'a T, A> {
    #[inline]
    pub(crate) fn new(value: &'a T) -> Self {
        Self(value, PhantomData)
    }
}

impl<T: Field<A>, A> Serialize for Adapted<&T, A> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Field<A>, A> Deserialize<'de> for Adapted<T, A> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(|value| Self(value, PhantomData))
    }
}

impl<T: Field<A>, A> Field<A> for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Adapted::new).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Adapted<T, A>>::deserialize(deserializer)?.map(|content| content.0))
    }
}

#[cfg(feature = "alloc")]
impl<T: Field<A>, A> Field<A> for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Adapted::new))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let elements = Vec::<Adapted<T, A>>::deserialize(deserializer)?;
        Ok(elements.into_iter().map(|element| element.0).collect())
    }
}

impl<T: Field<A> + Default, A, const N: usize> Field<A> for [T; N] {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(N)?;
        for element in self {
            tuple.serialize_element(&Adapted::new(element))?;
        }
        tuple.end()
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(N, ArrayVisitor(PhantomData))
    }
}

struct ArrayVisitor<T, A, const N: usize>(PhantomData<(T, A)>);

impl<'de, T: Field<A> + Default, A, const N: usize> de::Visitor<'de> for ArrayVisitor<T, A, N> {
    type Value = [T; N];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array of length {N}")
    }

    fn visit_seq<S: de::SeqAccess<'de>>(self, mut seq: S) -> Result<[T; N], S::Error> {
        let mut array = core::array::from_fn(|_| T::default());
        for (index, element) in array.iter_mut().enumerate() {
            let next = seq.next_element::<Adapted<T, A>>()?;
            *element = next
                .ok_or_else(|| de::Error::invalid_length(index, &self))?
                .0;
        }
        Ok(array)
    }
}

/// Covers the tuple of all the given parts, and every shorter one.
macro_rules! tuples {
    () => {};
    ($first:ident $First:ident $($part:ident $Part:ident)*) => {
        tuples!(@one $first $First $($part $Part)*);
        tuples!($($part $Part)*);
    };
    (@one $($part:ident $Part:ident)*) => {
        impl<A, $($Part: Field<A>),*> Field<A> for ($($Part,)*) {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let ($($part,)*) = self;
                ($(Adapted::new($part),)*).serialize(serializer)
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let ($($part,)*) = <($(Adapted<$Part, A>,)*)>::deserialize(deserializer)?;
                Ok(($($part.0,)*))
            }
        }
    };
}

tuples!(a T0 b T1 c T2 d T3 e T4 f T5 g T6 h T7 i T8 j T9 k T10 l T11 m T12 n T13 o T14 p T15);
