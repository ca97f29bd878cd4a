//! Finds, parses and rewrites the decimal numbers inside strings. See "Incremented" and "Templated"
//! in docs/adaptive.md.

use alloc::vec::Vec;

use crate::{Error, Result};

/// The largest amount by which [`increment`] may raise or lower a string's number.
pub const MOST_DIFFERENCE: u64 = 1_000_000_000_000_000_000;
/// The number of decimal digits in `u64::MAX`.
pub const WIDEST: u8 = 20;

/// The index of the first ASCII digit. It tests eight bytes at a time, since most of a long string
/// is not digits.
#[inline]
pub fn first_digit(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk() {
        // The XOR turns exactly the ASCII digits into 0..=9. Adding 118 (128 - 10) then carries
        // into the top bit of each byte that is 10 or more, which marks it as not a digit.
        let word = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0'));
        let digits = !(((word & (ONES * 127)) + ONES * 118) | word) & (ONES * 128);
        if digits != 0 {
            return Some(at + digits.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    Some(at + bytes[at..].iter().position(u8::is_ascii_digit)?)
}

/// How many digits `bytes` start with.
#[inline(always)]
pub fn width_of(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count()
}

/// Parses the digits at the start of `bytes`. Returns their value and their count.
#[inline(always)]
pub fn parse(bytes: &[u8]) -> (u64, usize) {
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(value, width): (u64, _), digit| {
        (
            value.wrapping_mul(10).wrapping_add((digit - b'0').into()),
            width + 1,
        )
    })
}

/// The width to which a number must be zero-padded to print as `digits`. If several widths would do
/// and the current width `pad` is among them, returns `pad`.
#[inline(always)]
pub fn pad_of(digits: &[u8], pad: u8) -> u8 {
    match digits {
        [b'0', _, ..] => digits.len() as u8,
        _ if usize::from(pad) > digits.len() => 0,
        _ => pad,
    }
}

/// Replaces the `width` digits at offset `at` with `value`, zero-padded to at least `pad` digits.
/// Returns how many digits it wrote.
#[inline(always)]
pub fn overwrite(bytes: &mut Vec<u8>, at: usize, width: u8, pad: u8, value: u64) -> u8 {
    let digits = &mut bytes[at..at + usize::from(width)];
    // Usually the new number has the same width, and no other bytes need to move.
    if fill(digits, value) == 0 && pad_of(digits, pad) == pad {
        return width;
    }
    resize(bytes, at, width, pad, value)
}

#[inline(never)]
fn resize(bytes: &mut Vec<u8>, at: usize, width: u8, pad: u8, value: u64) -> u8 {
    let needed = pad.max(value.checked_ilog10().unwrap_or(0) as u8 + 1);
    let (old_end, end, old_len) = (
        at + usize::from(width),
        at + usize::from(needed),
        bytes.len(),
    );
    bytes.extend_from_slice(&[0; WIDEST as usize]);
    bytes.copy_within(old_end..old_len, end);
    bytes.truncate(old_len - old_end + end);
    fill(&mut bytes[at..end], value);
    needed
}

/// Fills `digits` with the lowest decimal digits of `value`. Returns the higher part that did not
/// fit.
#[inline(always)]
fn fill(mut digits: &mut [u8], mut value: u64) -> u64 {
    const PAIRS: [[u8; 2]; 100] = {
        let (mut pairs, mut at) = ([[0; 2]; 100], 0);
        while at < 100 {
            pairs[at as usize] = [b'0' + at / 10, b'0' + at % 10];
            at += 1;
        }
        pairs
    };
    while let [rest @ .., tens, ones] = digits {
        ([*tens, *ones], value, digits) = (PAIRS[(value % 100) as usize], value / 100, rest);
    }
    if let [digit] = digits {
        (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
    }
    value
}

/// Reads all the digits of `text` as one number, skipping other bytes, and adds `difference` to it
/// in place: "1:09" plus 1 is "1:10".
#[inline]
pub fn increment(text: &mut [u8], difference: i64) -> Result<()> {
    let (is_negative, mut rest) = (difference < 0, difference.unsigned_abs());
    match rest {
        0 => return Ok(()),
        1..=MOST_DIFFERENCE => {}
        _ => return Err(Error::too_wide()),
    }
    // To subtract, flip each digit `d` to `9 - d`, add, and flip back (the nines' complement). That
    // avoids signed division.
    let flip = |digit: u8| if is_negative { 9 - digit } else { digit };
    for byte in text.iter_mut().rev().filter(|byte| byte.is_ascii_digit()) {
        let sum = u64::from(flip(*byte - b'0')) + rest;
        (*byte, rest) = (b'0' + flip((sum % 10) as u8), sum / 10);
        if rest == 0 {
            return Ok(());
        }
    }
    Err(Error::malformed("a string's digits overflow"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_digit_is_found_among_any_bytes() {
        for byte in 0..=255u8 {
            for at in [0, 7, 8, 10] {
                let mut bytes = [0xb5; 11];
                bytes[at] = byte;
                assert_eq!(first_digit(&bytes), byte.is_ascii_digit().then_some(at));
            }
        }
    }

    #[test]
    fn a_number_may_grow_or_shrink_in_place() {
        for (pad, value, expected) in [(0, 7, "a7z"), (4, 7, "a0007z"), (2, 1234, "a1234z")] {
            let mut bytes = b"a55z".to_vec();
            let width = overwrite(&mut bytes, 1, 2, pad, value);
            assert_eq!(
                (&*bytes, usize::from(width)),
                (expected.as_bytes(), expected.len() - 2)
            );
        }
    }
}
