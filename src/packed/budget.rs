//! How much of its limits one message has used. The encoder and the decoder share this code, so
//! that they refuse the same messages.
//!
//! Every element that takes any space takes at least one bit. So a message may declare no more
//! elements than it has bits, plus `max_zero_width_elements`.

use crate::{Error, ErrorKind, Options, Result};

/// How many bytes each sequence element or map entry counts against `max_decoded_bytes`.
const ELEMENT_BYTES: u64 = 8;

pub(super) struct Budget {
    pub(super) options: Options,
    /// The lengths of all sequences and maps so far, added up.
    declared: u64,
    /// How much of `max_decoded_bytes` is used.
    decoded: u64,
}

impl Budget {
    #[inline]
    pub(super) fn new(options: Options) -> Self {
        Self {
            options,
            declared: 0,
            decoded: 0,
        }
    }

    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn restart(&mut self) {
        (self.declared, self.decoded) = (0, 0);
    }

    #[inline]
    pub(super) fn declared(&self) -> u64 {
        self.declared
    }

    /// Adds the length of a sequence or map to `declared`, and counts it against the limits.
    #[inline]
    pub(super) fn declare(&mut self, len: usize) -> Result<()> {
        self.declared = self.declared.saturating_add(len as u64);
        self.spend_elements(len)
    }

    /// Counts `count` elements against `max_decoded_bytes`, but only under `Options::untrusted`,
    /// which sets `is_strict`.
    #[inline]
    pub(super) fn spend_elements(&mut self, count: usize) -> Result<()> {
        if !self.options.is_strict {
            return Ok(());
        }
        self.spend((count as u64).saturating_mul(ELEMENT_BYTES))
    }

    fn spend(&mut self, bytes: u64) -> Result<()> {
        self.decoded = self.decoded.saturating_add(bytes);
        if self.decoded > self.options.max_decoded_bytes {
            return Err(Error::new(ErrorKind::DecodedSizeLimit));
        }
        Ok(())
    }

    /// The fewest bytes that a message must have, if the lengths of its sequences and maps add up
    /// to `elements`. Each element beyond `max_zero_width_elements` needs one bit.
    #[inline]
    pub(super) fn bytes_needed_for(&self, elements: u64) -> u64 {
        (elements.saturating_sub(self.options.max_zero_width_elements)).div_ceil(8)
    }

    /// Whether a message of `len` bytes is long enough for all the elements of its sequences and
    /// maps so far.
    #[inline]
    pub(super) fn is_paid_by(&self, len: u64) -> bool {
        self.is_free() || self.bytes_needed_for(self.declared) <= len
    }

    /// Whether the sequences and maps so far have at most `max_zero_width_elements` elements in
    /// all. A message of any length may have that many.
    #[inline]
    pub(super) fn is_free(&self) -> bool {
        self.declared <= self.options.max_zero_width_elements
    }
}

#[cfg(feature = "adaptive")]
impl Budget {
    /// The limits for a field under the `described` adapter: the depth that is left at `nesting`,
    /// and the unused part of `max_decoded_bytes`.
    pub(super) fn left_for_described(&self, nesting: super::nesting::Nesting) -> Options {
        let left = self.options.max_decoded_bytes.saturating_sub(self.decoded);
        (self.options.max_depth(nesting.levels_left())).max_decoded_bytes(left)
    }

    /// Counts a field under the `described` adapter against `max_decoded_bytes`. Under
    /// `Options::untrusted` it costs 8 elements more, for the time taken to set up its adaptive
    /// model.
    pub(super) fn spend_described(&mut self, decoded_size: u64) -> Result<()> {
        self.spend_elements(8)?;
        self.spend(decoded_size)
    }
}
