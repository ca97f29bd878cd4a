//! The packed format: serde's data model as codewords, with the type as the schema.
//!
//! The few steps that handle one part of a container force inlining, so that the container's count
//! and flags fold away. Debug builds are spared: there, every field's locals would share a frame.

mod budget;
mod de;
#[cfg(feature = "adaptive")]
mod described;
#[cfg(feature = "std")]
mod io;
mod memory;
mod nesting;
mod ser;

pub use de::Deserializer;
#[cfg(feature = "std")]
pub use io::{Messages, from_reader, messages, to_writer};
#[cfg(feature = "alloc")]
pub use memory::{append_to_vec, to_bytes};
pub use memory::{from_bytes, serialized_bits, serialized_size, take_from_bytes, to_slice};
pub use ser::Serializer;
#[cfg(feature = "alloc")]
pub(crate) use ser::{Encoder, Probe};

use crate::codec::Code;

/// The code of every integer and length.
const INT: Code = Code::DeltaZigzag;
/// The code of variant numbers and `char`s.
const INDEX: Code = Code::DeltaPlusOne;
/// What a sequence writes in place of a length that it does not know.
const UNKNOWN_LENGTH: i64 = -1;

/// A reference, so that a call for a small message does not first build the options on its stack.
const DEFAULTS: &crate::Options = &crate::Options::new();
