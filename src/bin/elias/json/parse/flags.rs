//! The flags that say how JSON is read.

#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// Take the elements of a top-level array as the records
    #[arg(long)]
    pub(super) array: bool,
    /// Round a number that does not fit to the nearest 64-bit float, instead of keeping its digits
    #[arg(long)]
    pub(super) round: bool,
    /// Go line by line: keep a line that is not JSON as a string, and replace broken characters
    #[arg(long, conflicts_with = "array")]
    pub(super) lenient: bool,
}
