//! Fast conversion between X and its δ codeword. A codeword is *short* if it has at most
//! [`CHUNK_BITS`], and so takes one read or write.
//!
//! Read as a number, δ(X) is X plus a constant that depends only on X's bit count B: the *bias*
//! (B − 1) << (B − 1) turns X's leading one into γ(B). So encoding is an addition, and decoding a
//! subtraction. Lookup tables are the shortcut to the bias and the length. "The codes" in
//! docs/format.md defines δ.

use super::{CHUNK_BITS, SHORTCUTS};

/// Every X below this has a short codeword.
pub(crate) const SHORT_LIMIT: u64 = 1 << SHORT_X_BITS;
const SHORT_X_BITS: u32 = 46;
const _: () = assert!(codeword_len(SHORT_X_BITS) == CHUNK_BITS);

/// How many leading bits settle a short codeword's length.
pub(super) const PREFIX_BITS: u32 = 11;

/// What [`short_len`] returns where no short codeword starts.
pub(super) const NOT_SHORT: u32 = 0xff;

#[inline]
const fn codeword_len(x_bits: u32) -> u32 {
    x_bits + 2 * (x_bits | 1).ilog2()
}

/// The bias and the length of the codeword for an X with ⌊log₂ X⌋ = `log`, if the codeword's last
/// `dropped` bits are left off.
#[inline]
const fn bias_and_len(log: u32, dropped: u32) -> (u64, u32) {
    let bias = (log as u64) << (log - dropped);
    (bias, codeword_len(log + 1) - dropped)
}

/// The length of the codeword at the top of `bits`, or [`NOT_SHORT`].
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

// Tables that are used together share a static, so that one base register reaches both. The statics
// are separate, so that the linker can drop any that a program does not use.

struct Encoding {
    bias_by_log: [u64; 64],
    len_by_log: [u8; 64],
}

static ENCODING: Encoding = Encoding {
    bias_by_log: table!(64, |log| bias_and_len(log, 0).0),
    len_by_log: table!(64, |log| bias_and_len(log, 0).1 as u8),
};

/// The bias and the length of the first piece that [`codeword_pieces`] returns.
static HEAD_BY_LOG: [(u64, u32); 64] = table!(64, |log| bias_and_len(log, log / 2));

/// The codeword for each X that fits a byte, and its length.
static CODEWORD_BY_BYTE: [(u16, u8); 256] = table!(256, |x| {
    let (bias, len) = bias_and_len((x | 1).ilog2(), 0);
    (x as u16 + bias as u16, len as u8)
});

struct Decoding {
    /// What to add to a codeword to get X − 1.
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

/// The codeword for `x >= 1`, and its length. It avoids counting leading zeros, which is slow on
/// some processors. Only shortcuts call it.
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

/// The length of the codeword at the top of `bits`, or [`NOT_SHORT`].
#[inline]
pub(crate) fn short_len(bits: u64) -> u32 {
    if !SHORTCUTS {
        return len_at_top((bits >> 32) as u32);
    }
    DECODING.len_by_prefix[(bits >> (64 - PREFIX_BITS)) as usize].into()
}

/// X − 1 for the codeword of `len` bits at the top of `bits`.
#[inline]
pub(crate) fn short_value(bits: u64, len: u32) -> u64 {
    debug_assert!(len == short_len(bits) && len != NOT_SHORT);
    // The reader needs `bits << len` anyway, so this takes fewer instructions than a shift down.
    let codeword = bits.rotate_left(len) ^ bits.wrapping_shl(len);
    if !SHORTCUTS {
        let log = len - 2 * bits.leading_zeros() - 1;
        return codeword - bias_and_len(log, 0).0 - 1;
    }
    codeword.wrapping_add(DECODING.unbias_by_len[len as usize % 256])
}
