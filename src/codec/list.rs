//! Whole lists of integers.

use alloc::vec::Vec;

use super::{BitWriter, CHUNK_BITS, Code, Integer, Reader, SHORTCUTS, SliceSource, delta};
use crate::Result;

/// Compiles `$body` once for each δ code, so that its loop does not branch on the code.
macro_rules! with_constant_code {
    ($code:ident, $body:block) => {
        with_constant_code!($code, $body, Delta DeltaPlusOne DeltaZigzag)
    };
    ($code:ident, $body:block, $($variant:ident)*) => {
        match $code {
            $(Code::$variant if SHORTCUTS => {
                let $code = Code::$variant;
                $body
            })*
            _ => $body,
        }
    };
}

/// Encodes `values` as one codeword after another.
///
/// No count is written. Every codeword contains a 1 bit, so the padding of zeros cannot be mistaken
/// for a value.
///
/// ```
/// use serde_elias::codec::{Code, decode_list, encode_list};
///
/// let bytes = encode_list(Code::DeltaZigzag, &[0, -1, 1, 1000])?;
/// assert_eq!(bytes.len(), 4);
/// assert_eq!(decode_list::<i16>(Code::DeltaZigzag, &bytes)?, [0, -1, 1, 1000]);
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// As [`BitWriter::write`].
pub fn encode_list<T: Integer>(code: Code, values: &[T]) -> Result<Vec<u8>> {
    if let Some(bytes) = with_constant_code!(code, { encode_words(code, values) }) {
        return Ok(bytes);
    }
    let mut writer = BitWriter::new(Vec::new());
    values
        .iter()
        .try_for_each(|&value| writer.write(code, value))?;
    writer.finish()
}

const BATCH: usize = 64;
/// Room for a batch of codewords, which have at most 76 bits each, rounded up to a power of two.
const BATCH_BYTES: usize = 1024;

/// The fast path of [`encode_list`]. Returns `None` unless `code` is a δ code and [`Code::to_word`]
/// succeeds for every value. Inlining is forced, so that `code` is a constant.
#[inline(always)]
fn encode_words<T: Integer>(code: Code, values: &[T]) -> Option<Vec<u8>> {
    if !SHORTCUTS || !code.is_delta() {
        return None;
    }
    let mut bytes = Vec::new();
    let mut buffer = [0; BATCH_BYTES + 8];
    let mut packer = Packer {
        buffer: &mut buffer,
        recent: 0,
        bit_offset: 0,
    };
    let mut words = [0; BATCH];
    for batch in values.chunks(BATCH) {
        let mut all = 0;
        for (word, &value) in words.iter_mut().zip(batch) {
            *word = code.to_word(value)?;
            all |= *word;
        }
        // `all` has as many bits as the largest number in the batch. The smaller that is, the more
        // codewords fit in one write: 4, 2 or 1.
        let words = &words[..batch.len()];
        let rest = match all {
            ..0x100 => packer.put_groups::<4>(words, |x| delta::byte_codeword(x as u8)),
            0x100..0x10_0000 => packer.put_groups::<2>(words, delta::short_codeword),
            0x10_0000..delta::SHORT_LIMIT => packer.put_groups::<1>(words, delta::short_codeword),
            _ => words,
        };
        rest.iter().for_each(|&x| packer.put_any(x));
        bytes.extend_from_slice(&packer.buffer[..packer.bit_offset as usize / 8]);
        packer.bit_offset %= 8;
    }
    if packer.bit_offset > 0 {
        bytes.push(leading(packer.recent, packer.bit_offset)[0]);
    }
    Some(bytes)
}

/// A simpler [`BitWriter`] that writes only bits, into a buffer that always has room. It is small
/// enough for the compiler to keep its fields in registers.
struct Packer<'a> {
    buffer: &'a mut [u8; BATCH_BYTES + 8],
    recent: u64,
    bit_offset: u32,
}

impl Packer<'_> {
    #[inline]
    fn put(&mut self, value: u64, count: u32) {
        debug_assert!(count <= CHUNK_BITS && (self.bit_offset as usize) < 8 * BATCH_BYTES);
        // The `%` changes nothing, but lets the compiler drop a bounds check.
        let at = self.bit_offset as usize / 8 % BATCH_BYTES;
        self.recent = self.recent << count | value;
        self.buffer[at..at + 8].copy_from_slice(&leading(self.recent, self.bit_offset % 8 + count));
        self.bit_offset += count;
    }

    /// Writes the codeword of each number in `words`, joining `N` codewords into each write.
    /// Returns the last numbers, which do not fill a group of `N` and are not written.
    #[inline]
    fn put_groups<'w, const N: usize>(
        &mut self,
        words: &'w [u64],
        codeword_of: impl Fn(u64) -> (u64, u32),
    ) -> &'w [u64] {
        let mut groups = words.chunks_exact(N);
        for group in &mut groups {
            let codewords = group.iter().map(|&x| codeword_of(x));
            let (joined, count) = codewords.fold((0, 0), |(joined, count), (codeword, len)| {
                (joined << len | codeword, count + len)
            });
            self.put(joined, count);
        }
        groups.remainder()
    }

    /// Writes the codeword for an `x` of any size. It always makes two writes, even if one would
    /// do, since a branch on the size would often be mispredicted.
    #[inline]
    fn put_any(&mut self, x: u64) {
        for (piece, len) in delta::codeword_pieces(x) {
            self.put(piece, len);
        }
    }
}

/// Decodes what [`encode_list`] wrote.
///
/// ```
/// use serde_elias::codec::{Code, decode_list};
///
/// // 1, 010 and 011 are γ(1), γ(2) and γ(3). The last bit is padding.
/// assert_eq!(decode_list::<u8>(Code::Gamma, &[0b1010_0110])?, [1, 2, 3]);
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// As [`BitReader::read`](super::BitReader::read). A list that is cut exactly between codewords
/// reads as a shorter list.
pub fn decode_list<T: Integer>(code: Code, bytes: &[u8]) -> Result<Vec<T>> {
    let padding = bytes.last().map_or(0, |last| last.trailing_zeros().min(7));
    let end = bytes.len() as u64 * 8 - u64::from(padding);
    let mut reader = Reader::new(SliceSource::new(bytes));
    let mut values = Vec::new();
    with_constant_code!(code, {
        while reader.bit_offset() < end {
            let value = reader.read(code);
            values.push(value.map_err(|error| error.at(reader.offset()))?);
            reader.read_while_easy(code, &mut values);
        }
    });
    Ok(values)
}

/// The low `count` bits of `recent`, moved to the start of eight big-endian bytes.
#[inline]
fn leading(recent: u64, count: u32) -> [u8; 8] {
    recent.wrapping_shl(count.wrapping_neg()).to_be_bytes()
}
