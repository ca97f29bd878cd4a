//! Recognises a few of the standard library's types, which serde gives a format no way to ask for.
//!
//! Each test compares type names, and folds to a constant. Should a name ever change, the answer
//! turns to "no", and the general path is taken.

use core::any::type_name;

/// Whether `T` is `u8` or `&u8`, as the elements of byte slices and arrays are.
#[inline(always)]
pub(crate) fn is_plain_byte<T: ?Sized>() -> bool {
    let name = type_name::<T>();
    name == type_name::<u8>() || name == type_name::<&u8>() || name == type_name::<&&u8>()
}

#[inline(always)]
fn standard_visitor_name<V>() -> Option<&'static str> {
    type_name::<V>().strip_prefix("serde_core::de::impls::")
}

/// Whether `V` is one of serde's own visitors, whose collections hold one type of element.
#[inline(always)]
pub(crate) fn is_standard_visitor<V>() -> bool {
    standard_visitor_name::<V>().is_some()
}

/// Whether `V` is serde's own visitor for `Vec<u8>` or `[u8; N]`, which asks for nothing but `u8`s.
#[inline(always)]
pub(crate) fn is_byte_visitor<V>() -> bool {
    standard_visitor_name::<V>().is_some_and(|name| {
        name.starts_with("ArrayVisitor<[u8; ") || name.ends_with("::VecVisitor<u8>")
    })
}

/// Whether `V` is serde's own visitor for an option of a number, `bool`, `char`, string or
/// collection, and so certain to fail on a `Some` around a null.
#[cfg(feature = "adaptive")]
pub(crate) fn is_visitor_of_non_null_option<V>() -> bool {
    const MODULES: [&str; 4] = [
        "alloc::string::",
        "alloc::vec::",
        "alloc::collections::",
        "std::collections::",
    ];
    standard_visitor_name::<V>()
        .and_then(|name| name.strip_prefix("OptionVisitor<")?.strip_suffix('>'))
        .is_some_and(|inner| {
            let is_primitive = inner.bytes().all(|byte| byte.is_ascii_alphanumeric());
            is_primitive || MODULES.iter().any(|module| inner.starts_with(module))
        })
}

/// The struct, and its one field, that serde_json writes for a number under `arbitrary_precision`.
#[cfg(feature = "adaptive")]
pub(crate) const JSON_NUMBER: &str = "$serde_json::private::Number";

/// The newtype that serde_json's `RawValue` asks for.
#[cfg(feature = "adaptive")]
pub(crate) const JSON_RAW_VALUE: &str = "$serde_json::private::RawValue";
