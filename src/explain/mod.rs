//! The size report: where the bits of a packed message go.
//!
//! `tally` watches the encoder and adds up the rows, and `table` prints them.

mod table;
mod tally;

use alloc::vec::Vec;

use serde::Serialize;

use crate::codec::Counter;
use crate::packed::Encoder;
use crate::{Options, ReportRow, Result};
use tally::Tally;

/// Reports what each field of `value` costs in the packed format, and which would gain from
/// [`decimal`](crate::decimal), [`fixed`](crate::fixed) or [`diffs`](crate::diffs).
///
/// It watches the real encoder, so it fails wherever [`to_bytes`](crate::to_bytes) would.
///
/// A row's `hint` names the adapter that would save bits there. The row may be for numbers inside a
/// field, such as `position[0]`. In that case, put the `decimal` or `fixed` attribute on the field
/// `position`, or on any field that contains it. The adapter then acts on every float, or every
/// integer, in that field, even those without a hint. Numbers that already have an adapter get no
/// hint.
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
    /// Like [`explain`], but with these limits instead of the defaults.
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
    /// The rows, in the order of the message. There is one for each path, such as `orders[].price`,
    /// whose values take any bits or would be smaller with an adapter.
    pub fn rows(&self) -> &[ReportRow] {
        &self.rows
    }

    /// The message's length in bits, before it is padded to whole bytes. It is the sum of all rows.
    pub fn total_bits(&self) -> u64 {
        self.bits
    }

    /// The message's length in bytes.
    pub fn total_bytes(&self) -> u64 {
        self.bits.div_ceil(8)
    }
}
