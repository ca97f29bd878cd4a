//! The bits of one message, behind one interface for both directions.
//!
//! The model calls the same methods in the same order to write and to read. A writer takes the
//! value passed in and returns it. A reader ignores it and returns what it finds.
//!
//! Predictions that nearly always hold take no bits. Instead, the count of them up to the next one
//! that fails is spliced in ahead of them.

mod reading;
mod writing;

use alloc::vec::Vec;

use crate::Result;
use crate::codec::Code;
pub(super) use reading::ReadingLane;
pub(super) use writing::WritingLane;

const NUMBER: Code = Code::DeltaPlusOne;
/// The count of hits is stored plus one, and this says that no miss is left in the message.
const NO_MORE_MISSES: u64 = 0;

const MOST_ZEROS: u32 = 4;

pub(super) trait Lane {
    const READS: bool;

    /// Whether a prediction held, at no cost if it did.
    fn silent(&mut self, hit: bool) -> Result<bool>;

    /// Does what [`Self::silent`] would for a hit, and nothing for a miss.
    fn try_silent_hit(&mut self, hit: bool) -> bool;

    fn bit(&mut self, bit: bool) -> Result<bool>;

    /// Up to 64 bits.
    fn bits(&mut self, value: u64, count: u32) -> Result<u64>;

    /// δ(`value` + 1).
    fn number(&mut self, value: u64) -> Result<u64>;

    /// A number of about `low_bits` bits, at most 63: its high part, then its low bits as they are.
    /// The high part is a count of zeros and a one, or [`MOST_ZEROS`] zeros and δ of the rest.
    fn split_number(&mut self, value: u64, low_bits: u32) -> Result<u64>;

    /// Bytes of `WIDTH` bits each. A writer takes `bytes`, and a reader appends `len` to `out`.
    fn bytes<const WIDTH: u32>(&mut self, bytes: &[u8], len: u64, out: &mut Vec<u8>) -> Result<()>;

    /// For a writer: up to 56 bits.
    fn put(&mut self, _value: u64, _count: u32) -> Result<()> {
        Ok(())
    }

    /// For a reader: the coming bits at the top of a word, and how many of them are at hand.
    fn peek(&self) -> (u64, u32) {
        (0, 0)
    }

    /// For a reader: moves past bits that are at hand.
    fn consume(&mut self, _count: u32) {}

    /// For a reader: brings 56 bits to hand, or all that are left.
    fn top_up(&mut self) {}
}

/// The bytes that one step of the codec carries.
const STEP: usize = 7;
