//! Record files, as docs/file-format.md specifies them.
//!
//! The writer stands on `frame`. The reader decodes what `blocks` hands it, which follows the file
//! with a `cursor` over the `input`, and after damage starts a `search` for the next segment.

mod blocks;
mod cursor;
mod frame;
mod input;
mod reader;
mod search;
mod tally;
mod writer;

pub use {reader::RecordReader, writer::RecordWriter};

use super::{Decoder, Encoder};
use crate::{Error, ErrorKind, Options};
use frame::Version;

fn segment_encoder(options: Options) -> Encoder {
    Encoder::with_options(options).without_header()
}

fn segment_decoder(version: Version, options: Options) -> Decoder {
    Decoder::with_options(options).without_header(version as u8)
}

fn too_long(record_len: usize) -> Error {
    Error::detailed(
        ErrorKind::SizeLimit,
        format_args!("a record of {record_len} bytes is longer than `Options::max_message_bytes`"),
    )
}
