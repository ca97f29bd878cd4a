//! A *lane* is the bitstream of one message, behind one interface for both writing and reading.
//!
//! An encoder and a decoder call the same methods in the same order. A writing lane writes the
//! value that is passed in, and returns it. A reading lane ignores that value, and returns the
//! value that it reads.
//!
//! Predictions that nearly always hold are run-length coded. A hit takes no bits: the stream holds
//! only the number of hits before each miss. That count comes before any other bits that were
//! written between those hits. See "Predictions" in docs/adaptive.md.
//!
//! Reading never returns an error. A reading lane remembers its first error, and reads zeros past
//! the end of the input. So the caller must call [`Lane::check`] before it trusts a value.

use crate::{Error, Result};

/// The stored hit count that means "the rest of the message has no miss". Any other count is stored
/// plus one.
pub const NO_MORE_MISSES: u64 = 0;
/// After this many zeros, a Rice code stops counting in unary and goes on in Elias δ.
pub const RICE_ESCAPE: u32 = 4;
/// The most bits to pass to [`Lane::put`] at once, and the bits of [`Lane::peek`] that are sure to
/// be valid. This is not part of the format.
pub const BITS_AT_ONCE: u32 = 56;

pub trait Lane {
    const READS: bool;

    /// If the next run-length coded prediction is a hit, codes it and returns `true`. Otherwise it
    /// codes nothing.
    fn try_hit(&mut self, hit: bool) -> bool;

    /// Codes a miss of a run-length coded prediction, which ends the current count of hits.
    fn miss(&mut self);

    fn bit(&mut self, bit: bool) -> bool;

    /// Codes the low `count` bits of `value`, where `count` is at most 64.
    fn bits(&mut self, value: u64, count: u32) -> u64;

    /// Codes `value` + 1 in Elias δ.
    fn delta(&mut self, value: u64) -> u64;

    /// Codes `value` in a Rice code: `value >> low_bits` in unary, and then the `low_bits` (at most
    /// 63) as they are. If the high part is [`RICE_ESCAPE`] or more, it is coded as that many zeros
    /// and then the excess in Elias δ.
    fn rice(&mut self, value: u64, low_bits: u32) -> u64;

    /// Writing only: appends the low `count` bits of `value`.
    fn put(&mut self, _value: u64, _count: u32) {}

    /// Reading only: returns the next bits without consuming them, the first as the highest bit.
    fn peek(&self) -> u64 {
        0
    }

    /// Reading only: consumes `count` bits.
    fn skip(&mut self, _count: u32) {}

    /// Reading only: records that the input is invalid, for [`Self::check`] to report.
    fn fail(&mut self, _fault: Error) {}

    /// Fails if a reading lane has met invalid bits, or has read past the end of its input.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}
