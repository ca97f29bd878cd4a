//! Picks a dictionary's samples, and writes them as one stream.
//!
//! The samples are shuffled. In their original order, the model would learn to predict each sample
//! from the one before, which is of no use for messages that are encoded independently.

use alloc::{collections::BinaryHeap, format, vec::Vec};

use serde::Serialize;

use super::transcribe::transcribe;
use super::{CHECKSUM_LEN, MOST_DECODED};
use crate::adaptive::{Encoder, header};
use crate::{Error, ErrorKind, Result};

/// The pool of candidate samples may take this many times the dictionary's maximum size. The pool
/// holds each sample encoded alone, which is seldom more than this many times the bytes that the
/// sample takes in the dictionary.
const SHRINKAGE: usize = 32;
/// The largest size that one sample may have, as counted for `max_decoded_bytes`.
const LARGEST: u64 = MOST_DECODED / 16;
/// The memory that the pool spends on each sample besides its bytes.
const OVERHEAD: usize = 48;

/// A uniform random subset of the samples so far, in bounded memory (reservoir sampling). Each
/// sample draws a pseudo-random number, its *lot*, and the samples with the lowest lots are kept.
pub(super) struct Pool {
    /// Each kept sample, encoded as a message of its own, with its random number (its lot). The
    /// highest lot is at the top of the heap, to be evicted first.
    kept: BinaryHeap<(u64, Vec<u8>)>,
    kept_bytes: usize,
    offered: u64,
    /// The lowest random number (lot) of any evicted sample. A new sample that draws a higher lot
    /// is skipped.
    cut: u64,
    max_bytes: usize,
    /// The reason for the latest refusal of a sample. The error reports it if no sample fits.
    refusal: Refusal,
}

enum Refusal {
    Bytes,
    DecodedSize(u64),
    FullModel,
}

impl Pool {
    pub(super) fn new(max_bytes: usize) -> Self {
        Self {
            kept: BinaryHeap::new(),
            kept_bytes: 0,
            offered: 0,
            cut: u64::MAX,
            max_bytes,
            refusal: Refusal::Bytes,
        }
    }

    /// How many of the dictionary's bytes are left for samples, after its header and checksum.
    fn room(&self) -> usize {
        (self.max_bytes).saturating_sub(header::DICTIONARY.len() + CHECKSUM_LEN)
    }

    pub(super) fn offer(&mut self, sample: &impl Serialize) -> Result<()> {
        self.offered += 1;
        let lot = lot(self.offered);
        if lot > self.cut {
            return Ok(());
        }
        let mut encoder = Encoder::new();
        // Keep sequences as they are, so that training can still tell them from real tuples.
        encoder.settle_rows();
        let mut stream = encoder.encode(sample)?;
        // Refuse a sample that is too large, or that alone fills the model with fields or cached
        // values. It would leave no room for other samples.
        let refusal = match encoder.decoded_size() {
            size if size > LARGEST => Some(Refusal::DecodedSize(size)),
            _ if encoder.has_filled() => Some(Refusal::FullModel),
            _ => (len_alone(&stream) > self.room()).then_some(Refusal::Bytes),
        };
        if let Some(refusal) = refusal {
            self.refusal = refusal;
            return Ok(());
        }
        stream.shrink_to_fit();
        self.kept_bytes += stream.len() + OVERHEAD;
        self.kept.push((lot, stream));
        while self.kept_bytes > self.max_bytes.saturating_mul(SHRINKAGE) && self.kept.len() > 1 {
            if let Some((lot, stream)) = self.kept.pop() {
                (self.cut, self.kept_bytes) = (lot, self.kept_bytes - stream.len() - OVERHEAD);
            }
        }
        Ok(())
    }

    /// Returns the dictionary without its checksum: the header, and as many samples as fit.
    pub(super) fn into_stream(self) -> Result<Vec<u8>> {
        let (mut bytes, end) = (
            header::DICTIONARY.to_vec(),
            header::DICTIONARY.len() + self.room(),
        );
        let (mut encoder, mut decoded) = (Encoder::for_training(), 0);
        let half = self.kept.len() / 2;
        for (index, (_, stream)) in self.kept.into_sorted_vec().into_iter().enumerate() {
            let start = bytes.len();
            // Past halfway, stop switching between sequences and tuples. Too few samples would
            // remain to train the slots that a switch brings into use.
            if index > half || start > end / 2 {
                encoder.settle_rows();
            }
            if start + len_alone(&stream) > end {
                continue;
            }
            transcribe(&mut encoder, &mut bytes, &stream)?;
            decoded += encoder.decoded_size();
            if bytes.len() > end || decoded > MOST_DECODED || encoder.has_filled() {
                bytes.truncate(start);
                break;
            }
        }
        let is_empty = bytes.len() == header::DICTIONARY.len();
        if (is_empty && self.offered > 0) || bytes.len() + CHECKSUM_LEN > self.max_bytes {
            let reason = match self.refusal {
                Refusal::Bytes => format!(" of {} bytes", self.max_bytes),
                Refusal::DecodedSize(size) => format!(
                    ": a sample's decoded size may be {LARGEST} at most, and one has {size}"
                ),
                Refusal::FullModel => {
                    ": one has more than the 32768 fields or 65536 distinct values of a model"
                        .into()
                }
            };
            let message = format!("no sample fits a dictionary{reason}");
            return Err(Error::detailed(
                ErrorKind::SizeLimit,
                format_args!("{message}"),
            ));
        }
        Ok(bytes)
    }
}

fn len_alone(stream: &[u8]) -> usize {
    stream.len() - header::MESSAGES.len()
}

/// A pseudo-random number for the sample with this `index`. No two indices give the same number.
fn lot(index: u64) -> u64 {
    (0..3).fold(index, |lot, _| {
        (lot ^ lot >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
