//! The flags that say how JSON is read.

#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// Take the elements of a top-level array as the records
    #[arg(long)]
    pub(super) array: bool,
    /// Store a number that does not fit as the nearest 64-bit float, instead of keeping its text
    #[arg(long)]
    pub(super) round: bool,
    /// Keep the text of every number that would not come back as it is spelled, such as 19.90
    #[arg(long, conflicts_with = "round")]
    pub(super) exact: bool,
    /// Make a record of each line: keep a line that is not JSON as a string, and replace broken
    /// characters
    #[arg(long, conflicts_with = "array")]
    pub(super) lenient: bool,
    /// Whether `pack --live` is reading, so that a record must not wait for later input.
    #[arg(skip)]
    pub live: bool,
}
