//! The frame around a block of records: its length and a check of that, the records, a checksum.
//!
//! The checksum runs on from block to block, so it also shows one that is missing or out of order.
//! The length has its own check so that a damaged one cannot make a reader wait for data.

use crc32fast::Hasher;

use super::header;

pub(super) const PREFIX_LEN: usize = 6;
pub(super) const CHECKSUM_LEN: usize = 4;

pub(super) struct Framer(Hasher);

impl Framer {
    pub(super) fn new() -> Self {
        let mut hasher = Hasher::new();
        hasher.update(&header::RECORDS);
        Self(hasher)
    }

    /// What goes before the next block's `len` bytes of records.
    pub(super) fn prefix(&mut self, len: u32) -> [u8; PREFIX_LEN] {
        let [a, b, c, d] = len.to_le_bytes();
        let [e, f, ..] = self.checksum(&[a, b, c, d]);
        [a, b, c, d, e, f]
    }

    /// What goes after the records.
    pub(super) fn checksum(&mut self, records: &[u8]) -> [u8; CHECKSUM_LEN] {
        self.0.update(records);
        self.0.clone().finalize().to_le_bytes()
    }
}
