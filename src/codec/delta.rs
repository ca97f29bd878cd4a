//! Tables for the δ codewords that fit one step.
//!
//! Read as a number, δ(X) is X plus a constant that depends only on X's bit count B: the constant
//! (B − 1) << (B − 1) turns X's leading one into γ(B).

use super::STEP_BITS;

/// Every X below this has a codeword of at most [`STEP_BITS`].
pub(crate) const SHORT_LIMIT: u64 = 1 << SHORT_X_BITS;
const SHORT_X_BITS: u32 = 46;
const _: () = assert!(codeword_len(SHORT_X_BITS) == STEP_BITS);

/// The leading bits that settle a short codeword's length.
pub(super) const PREFIX_BITS: u32 = 11;

/// What [`short_len`] answers where no short codeword starts.
pub(super) const NOT_SHORT: u32 = 0xff;

#[inline]
const fn codeword_len(x_bits: u32) -> u32 {
    x_bits + 2 * x_bits.ilog2()
}

/// One static, so that one base register reaches every table.
struct Tables {
    bias_by_log: [u64; 64],
    len_by_log: [u8; 64],
    /// The bias and the length of a codeword without its last `log / 2` bits.
    head_by_log: [(u64, u32); 64],
    /// The codeword for each X that fits a byte, and its length.
    by_byte: [(u16, u8); 256],
    unbias_by_len: [u64; 256],
    len_by_prefix: [u8; 1 << PREFIX_BITS],
}

static TABLES: Tables = {
    let mut tables = Tables {
        bias_by_log: [0; 64],
        len_by_log: [0; 64],
        head_by_log: [(0, 0); 64],
        by_byte: [(0, 0); 256],
        unbias_by_len: [0; 256],
        len_by_prefix: [NOT_SHORT as u8; 1 << PREFIX_BITS],
    };
    let mut x_bits = 1;
    while x_bits <= SHORT_X_BITS {
        let log = x_bits - 1;
        let len = codeword_len(x_bits);
        let bias = (log as u64) << log;
        tables.bias_by_log[log as usize] = bias;
        tables.len_by_log[log as usize] = len as u8;
        tables.unbias_by_len[len as usize] = (bias + 1).wrapping_neg();

        let free_bits = PREFIX_BITS - (len - log);
        let mut prefix = x_bits << free_bits;
        while prefix < (x_bits + 1) << free_bits {
            tables.len_by_prefix[prefix as usize] = len as u8;
            prefix += 1;
        }
        x_bits += 1;
    }
    let mut log = 0;
    while log < 64 {
        let bias = (log as u64) << (log - log / 2);
        tables.head_by_log[log as usize] = (bias, codeword_len(log + 1) - log / 2);
        log += 1;
    }
    let mut x = 1;
    while x < 256 {
        let log = usize::ilog2(x) as usize;
        let codeword = x as u16 + tables.bias_by_log[log] as u16;
        tables.by_byte[x] = (codeword, tables.len_by_log[log]);
        x += 1;
    }
    tables
};

/// The codeword for `1 <= x < SHORT_LIMIT`, and its length.
#[inline]
pub(crate) fn short_codeword(x: u64) -> (u64, u32) {
    debug_assert!((1..SHORT_LIMIT).contains(&x));
    let log = (x | 1).ilog2() as usize;
    (x + TABLES.bias_by_log[log], TABLES.len_by_log[log].into())
}

/// The codeword for `x >= 1`, and its length, without the bit scan that some processors do slowly.
#[inline]
pub(super) fn byte_codeword(x: u8) -> (u64, u32) {
    debug_assert!(x >= 1);
    let (codeword, len) = TABLES.by_byte[usize::from(x)];
    (codeword.into(), len.into())
}

/// The codeword for any `x >= 1` as two pieces that each fit a step, with their lengths.
#[inline]
pub(super) fn codeword_pieces(x: u64) -> [(u64, u32); 2] {
    debug_assert!(x >= 1);
    let log = (x | 1).ilog2();
    let low_len = log / 2;
    let high = x >> low_len;
    let (bias, len) = TABLES.head_by_log[log as usize];
    [(high + bias, len), (x ^ high << low_len, low_len)]
}

/// The length of the codeword at the top of `bits`, or [`NOT_SHORT`].
#[inline]
pub(crate) fn short_len(bits: u64) -> u32 {
    TABLES.len_by_prefix[(bits >> (64 - PREFIX_BITS)) as usize].into()
}

/// X − 1 for the codeword of `len` bits at the top of `bits`.
#[inline]
pub(crate) fn short_value(bits: u64, len: u32) -> u64 {
    debug_assert!(len == short_len(bits) && len != NOT_SHORT);
    // The reader needs `bits << len` anyway, so this takes fewer instructions than a shift down.
    let codeword = bits.rotate_left(len) ^ bits.wrapping_shl(len);
    codeword.wrapping_add(TABLES.unbias_by_len[len as usize % 256])
}
