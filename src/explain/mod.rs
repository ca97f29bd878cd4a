//! The size report: where the bits of a packed message go.
//!
//! `tally` watches the encoder and adds up the rows, and `table` prints them.

mod table;
mod tally;

use alloc::{string::String, vec::Vec};

use serde::Serialize;

use crate::codec::Counter;
use crate::packed::Encoder;
use crate::{Options, Result};
use tally::Tally;

/// Reports what each field of `value` costs in the packed format, and which would gain from
/// [`decimal`](crate::decimal), [`fixed`](crate::fixed) or [`diffs`](crate::diffs).
///
/// It watches the real encoder, so it fails wherever [`to_bytes`](crate::to_bytes) would.
///
/// A hint stands on the row of the numbers, but the attribute goes on a field. So follow a hint for
/// `decimal` or `fixed` on `position[0]` with an attribute on `position`, or on anything around it.
/// The attribute then acts on every float, or every integer, in there, including those without a
/// hint. Numbers that an adapter already covers get no hint.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Player {
///     position: [f32; 2],
/// }
///
/// let report = serde_elias::explain(&Player { position: [21.5, 0.0] })?;
/// println!("{report}");
/// let row = &report.rows()[0];
/// assert_eq!((row.path.as_str(), row.bits), ("position[0]", 32));
/// assert_eq!(row.hint, Some(("decimal", 13)));
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn explain<T: Serialize + ?Sized>(value: &T) -> Result<Report> {
    Options::new().explain(value)
}

impl Options {
    /// As [`explain`].
    pub fn explain<T: Serialize + ?Sized>(&self, value: &T) -> Result<Report> {
        let mut encoder = Encoder::new(Counter, *self, Tally::new());
        encoder.encode(value)?;
        let bits = encoder.bit_len();
        let rows = encoder.into_probe().into_rows(bits);
        Ok(Report { rows, bits })
    }
}

/// What [`explain`] found. It displays as a table.
#[derive(Clone, Debug)]
pub struct Report {
    rows: Vec<ReportRow>,
    bits: u64,
}

impl Report {
    /// A row for each path that takes any bits or has a hint, in the order of the message.
    pub fn rows(&self) -> &[ReportRow] {
        &self.rows
    }

    /// The sum of the rows: the message's length before padding.
    pub fn total_bits(&self) -> u64 {
        self.bits
    }

    /// The message's length in bytes.
    pub fn total_bytes(&self) -> u64 {
        self.bits.div_ceil(8)
    }
}

/// All the values at one path in a message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportRow {
    /// The path, such as `orders[].price`. It is empty for the root.
    pub path: String,
    /// How many values are there.
    pub count: u64,
    /// The bits that they take, not counting parts that have rows of their own. So the row of a
    /// sequence has only the bits of its length.
    pub bits: u64,
    /// The adapter that would save the most here, such as `"decimal"`, and the bits saved.
    pub hint: Option<(&'static str, u64)>,
}
