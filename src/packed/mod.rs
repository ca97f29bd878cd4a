//! The packed format: serde's data model as codewords, with the type as the schema. docs/format.md
//! is its specification.
//!
//! - `slice`: the functions for messages in a slice or a `Vec`.
//! - `io`: the functions for messages on a stream.
//! - `ser`, `de`: the encoder and the decoder.
//! - `budget`: how much of its limits a message has used.
//! - `nesting`: the depth limit, and what a value must know about its container.
//! - `described`: the adaptive stream inside a `described` field.
//!
//! A *part* is a field, an element, a key or a value of a container. The functions that handle one
//! part force inlining, so that the container's count and flags become constants. They do not in
//! debug builds, where the locals of all the fields would make one huge stack frame.

mod budget;
mod de;
#[cfg(feature = "adaptive")]
mod described;
#[cfg(feature = "std")]
mod io;
mod nesting;
mod ser;
mod slice;

pub use de::Deserializer;
#[cfg(feature = "std")]
pub use io::{Messages, from_reader, messages, to_writer};
pub use ser::Serializer;
#[cfg(feature = "alloc")]
pub(crate) use ser::{Encoder, Probe};
#[cfg(feature = "alloc")]
pub use slice::{append_to_vec, to_bytes};
pub use slice::{from_bytes, serialized_bits, serialized_size, take_from_bytes, to_slice};

use crate::codec::Code;

/// The code of every integer and length.
const INT: Code = Code::DeltaZigzag;
/// The code of variant numbers and `char`s.
const INDEX: Code = Code::DeltaPlusOne;
/// The length that is written for a sequence whose length is not known.
const UNKNOWN_LENGTH: i64 = -1;

/// The default options. This is a reference, so that each call need not first build them on its
/// stack, which matters for small messages.
const DEFAULTS: &crate::Options = &crate::Options::new();
