//! A *lane* is the bitstream of one message, behind one interface for both writing and reading.
//!
//! An encoder and a decoder call the same methods in the same order. A writing lane writes the
//! value that is passed in, and returns it. A reading lane ignores that value, and returns the
//! value that it reads.
//!
//! Predictions that nearly always hold are run-length coded. A *hit* (a prediction that holds)
//! takes no bits: the stream has only the number of hits before each *miss*. That count is written
//! ahead of any other bits that were coded during those hits. See "Predictions" in
//! docs/adaptive.md.
//!
//! Reading never returns an error. A reading lane remembers its first error, and reads zeros past
//! the end of the input. So the caller must call [`Lane::check`] before it trusts a value.

use crate::{Error, Result};

/// Written instead of a count of hits (correct predictions) when all the remaining predictions of
/// the message are hits. A real count is written plus one.
pub const NO_MORE_MISSES: u64 = 0;
/// After this many zeros, a Rice code stops counting in unary and goes on in Elias δ.
pub const RICE_ESCAPE: u32 = 4;
/// How many bits the fast paths read or write at once. At least this many bits of [`Lane::peek`]
/// are valid. This is not part of the format.
pub const BITS_AT_ONCE: u32 = 56;

pub trait Lane {
    const READS: bool;

    /// Codes the next run-length coded prediction only if it is a hit, and returns whether it was.
    /// A writer passes the outcome as `hit`. A reader ignores `hit`.
    fn try_hit(&mut self, hit: bool) -> bool;

    /// Codes that a run-length coded prediction failed. A writer writes how many hits came before
    /// this miss, and a reader reads how many come before the next miss.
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
