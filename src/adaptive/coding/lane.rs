//! The bits of one message, behind one interface for both directions.
//!
//! An encoder and a decoder call the same methods in the same order. A writing lane takes the value
//! that is passed in, and returns it. A reading lane ignores that value, and returns what it finds.
//!
//! Predictions that nearly always hold are run-length coded: a hit takes no bits, and the count of
//! hits up to the next miss stands ahead of the other bits of that stretch.
//!
//! No method returns an error. A reader notes its first fault and reads zeros past the end of the
//! input, so whoever reads must call [`Lane::check`] before it trusts a value.

use crate::{Error, Result};

/// A count of hits is stored plus one, and this says that no miss is left in the message.
pub const NO_MORE_MISSES: u64 = 0;
/// A Rice code escapes to δ after this many zeros.
pub const RICE_ESCAPE: u32 = 4;
/// The most bits that [`Lane::put`] takes and that [`Lane::peek`] gives. Not frozen.
pub const BITS_AT_ONCE: u32 = 56;

pub trait Lane {
    const READS: bool;

    /// Codes a run-length coded hit, if that is what comes. Otherwise it does nothing.
    fn try_hit(&mut self, hit: bool) -> bool;

    /// Codes the miss that ends a run of hits.
    fn miss(&mut self);

    fn bit(&mut self, bit: bool) -> bool;

    /// Up to 64 bits.
    fn bits(&mut self, value: u64, count: u32) -> u64;

    /// δ(`value` + 1).
    fn delta(&mut self, value: u64) -> u64;

    /// A Rice code with up to 63 `low_bits`: the high part in unary, and then the low bits. A high
    /// part of [`RICE_ESCAPE`] or more is that many zeros and δ of the rest.
    fn rice(&mut self, value: u64, low_bits: u32) -> u64;

    /// For a writer.
    fn put(&mut self, _value: u64, _count: u32) {}

    /// For a reader: the coming bits, at the top of a word.
    fn peek(&self) -> u64 {
        0
    }

    /// For a reader.
    fn skip(&mut self, _count: u32) {}

    /// For a reader: notes that the bits are invalid.
    fn fail(&mut self, _fault: Error) {}

    /// Fails if a reader has met a fault, or has passed the end of its input.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}
