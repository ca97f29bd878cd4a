//! `--part K/N`: the Kth of N shares of a record file, so that N commands can read it in parallel.

use std::fmt::{self, Display};
use std::ops::Range;
use std::str::FromStr;

#[derive(Clone, Copy)]
pub struct Part {
    /// The K of `--part K/N`: which part to read, counting from 1.
    number: u64,
    /// The N of `--part K/N`: how many parts the file is divided into.
    count: u64,
}

impl Part {
    pub const HELP: &str =
        "Read only the segments that start in the Kth of N equal parts; K counts from 1";

    /// The offsets of this part's bytes, in a file of length `len`.
    pub fn range(self, len: u64) -> Range<u64> {
        let cut =
            |parts: u64| (u128::from(len) * u128::from(parts) / u128::from(self.count)) as u64;
        cut(self.number - 1)..cut(self.number)
    }
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(k, n)| (k.parse(), n.parse())) {
            Some((Ok(number @ 1..), Ok(count))) if number <= count => Ok(Self { number, count }),
            _ => Err("write K/N with K from 1 to N, such as 2/8"),
        }
    }
}

impl Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
