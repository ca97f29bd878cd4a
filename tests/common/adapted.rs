//! Values under one adapter attribute. The fuzz targets use them too.

use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{explain, from_bytes, from_reader, serialized_bits, to_bytes};

macro_rules! adapted {
    ($($name:ident: $adapter:literal,)*) => {$(
        #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
        #[serde(transparent)]
        #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
        pub struct $name<T>(#[serde(with = $adapter)] pub T);
    )*};
}

adapted! {
    Decimal: "serde_elias::decimal",
    Fixed: "serde_elias::fixed",
    Described: "serde_elias::described",
}

/// Checks that `value` comes back under each adapter, that their order does not matter, that twice
/// is once, and that `explain` has no hint for an adapter that is in use.
pub fn assert_adapters_carry<T: Clone + Debug + DeserializeOwned + PartialEq + Serialize>(
    value: T,
) {
    fn round_trip<T: Debug + DeserializeOwned + PartialEq + Serialize>(value: T) -> Vec<u8> {
        let bytes = to_bytes(&value).unwrap();
        assert_eq!(from_bytes::<T>(&bytes).unwrap(), value);
        assert_eq!(from_reader::<_, T>(&bytes[..]).unwrap(), value);
        assert_eq!(
            serialized_bits(&value).unwrap().div_ceil(8),
            bytes.len() as u64
        );
        bytes
    }

    fn has_hint(value: &impl Serialize, adapter: &str) -> bool {
        let report = explain(value).unwrap();
        (report.rows().iter()).any(|row| row.hint.is_some_and(|(name, _)| name == adapter))
    }

    let (decimal, fixed) = (Decimal(value.clone()), Fixed(value));
    assert!(!has_hint(&decimal, "decimal"));
    assert!(!has_hint(&fixed, "fixed") && !has_hint(&fixed, "diffs"));
    assert_eq!(
        round_trip(Decimal(decimal.clone())),
        round_trip(decimal.clone())
    );
    assert_eq!(round_trip(Fixed(fixed.clone())), round_trip(fixed.clone()));
    assert_eq!(round_trip(Fixed(decimal)), round_trip(Decimal(fixed)));
}
