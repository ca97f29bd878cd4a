//! Record files, as docs/file-format.md specifies them.
//!
//! A file is a series of *segments*. Each starts with a header, and decodes without the segments
//! before it. A segment holds checksummed *blocks* of records. A *run* is all the segments that one
//! writer wrote.
//!
//! Each module in this table uses only the modules below it:
//!
//! | file | what it holds |
//! |---|---|
//! | `reader`, `writer` | the public types, which decode and encode the records |
//! | `tally` | the size report of `RecordReader::explain` |
//! | `range` | finds the first segment of a byte range |
//! | `blocks` | hands out the records' bytes, and tracks segments, runs and damage |
//! | `search`, `version1_search` | resynchronize after damage |
//! | `cursor` | reads and checks one header or block |
//! | `frame`, `version1_frame` | the frozen bytes around the records, in each version |
//! | `fault` | what can be wrong with those bytes |
//! | `input` | buffers the stream |

mod blocks;
mod cursor;
mod fault;
mod frame;
mod input;
mod range;
mod reader;
mod search;
mod tally;
mod version1_frame;
mod version1_search;
mod writer;

pub use {reader::RecordReader, writer::RecordWriter};
