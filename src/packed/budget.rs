//! How much of its limits one message has used. The encoder and the decoder share this code, so
//! that they refuse the same messages.
//!
//! Every element that takes any space takes at least one bit. So a message may declare no more
//! elements than it has bits, plus `max_zero_width_elements`.

use crate::{Error, ErrorKind, Options, Result};

/// How many bytes of `max_decoded_bytes` an element or a map entry uses.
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

    /// Counts the length of a sequence or map.
    #[inline]
    pub(super) fn declare(&mut self, len: usize) -> Result<()> {
        self.declared = self.declared.saturating_add(len as u64);
        self.spend_elements(len)
    }

    /// Counts elements against the decoded size, if the options are strict.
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

    /// The fewest bytes that a message must have, if its lengths add up to `elements`.
    #[inline]
    pub(super) fn bytes_needed_for(&self, elements: u64) -> u64 {
        (elements.saturating_sub(self.options.max_zero_width_elements)).div_ceil(8)
    }

    /// Whether `len` bytes are enough for the elements declared so far.
    #[inline]
    pub(super) fn is_paid_by(&self, len: u64) -> bool {
        self.is_free() || self.bytes_needed_for(self.declared) <= len
    }

    /// Whether the elements declared so far are within `max_zero_width_elements`, and so need no
    /// bytes.
    #[inline]
    pub(super) fn is_free(&self) -> bool {
        self.declared <= self.options.max_zero_width_elements
    }
}

#[cfg(feature = "adaptive")]
impl Budget {
    /// What is left of the limits for a described field at this depth.
    pub(super) fn left_for_described(&self, nesting: super::nesting::Nesting) -> Options {
        let left = self.options.max_decoded_bytes.saturating_sub(self.decoded);
        (self.options.max_depth(nesting.levels_left())).max_decoded_bytes(left)
    }

    /// Counts a described field's decoded size. Under strict options it also counts 8 elements, for
    /// the time that it takes to set up the field's adaptive model.
    pub(super) fn spend_described(&mut self, decoded_size: u64) -> Result<()> {
        self.spend_elements(8)?;
        self.spend(decoded_size)
    }
}
