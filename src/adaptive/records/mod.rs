//! Record files, as docs/file-format.md specifies them.
//!
//! From the top down, each module uses only those below it:
//!
//! | module | job |
//! |---|---|
//! | `reader`, `writer` | the public types, which decode and encode the records |
//! | `tally` | the size report of `RecordReader::explain` |
//! | `range` | finds the first segment of a byte range |
//! | `blocks` | hands out the records' bytes, and keeps account of segments, runs and damage |
//! | `search`, `version1_search` | resynchronize after damage |
//! | `cursor` | reads and checks one header or block |
//! | `frame`, `version1_frame`, `fault` | the frozen bytes around the records, and what can be wrong with them |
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
