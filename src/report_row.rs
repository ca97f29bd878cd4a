//! A row of a size report, which both `explain` and `RecordReader::explain` return.

use alloc::string::String;

/// One row of a size report: the totals for all the values at one path, such as `orders[].price`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportRow {
    /// The path, such as `orders[].price`. It is empty for the root.
    pub path: String,
    /// How many values the message has at this path.
    pub count: u64,
    /// The bits that the values at this path take, except for nested values that have their own
    /// rows. So a sequence's row counts only the bits of its length.
    pub bits: u64,
    /// The adapter that would save the most here, such as `"decimal"`, and the bits saved.
    pub hint: Option<(&'static str, u64)>,
}
