//! Extra bytes that a decoder counts against `Options::max_decoded_bytes`. They cover memory and
//! work that the format's own measure of a message, its *decoded size*, leaves out.

use crate::{Error, ErrorKind, Options, Result};

/// The total of the extra charges in one message. A decoder charges for:
///
/// - a byte of a byte string that a type reads as anything but a `u8`;
/// - a number or boolean key that a type reads as text;
/// - in version 1, each `Some` around a null. Version 2 counts those in the decoded size itself,
///   under any limit.
///
/// The charges apply only if `max_decoded_bytes` is set below its default. A stored message may use
/// the whole default limit without them, and must stay readable under that limit.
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

    /// Counts `size` extra bytes against `max_decoded_bytes`. Returns how much of that limit is
    /// left for the message's ordinary decoded size.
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
