//! Bit streams and Elias codes, usable without serde.
//!
//! For X ≥ 1 with B significant bits, γ(X) is B − 1 zeros and then X, and δ(X) is γ(B) and then
//! X without its leading one. A [`Code`] pairs one of them with a way to turn an integer into
//! such an X.
//!
//! ```
//! use serde_elias::codec::{BitReader, BitWriter, Code};
//!
//! let mut writer = BitWriter::new(Vec::new());
//! writer.write(Code::Delta, 19u32)?; // 001010011
//! writer.write(Code::DeltaZigzag, -1i8)?; // 0100
//! writer.write_bit(true)?;
//! let bytes = writer.finish()?;
//! assert_eq!(bytes, [0b0010_1001, 0b1010_0100]);
//!
//! let mut reader = BitReader::new(&bytes);
//! assert_eq!(reader.read::<u32>(Code::Delta)?, 19);
//! assert_eq!(reader.read::<i8>(Code::DeltaZigzag)?, -1);
//! assert!(reader.read_bit()?);
//! assert!(reader.finish()?.is_empty());
//! # Ok::<(), serde_elias::Error>(())
//! ```

// The files, which the public documentation above leaves out:
//
// - `code`, `integer`: the codes, and the integer types that they take.
// - `delta`: δ codewords by arithmetic or by table.
// - `writer`, `cursor`: the bit writer, and where its next bit goes.
// - `output`, `stream_output`: what it writes to.
// - `reader`, `slice_reader`: the bit reader, and its public form.
// - `source`, `stream_source`: what it reads from.
// - `bytes`: copying and validating short strings.
// - `list`: whole lists of integers.

mod bytes;
mod code;
mod cursor;
pub(crate) mod delta;
mod integer;
#[cfg(feature = "alloc")]
mod list;
mod output;
mod reader;
mod slice_reader;
mod source;
#[cfg(feature = "std")]
mod stream_output;
#[cfg(feature = "std")]
mod stream_source;
mod writer;

pub use code::Code;
pub use integer::Integer;
#[cfg(feature = "alloc")]
pub use list::{decode_list, encode_list};
pub use output::Output;
pub use slice_reader::BitReader;
pub use writer::BitWriter;

pub(crate) use bytes::as_text;
pub(crate) use integer::IntegerType;
pub(crate) use output::Counter;
pub(crate) use reader::Reader;
pub(crate) use source::{SliceSource, Source, Taken};
#[cfg(feature = "std")]
pub(crate) use {
    stream_output::StreamOutput,
    stream_source::{Buffered, Exact, StreamSource},
};

/// Whether to use the fast paths ("shortcuts"), which spend code and tables to gain speed. The
/// `small` feature turns them off, leaving only the general ("careful") paths that they fall back
/// on. Bytes and errors must be the same either way, which the program `.ci/small` checks.
pub(crate) const SHORTCUTS: bool = !cfg!(feature = "small");

/// Calls `work`, which is normally inlined for speed. With the `small` feature it is not, so the
/// callers of a function that wraps its body in `shared` all use one copy of that body.
#[cfg_attr(feature = "small", inline(never))]
#[cfg_attr(not(feature = "small"), inline(always))]
pub(crate) fn shared<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// The most bits that are read or written at once: a 64-bit word, less 8 for a partly filled byte.
const CHUNK_BITS: u32 = 56;
