//! Takes a string apart into its runs of digits and the rest.

use alloc::vec::Vec;

const LONGEST: usize = 1024;
const MOST_RUNS: usize = 32;
/// Any number of this many digits fits a word.
const LONGEST_RUN: usize = 19;

/// A run of digits in a string.
#[derive(Clone, Copy, Default)]
pub(super) struct Number {
    pub(super) value: u64,
    /// The bytes between the run before and this one.
    pub(super) gap: u16,
    pub(super) width: u8,
    has_leading_zero: bool,
}

impl Number {
    /// The least width to fill with zeros that gives this run, which is `pad` if that does.
    #[inline]
    pub(super) fn pad(self, pad: u8) -> u8 {
        match self.has_leading_zero {
            true => self.width,
            false if pad > self.width => 0,
            false => pad,
        }
    }
}

#[derive(Clone)]
pub(super) struct Outline {
    pub(super) numbers: Vec<Number>,
    /// The string with one `0` for each run. Two strings have one shape if these are equal.
    pub(super) skeleton: Vec<u8>,
}

impl Outline {
    pub(super) const fn new() -> Self {
        Self {
            numbers: Vec::new(),
            skeleton: Vec::new(),
        }
    }

    /// Takes `text` apart, and says whether it has a shape.
    pub(super) fn trace(&mut self, text: &[u8]) -> bool {
        let (Some(mut gap), ..=LONGEST) =
            (first_digit(&text[..text.len().min(LONGEST)]), text.len())
        else {
            return false;
        };
        self.numbers.clear();
        self.numbers.reserve(8);
        self.skeleton.clear();
        self.skeleton.reserve(text.len() + 16);
        let mut rest = text;
        loop {
            // A copy of a fixed length needs no call.
            let end = self.skeleton.len() + gap;
            match (gap, rest.first_chunk::<16>(), rest.first_chunk::<2>()) {
                (..=2, _, Some(short)) => self.skeleton.extend_from_slice(short),
                (..=16, Some(short), _) => self.skeleton.extend_from_slice(short),
                _ => self.skeleton.extend_from_slice(&rest[..gap]),
            }
            self.skeleton.truncate(end);
            rest = &rest[gap..];
            let Some(&first) = rest.first() else {
                return true;
            };
            let (mut value, mut width) = (0u64, 0);
            for &digit in rest.iter().take_while(|byte| byte.is_ascii_digit()) {
                value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
                width += 1;
            }
            if width > LONGEST_RUN || self.numbers.len() == MOST_RUNS {
                return false;
            }
            self.skeleton.push(b'0');
            self.numbers.push(Number {
                value,
                gap: gap as u16,
                width: width as u8,
                has_leading_zero: first == b'0' && width > 1,
            });
            rest = &rest[width..];
            gap = first_digit(rest).unwrap_or(rest.len());
        }
    }
}

/// Looks at eight bytes a step, since most of a long string is no digit.
#[inline]
fn first_digit(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk() {
        // A digit becomes a byte below ten, and only such a byte stays below 128 when 118 is added.
        let word = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0'));
        let digits = !(((word & (ONES * 127)) + ONES * 118) | word) & (ONES * 128);
        if digits != 0 {
            return Some(at + digits.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    Some(at + bytes[at..].iter().position(u8::is_ascii_digit)?)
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
    fn each_run_becomes_one_zero() {
        let mut outline = Outline::new();
        assert!(outline.trace(b"7 of 012 bytes went to the port 80!"));
        assert_eq!(outline.skeleton, b"0 of 0 bytes went to the port 0!");
        let runs = outline
            .numbers
            .iter()
            .map(|number| (number.value, number.gap, number.pad(0)));
        assert!(runs.eq([(7, 0, 0), (12, 4, 3), (80, 24, 0)]));
        assert!(!outline.trace(b"none") && !outline.trace(&[b'1'; 20]));
    }
}
