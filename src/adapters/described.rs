//! Stores one field of a packed message in the adaptive format:
//! `#[serde(with = "serde_elias::described")]`.
//!
//! The field may then hold what the packed format refuses: `serde_json::Value`, untagged and
//! internally tagged enums, and structs with `flatten` or `skip_serializing_if`. It cannot borrow.
//!
//! Each such field is a separate adaptive message. It spends about four bytes on a length and a
//! header, and stores the names of its own fields. So put the adapter on a whole `Vec`, and not
//! inside each element.
//!
//! The outer message's [`Options`](crate::Options) also apply inside the field. The containers
//! around the field count towards its depth, and all the `described` fields of a message share one
//! [`max_decoded_bytes`](crate::Options::max_decoded_bytes).
//!
//! Like any adaptive message, the field may decode to tens of thousands of times its stored length,
//! so read untrusted input with [`Options::untrusted`](crate::Options::untrusted). Writing the
//! field allocates, even in `to_slice` and `serialized_size`.
//!
//! Only the packed format changes. In JSON and the adaptive format the field stays as it would be
//! without the adapter, and other binary formats see a newtype around it.
//!
//! ```
//! use serde_json::{Value, json};
//!
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! struct Event {
//!     id: u32,
//!     #[serde(with = "serde_elias::described")]
//!     details: Value,
//! }
//!
//! let event = Event { id: 7, details: json!({ "tags": ["new", 2] }) };
//! let bytes = serde_elias::to_bytes(&event)?;
//! assert_eq!(serde_elias::from_bytes::<Event>(&bytes)?, event);
//! # Ok::<(), serde_elias::Error>(())
//! ```

use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::markers::DESCRIBED;

/// Serializes `field`. Inside a packed message, the field is stored in the adaptive format.
///
/// # Errors
///
/// In the packed format, this fails if the serializer is wrapped in another one, such as that of
/// `serde_path_to_error`.
pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + ?Sized,
    S: Serializer,
{
    if serializer.is_human_readable() {
        return field.serialize(serializer);
    }
    serializer.serialize_newtype_struct::<Unsized<[&T]>>(DESCRIBED, &Unsized([field]))
}

/// Deserializes a field that [`serialize`] wrote.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    if deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    deserializer.deserialize_newtype_struct(DESCRIBED, FieldVisitor(PhantomData))
}

/// Wraps a `described` field in a one-element slice, to give it an unsized type. The packed
/// serializer tests at compile time whether a newtype's content is unsized. That way it avoids
/// compiling the adaptive encoder for ordinary newtypes.
struct Unsized<S: ?Sized>(S);

impl<T: Serialize> Serialize for Unsized<[T]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0[0].serialize(serializer)
    }
}

struct FieldVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for FieldVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a newtype")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }

    /// The packed deserializer passes a `described` field as the value of a one-entry map. This
    /// saves code: the visitors of ordinary newtypes refuse a map, so the adaptive decoder is not
    /// compiled for their types.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        match map.next_key::<IgnoredAny>()? {
            Some(_) if map.size_hint() == Some(0) => map.next_value(),
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}
