//! Extra charges against `Options::max_decoded_bytes`, for work that the format's own decoded size
//! leaves out.

use crate::{Error, ErrorKind, Options, Result};

/// The total of the extra charges in one message. A decoder charges for:
///
/// - a byte of a byte string that a type reads as anything but a `u8`;
/// - a number or boolean key that a type reads as text;
/// - in version 1, each `Some` around a null. Version 2 counts those in the decoded size itself,
///   under any limit.
///
/// The charges apply only if the limit is below the default. Stored messages may be as large as the
/// default allows, and must stay readable under it.
pub(super) struct Surcharge {
    total: u64,
    limit: u64,
}

impl Surcharge {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            total: 0,
            limit: options.max_decoded_bytes,
        }
    }

    /// Adds a charge, and returns how much of the limit remains for the decoded size itself.
    pub(super) fn add(&mut self, size: u64) -> Result<u64> {
        if self.limit < Options::new().max_decoded_bytes {
            self.total = self.total.saturating_add(size);
        }
        let left = self.limit.checked_sub(self.total);
        left.ok_or_else(|| Error::new(ErrorKind::DecodedSizeLimit))
    }

    pub(super) fn total(&self) -> u64 {
        self.total
    }
}
