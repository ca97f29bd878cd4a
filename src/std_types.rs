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

/// Whether `T` is an option of a number, `bool`, `char`, string or collection: nothing that could
/// be read from a null.
#[cfg(feature = "adaptive")]
pub(crate) fn is_option_of_non_null<T>() -> bool {
    const MODULES: [&str; 4] = [
        "alloc::string::",
        "alloc::vec::",
        "alloc::collections::",
        "std::collections::",
    ];
    type_name::<T>()
        .strip_prefix("core::option::Option<")
        .is_some_and(|inner| {
            let is_primitive = inner
                .strip_suffix('>')
                .is_some_and(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric()));
            is_primitive || MODULES.iter().any(|module| inner.starts_with(module))
        })
}
