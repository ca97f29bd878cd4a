//! Tables for the δ codewords that fit one step.
//!
//! Read as a number, δ(X) is X plus a constant that depends only on X's bit count B: the constant
//! (B − 1) << (B − 1) turns X's leading one into γ(B).

use super::{STEP_BITS, bytes};

/// Every X below this has a codeword of at most [`STEP_BITS`].
pub(super) const SHORT_LIMIT: u64 = 1 << SHORT_X_BITS;
const SHORT_X_BITS: u32 = 46;
const _: () = assert!(codeword_len(SHORT_X_BITS) == STEP_BITS);

/// The leading bits that settle a short codeword's length.
pub(super) const PREFIX_BITS: u32 = 11;

/// What [`short_len`] answers where no short codeword starts.
pub(super) const NOT_SHORT: u32 = 0xff;

#[inline(always)]
const fn codeword_len(x_bits: u32) -> u32 {
    x_bits + 2 * x_bits.ilog2()
}

/// One static, so that one base register reaches every table.
struct Tables {
    bias_by_log: [u64; 64],
    len_by_log: [u8; 64],
    /// The zigzag codeword for the length of each short run of bytes, and its own length.
    by_run_len: [(u16, u8); bytes::SHORT + 1],
    unbias_by_len: [u64; 256],
    len_by_prefix: [u8; 1 << PREFIX_BITS],
}

static TABLES: Tables = {
    let mut tables = Tables {
        bias_by_log: [0; 64],
        len_by_log: [0; 64],
        by_run_len: [(0, 0); bytes::SHORT + 1],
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
    let mut run_len = 0;
    while run_len <= bytes::SHORT {
        let x = 2 * run_len as u64 + 1;
        let log = x.ilog2() as usize;
        tables.by_run_len[run_len] = ((x + tables.bias_by_log[log]) as u16, tables.len_by_log[log]);
        run_len += 1;
    }
    tables
};

/// The codeword for `1 <= x < SHORT_LIMIT`, and its length.
#[inline(always)]
pub(super) fn short_codeword(x: u64) -> (u64, u32) {
    let log = (x | 1).ilog2() as usize;
    (x + TABLES.bias_by_log[log], TABLES.len_by_log[log].into())
}

/// The zigzag codeword for `run_len <= bytes::SHORT`, and its length.
#[inline(always)]
pub(super) fn length_codeword(run_len: usize) -> (u64, u32) {
    let (codeword, len) = TABLES.by_run_len[run_len];
    (codeword.into(), len.into())
}

/// All but the last 32 bits of the codeword for `x >= SHORT_LIMIT`, and their count.
#[inline(always)]
pub(super) fn long_codeword_head(x: u64) -> (u64, u32) {
    let log = (x | SHORT_LIMIT).ilog2();
    (
        (x >> 32) + (u64::from(log) << (log - 32)),
        codeword_len(log + 1) - 32,
    )
}

/// The length of the codeword at the top of `bits`, or [`NOT_SHORT`].
#[inline(always)]
pub(super) fn short_len(bits: u64) -> u32 {
    TABLES.len_by_prefix[(bits >> (64 - PREFIX_BITS)) as usize].into()
}

/// X − 1 for the codeword of `len` bits at the top of `bits`.
#[inline(always)]
pub(super) fn short_value(bits: u64, len: u32) -> u64 {
    // The reader needs `bits << len` anyway, so this takes fewer instructions than a shift down.
    let codeword = bits.rotate_left(len) ^ bits.wrapping_shl(len);
    codeword.wrapping_add(TABLES.unbias_by_len[len as usize % 256])
}
