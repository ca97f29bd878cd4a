//! The size report: where the bits of a packed message go.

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
    /// The places that take any bits, in the order of the message.
    pub fn rows(&self) -> &[ReportRow] {
        &self.rows
    }

    /// The sum of the rows: the message's length before padding.
    pub fn total_bits(&self) -> u64 {
        self.bits
    }

    /// The message's length.
    pub fn total_bytes(&self) -> u64 {
        self.bits.div_ceil(8)
    }
}

/// All the values at one place in a message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportRow {
    /// The place, such as `orders[].price`. It is empty for the root.
    pub path: String,
    /// How many values are there.
    pub count: u64,
    /// Their bits, less those of parts that have rows of their own. For a sequence, that leaves
    /// its length.
    pub bits: u64,
    /// The adapter that would save the most here, such as `"decimal"`, and the bits saved.
    pub hint: Option<(&'static str, u64)>,
}
