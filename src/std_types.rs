//! Recognises a few standard types, such as `Vec<u8>`, by their type names. Serde itself gives a
//! format no way to ask which type it is handling.
//!
//! The compiler reduces each function to a constant. If serde or rustc ever changes a name, the
//! function returns `false`. That only costs speed, except in `is_visitor_of_non_null_option`,
//! where some stored `Some(None)` values would no longer decode. The tests below catch such a
//! change.

use core::any::type_name;

use crate::markers::{is_fixed_byte, is_fixed_bytes_visitor};

/// Whether `T` is a single byte: a `u8`, a reference to one, or the `fixed` adapter's `FixedByte`.
#[inline(always)]
pub(crate) fn is_plain_byte<T: ?Sized>() -> bool {
    matches!(type_name::<T>().as_bytes(), b"u8" | b"&u8" | b"&&u8") || is_fixed_byte::<T>()
}

const STANDARD_VISITORS: &str = "serde_core::de::impls::";

/// Whether `V` is one of serde's visitors for standard types, possibly wrapped by the `decimal` or
/// `fixed` adapter. If such a visitor reads a collection, all its elements have the same type.
#[inline(always)]
pub(crate) fn is_standard_visitor<V>() -> bool {
    let name = type_name::<V>();
    let inner = name.strip_prefix("serde_elias::adapters::wrapper::de::AdaptedVisitor<");
    inner.unwrap_or(name).starts_with(STANDARD_VISITORS)
}

/// Whether the visitor `V` reads only `u8`s: a `Vec<u8>`, a `[u8; N]`, or the bytes of an integer
/// that the `fixed` adapter wrote.
#[inline(always)]
pub(crate) fn is_byte_visitor<V>() -> bool {
    // Use patterns, not `starts_with`: they are evaluated at compile time even at
    // `opt-level = "z"`.
    let name = type_name::<V>().as_bytes();
    let Some((b"serde_core::de::impls::", name)) = name.split_first_chunk() else {
        return is_fixed_bytes_visitor::<V>();
    };
    matches!(name.first_chunk(), Some(b"ArrayVisitor<[u8; "))
        || matches!(name.last_chunk(), Some(b"::VecVisitor<u8>"))
}

/// Whether `V` is serde's visitor for an `Option<T>` whose `T` cannot be null: a number, `bool`,
/// `char`, string or collection. Such a visitor is certain to fail on a stored `Some(None)`.
#[cfg(feature = "adaptive")]
pub(crate) fn is_visitor_of_non_null_option<V>() -> bool {
    const MODULES: [&str; 4] = [
        "alloc::string::",
        "alloc::vec::",
        "alloc::collections::",
        "std::collections::",
    ];
    type_name::<V>()
        .strip_prefix(STANDARD_VISITORS)
        .and_then(|name| name.strip_prefix("OptionVisitor<")?.strip_suffix('>'))
        .is_some_and(|inner| {
            let is_primitive = inner.bytes().all(|byte| byte.is_ascii_alphanumeric());
            is_primitive || MODULES.iter().any(|module| inner.starts_with(module))
        })
}

/// With its `arbitrary_precision` feature, serde_json serializes a number as a struct with one
/// field. This is the name of both the struct and the field.
#[cfg(feature = "adaptive")]
pub(crate) const JSON_NUMBER: &str = "$serde_json::private::Number";

/// The name that serde_json's `RawValue` passes to `deserialize_newtype_struct`.
#[cfg(feature = "adaptive")]
pub(crate) const JSON_RAW_VALUE: &str = "$serde_json::private::RawValue";

#[cfg(all(test, feature = "std", feature = "adaptive"))]
mod tests {
    use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
    use std::{boxed::Box, string::String, vec::Vec};

    use serde::de::value::Error;
    use serde::de::{Deserialize, Deserializer, Error as _, Visitor};

    use super::*;

    #[derive(Clone, Copy, Default)]
    struct Answers {
        standard: bool,
        bytes: bool,
        non_null_option: bool,
    }

    impl<'de> Deserializer<'de> for &mut Answers {
        type Error = Error;

        fn is_human_readable(&self) -> bool {
            false
        }

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
            self.standard = is_standard_visitor::<V>();
            self.bytes = is_byte_visitor::<V>();
            self.non_null_option = is_visitor_of_non_null_option::<V>();
            Err(Error::custom("only the visitor was wanted"))
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    fn visitor_of<T: Deserialize<'static>>() -> Answers {
        let mut answers = Answers::default();
        drop(T::deserialize(&mut answers));
        answers
    }

    #[derive(serde::Deserialize)]
    struct Own;

    #[test]
    fn plain_bytes() {
        assert!(is_plain_byte::<u8>() && is_plain_byte::<&u8>() && is_plain_byte::<&&u8>());
        assert!(!is_plain_byte::<i8>() && !is_plain_byte::<Option<u8>>());
    }

    #[test]
    fn standard_visitors() {
        assert!(visitor_of::<Vec<Own>>().standard && visitor_of::<VecDeque<u8>>().standard);
        assert!(visitor_of::<BTreeMap<u8, u8>>().standard && visitor_of::<HashSet<u8>>().standard);
        assert!(visitor_of::<i32>().standard && !visitor_of::<Own>().standard);
    }

    #[test]
    fn visitors_under_an_adapter() {
        let mut answers = Answers::default();
        drop(crate::decimal::deserialize::<Vec<f32>, _>(&mut answers));
        assert!(answers.standard && !answers.bytes);
        drop(crate::decimal::deserialize::<Vec<u8>, _>(&mut answers));
        assert!(answers.bytes);
        drop(crate::fixed::deserialize::<Vec<u8>, _>(&mut answers));
        assert!(answers.standard && !answers.bytes);
        drop(crate::fixed::deserialize::<u64, _>(&mut answers));
        assert!(answers.bytes);
    }

    #[test]
    fn byte_visitors() {
        assert!(visitor_of::<Vec<u8>>().bytes && visitor_of::<[u8; 7]>().bytes);
        assert!(!visitor_of::<Vec<Vec<u8>>>().bytes && !visitor_of::<[[u8; 7]; 2]>().bytes);
        assert!(!visitor_of::<Vec<u16>>().bytes && !visitor_of::<(u8, u8)>().bytes);
    }

    #[test]
    fn options_that_cannot_hold_a_null() {
        macro_rules! each {
            ($expected:literal: $($type:ty),*) => {$(
                let answer = visitor_of::<Option<$type>>().non_null_option;
                assert_eq!(answer, $expected, stringify!($type));
            )*};
        }
        each!(true: u32, f64, bool, char, String, Vec<()>, BTreeSet<u8>, HashMap<u8, ()>);
        each!(false: (), Own, Option<u8>, Box<()>);
    }
}
