//! Counts a message's *decoded size*, a measure of the work and memory that decoding it takes. See
//! "A message" in docs/adaptive.md.

use crate::{Error, ErrorKind, Result};

/// What each value adds to a message's decoded size, the measure that limits a decoder's work and
/// memory. A string also adds its length.
pub const VALUE_SIZE: u64 = 8;
/// A message may have at most this much decoded size per encoded byte, which stops decompression
/// bombs. An encoder pads a message that would otherwise exceed this ratio.
pub const SIZE_A_BYTE: u64 = 1024;

pub struct DecodedSize {
    /// How much more may be added. It is negative once the limit is exceeded.
    left: i64,
    limit: i64,
    exceeded: ErrorKind,
}

impl DecodedSize {
    /// Starts counting. Going over `limit` gives an error of the kind `exceeded`.
    #[inline]
    pub fn within(limit: u64, exceeded: ErrorKind) -> Self {
        let limit = limit.try_into().unwrap_or(i64::MAX);
        Self {
            left: limit,
            limit,
            exceeded,
        }
    }

    #[inline]
    pub fn total(&self) -> u64 {
        self.limit.abs_diff(self.left)
    }

    /// Adds a small size without checking the limit. The next check fails if it was too much.
    #[inline(always)]
    pub fn add_unchecked(&mut self, size: u64) {
        self.left -= size as i64;
    }

    #[inline(always)]
    pub fn add(&mut self, size: u64) -> Result<()> {
        self.check(size).map(|()| self.add_unchecked(size))
    }

    /// Fails if adding `size` would exceed the limit. It adds nothing.
    #[inline(always)]
    pub fn check(&self, size: u64) -> Result<()> {
        match self.has_room_for(size) {
            true => Ok(()),
            false => Err(Error::new(self.exceeded)),
        }
    }

    #[inline(always)]
    pub fn has_room_for(&self, size: u64) -> bool {
        i64::try_from(size).is_ok_and(|size| size <= self.left)
    }

    /// Lowers the limit to `limit`, unless it is lower already. Going over the new limit is a
    /// `DecodedSizeLimit` error.
    pub fn lower_limit(&mut self, limit: u64) -> Result<()> {
        if limit > self.limit as u64 {
            return Ok(());
        }
        let total = self.total();
        *self = Self::within(limit, ErrorKind::DecodedSizeLimit);
        self.add(total)
    }
}
