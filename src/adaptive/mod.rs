//! The adaptive format. It is self-describing, predicts each value from the earlier values of its
//! field, and writes only how the prediction was wrong.
//!
//! It can hold whatever JSON can, and also map keys of any type, NaN, 128-bit integers, bytes and
//! `Some(None)`. Fields and variants are identified by name, so they may be added, removed and
//! reordered. A decoded value cannot borrow from the input.
//!
//! | for | use |
//! |---|---|
//! | one value | [`to_bytes`] and [`from_bytes`] |
//! | small messages that each stand alone, when you have samples | [`Dictionary`] |
//! | messages over a reliable, ordered channel | [`Encoder`] and [`Decoder`] |
//! | a file or socket of records, with checksums | `RecordWriter` and `RecordReader`, which need `std` |
//!
//! ```
//! use serde_elias::adaptive;
//! use serde_json::{Value, json};
//!
//! let days: Vec<Value> = (1..=28)
//!     .map(|day| json!({ "date": format!("2026-02-{day:02}"), "open": true }))
//!     .collect();
//! let bytes = adaptive::to_bytes(&days)?;
//! assert!(bytes.len() * 15 < json!(days).to_string().len());
//! assert_eq!(adaptive::from_bytes::<Vec<Value>>(&bytes)?, days);
//! # Ok::<(), serde_elias::Error>(())
//! ```

// Each layer uses only the layers below it. Read docs/how-adaptive-works.md first: its glossary
// explains the terms that these files use.
//
// | module | what it holds |
// |---|---|
// | `records`, `dictionary` | record files, and dictionaries |
// | `ser`, `de` | the encoder and the decoder, as serde sees them |
// | `plan` | the choices that an encoder is free to make |
// | `model` | what both ends learn about each field |
// | `coding` | the bit-level codes for flags and numbers |
// | `header`, `depth`, `surcharge` | a stream's first bytes, and two of the limits |
mod coding;
mod de;
mod depth;
mod dictionary;
mod header;
mod model;
mod plan;
#[cfg(feature = "std")]
mod records;
mod ser;
mod surcharge;

use alloc::vec::Vec;

use serde::{Serialize, de::DeserializeOwned};

use crate::Result;
pub use de::Decoder;
pub use dictionary::Dictionary;
#[cfg(feature = "std")]
pub use records::{RecordReader, RecordWriter};
pub use ser::Encoder;

/// Encodes `value` on its own, with the default limits. To set limits, use
/// [`Encoder::with_options`].
///
/// ```
/// let bytes = serde_elias::adaptive::to_bytes(&vec!["again"; 100])?;
/// assert!(bytes.len() < 20);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    Encoder::new().encode(value)
}

/// Decodes what [`to_bytes`] wrote, with the default limits, which are meant for trusted data.
///
/// The value may take tens of thousands of times the input's length in memory. For input from
/// strangers, give [`Options::untrusted`](crate::Options::untrusted) to [`Decoder::with_options`].
///
/// ```
/// use serde_elias::adaptive;
///
/// let bytes = adaptive::to_bytes(&("boiler", 71.5))?;
/// assert_eq!(adaptive::from_bytes::<(String, f64)>(&bytes)?, ("boiler".into(), 71.5));
///
/// // The bytes describe themselves, so they can be read without the type that wrote them.
/// let value: serde_json::Value = adaptive::from_bytes(&bytes)?;
/// assert_eq!(value[0], "boiler");
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    Decoder::new().decode(bytes)
}
