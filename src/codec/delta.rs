//! Fast conversion between a positive integer X and its Elias δ codeword. A codeword is *short* if
//! it has at most [`CHUNK_BITS`] bits, and so takes one read or write.
//!
//! Read as a number, δ(X) is X plus a constant that depends only on X's bit count B: the *bias*
//! (B − 1) << (B − 1) turns X's leading one into γ(B). So encoding is an addition, and decoding a
//! subtraction. Lookup tables are the shortcut to the bias and the length. "The codes" in
//! docs/format.md defines δ.

use super::{CHUNK_BITS, SHORTCUTS};

/// Every number below this has a *short* δ codeword: one of at most [`CHUNK_BITS`] bits.
pub(crate) const SHORT_LIMIT: u64 = 1 << SHORT_X_BITS;
const SHORT_X_BITS: u32 = 46;
const _: () = assert!(codeword_len(SHORT_X_BITS) == CHUNK_BITS);

/// How many leading bits are enough to tell the length of any short codeword.
pub(super) const PREFIX_BITS: u32 = 11;

/// What [`short_len`] returns if the codeword is longer than [`CHUNK_BITS`].
pub(super) const NOT_SHORT: u32 = 0xff;

#[inline]
const fn codeword_len(x_bits: u32) -> u32 {
    x_bits + 2 * (x_bits | 1).ilog2()
}

/// For a number x with ⌊log₂ x⌋ = `log`: the bias (what to add to x to get its δ codeword) and the
/// codeword's length. Both are for x and its codeword without their last `dropped` bits.
#[inline]
const fn bias_and_len(log: u32, dropped: u32) -> (u64, u32) {
    let bias = (log as u64) << (log - dropped);
    (bias, codeword_len(log + 1) - dropped)
}

/// The length of the δ codeword at the top of `bits`, or [`NOT_SHORT`] if it is over
/// [`CHUNK_BITS`].
#[inline]
const fn len_at_top(bits: u32) -> u32 {
    let zeros = bits.leading_zeros();
    if zeros > SHORT_X_BITS.ilog2() {
        return NOT_SHORT;
    }
    match bits >> (31 - 2 * zeros) {
        x_bits @ ..=SHORT_X_BITS => x_bits + 2 * zeros,
        _ => NOT_SHORT,
    }
}

/// Fills an array at compile time, where `array::from_fn` cannot be called.
macro_rules! table {
    ($len:expr, |$index:ident| $entry:expr) => {{
        let $index = 0u32;
        let mut table = [$entry; $len];
        let mut $index = 1u32;
        while ($index as usize) < $len {
            table[$index as usize] = $entry;
            $index += 1;
        }
        table
    }};
}

// Tables that are used together are fields of one static, so that one base register reaches both.
// Other tables get their own statics, so that the linker can drop any that a program does not use.

struct Encoding {
    bias_by_log: [u64; 64],
    len_by_log: [u8; 64],
}

static ENCODING: Encoding = Encoding {
    bias_by_log: table!(64, |log| bias_and_len(log, 0).0),
    len_by_log: table!(64, |log| bias_and_len(log, 0).1 as u8),
};

/// Indexed by ⌊log₂ x⌋: the result of [`bias_and_len`] for the first of the two pieces into which
/// [`codeword_pieces`] splits the codeword of x.
static HEAD_BY_LOG: [(u64, u32); 64] = table!(64, |log| bias_and_len(log, log / 2));

/// The δ codeword of each number from 1 to 255, and its length.
static CODEWORD_BY_BYTE: [(u16, u8); 256] = table!(256, |x| {
    let (bias, len) = bias_and_len((x | 1).ilog2(), 0);
    (x as u16 + bias as u16, len as u8)
});

struct Decoding {
    /// Indexed by a codeword's length: what to add to the codeword to get its number minus 1.
    unbias_by_len: [u64; 256],
    len_by_prefix: [u8; 1 << PREFIX_BITS],
}

static DECODING: Decoding = {
    let mut unbias_by_len = [0; 256];
    let mut log = 0;
    while log < SHORT_X_BITS {
        let (bias, len) = bias_and_len(log, 0);
        unbias_by_len[len as usize] = (bias + 1).wrapping_neg();
        log += 1;
    }
    Decoding {
        unbias_by_len,
        len_by_prefix: table!(1 << PREFIX_BITS, |prefix| {
            len_at_top(prefix << (32 - PREFIX_BITS)) as u8
        }),
    }
};

/// The codeword for `1 <= x < SHORT_LIMIT`, and its length.
#[inline]
pub(crate) fn short_codeword(x: u64) -> (u64, u32) {
    debug_assert!((1..SHORT_LIMIT).contains(&x));
    let log = (x | 1).ilog2();
    let (bias, len) = if SHORTCUTS {
        let log = log as usize;
        (ENCODING.bias_by_log[log], ENCODING.len_by_log[log].into())
    } else {
        bias_and_len(log, 0)
    };
    (x + bias, len)
}

/// The codeword for `x >= 1`, and its length. A table lookup avoids counting leading zeros, which
/// is slow on some processors. With the `small` feature nothing calls this, so the table is
/// dropped.
#[inline]
pub(super) fn byte_codeword(x: u8) -> (u64, u32) {
    debug_assert!(x >= 1);
    let (codeword, len) = CODEWORD_BY_BYTE[usize::from(x)];
    (codeword.into(), len.into())
}

/// The codeword for any `x >= 1` as two pieces of at most [`CHUNK_BITS`], with their lengths.
#[inline]
pub(super) fn codeword_pieces(x: u64) -> [(u64, u32); 2] {
    debug_assert!(x >= 1);
    let log = (x | 1).ilog2();
    let low_len = log / 2;
    let high = x >> low_len;
    let (bias, len) = if SHORTCUTS {
        HEAD_BY_LOG[log as usize]
    } else {
        bias_and_len(log, low_len)
    };
    [(high + bias, len), (x ^ high << low_len, low_len)]
}

/// The length of the δ codeword at the top of `bits`, or [`NOT_SHORT`] if it is over
/// [`CHUNK_BITS`].
#[inline]
pub(crate) fn short_len(bits: u64) -> u32 {
    if !SHORTCUTS {
        return len_at_top((bits >> 32) as u32);
    }
    DECODING.len_by_prefix[(bits >> (64 - PREFIX_BITS)) as usize].into()
}

/// Decodes the δ codeword of `len` bits at the top of `bits`, and returns its number minus 1.
#[inline]
pub(crate) fn short_value(bits: u64, len: u32) -> u64 {
    debug_assert!(len == short_len(bits) && len != NOT_SHORT);
    // This equals `bits >> (64 - len)`. It takes fewer instructions, because the caller computes
    // `bits << len` anyway.
    let codeword = bits.rotate_left(len) ^ bits.wrapping_shl(len);
    if !SHORTCUTS {
        let log = len - 2 * bits.leading_zeros() - 1;
        return codeword - bias_and_len(log, 0).0 - 1;
    }
    codeword.wrapping_add(DECODING.unbias_by_len[len as usize % 256])
}
