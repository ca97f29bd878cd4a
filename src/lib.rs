#![cfg_attr(doc, doc = include_str!("manual/links.md"))]
#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod adapters;
#[cfg(feature = "adaptive")]
pub mod adaptive;
pub mod codec;
mod error;
#[cfg(feature = "alloc")]
mod explain;
#[cfg(any(doc, doctest))]
pub mod manual;
mod markers;
mod options;
mod packed;
mod peek;
#[cfg(feature = "alloc")]
mod report_row;
mod scaled;
mod std_types;

#[cfg(feature = "adaptive")]
pub use adapters::described;
pub use adapters::{decimal, diffs, fixed};
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "alloc")]
pub use explain::{Report, explain};
pub use options::Options;
pub use packed::{
    Deserializer, Serializer, from_bytes, serialized_bits, serialized_size, take_from_bytes,
    to_slice,
};
#[cfg(feature = "std")]
pub use packed::{Messages, from_reader, messages, to_writer};
#[cfg(feature = "alloc")]
pub use packed::{append_to_vec, to_bytes};
#[cfg(feature = "alloc")]
pub use report_row::ReportRow;
