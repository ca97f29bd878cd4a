//! What counts against the limit on the decoded size, besides what the format counts.

use crate::{Error, ErrorKind, Options, Result};

/// Work for a visitor that the format does not count: a `Some` around a null, a byte that is read
/// as a value of its own, and a key that is spelled as text.
///
/// It counts only against a limit below the default. Stored messages may be as large as the
/// default allows, and must go on opening under it.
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

    /// Returns how much of the limit remains for what the format counts.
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
