//! Makes two choices for a string that is not in the cache, from moving averages over the slot's
//! earlier strings. One is whether to write it as a *difference*: a number to add to the previous
//! string's digits. The other is whether its LZ77 literals are written raw or in a prefix code.

use super::matcher::common_len;
use crate::adaptive::coding::{ESCAPE, bit_len, zigzag};
use crate::adaptive::model::{Coder, Form, FrontCoding, Kind, MOST_DIFFERENCE, PIECE};

/// A string is written as a numeric difference from the previous string only while such differences
/// average under 13 bits (the unit is a 16th of a bit). Above that, it is cheaper to predict each
/// number in the string separately, with a template.
const MOST_DIFFERENCE_COST: u16 = 13 * 16;
/// The bits that a string counts for in `difference_cost` if it cannot be written as a numeric
/// difference. The figure is high because switching between ways of writing costs bits too.
const NO_DIFFERENCE_COST: u32 = 24;
/// The rough cost in bits of switching between raw and prefix-coded literals.
const FORM_PENALTY: i32 = 12;

#[derive(Clone, Copy, Default)]
pub struct StringNotes {
    /// The latest numeric difference between the digits of two consecutive strings.
    difference: i32,
    /// A moving average of the bits that the numeric differences take, in 16ths of a bit.
    difference_cost: u16,
    /// How many consecutive strings have had no LZ77 match.
    pub barren: u8,
    /// A moving average of how often the top bit is set in the bytes of byte strings, from -64
    /// (never) to 64 (always). For random bytes it is near zero.
    skew: i8,
    /// How many bits the recent literals would have saved if written raw instead of prefix-coded.
    raw_saving: i8,
}

impl StringNotes {
    #[inline]
    pub fn choose_difference(&mut self, old: &[u8], text: &[u8]) -> Option<i64> {
        let difference = difference(old, text);
        let bits = difference.map_or(NO_DIFFERENCE_COST, |difference| {
            let before = core::mem::replace(&mut self.difference, difference as i32);
            bit_len(zigzag(difference as u64).min(zigzag((difference - i64::from(before)) as u64)))
        });
        self.difference_cost = self.difference_cost - self.difference_cost / 16 + bits as u16;
        difference.filter(|_| self.difference_cost < MOST_DIFFERENCE_COST)
    }

    #[inline]
    pub fn choose_form<L>(
        &mut self,
        coder: &Coder<L>,
        front: Option<&FrontCoding>,
        kind: Kind,
        middle: &[u8],
    ) -> Form {
        if kind == Kind::Bytes && self.looks_random(middle) {
            // Write raw bytes, at 7 bits each only if there are at least 16 and all are ASCII.
            // Fewer random bytes may be ASCII by chance, and switching widths would cost more than
            // it saves.
            return raw_form(middle.len() >= 16 && middle.is_ascii()).0;
        }
        let codes = &coder.shared.codes;
        let literals = front.map_or_else(Default::default, |front| front.literals);
        // Use the slot's own prefix code if it has one. Also use it for a long string, whose start
        // trains the code for the rest, except with a dictionary, whose codes cannot learn.
        if literals.warm_code(codes).is_some() || (middle.len() >= 4 * PIECE && codes.is_learning())
        {
            return Form::Coded;
        }
        let (raw, width) = raw_form(middle.is_ascii());
        let code = literals.code_in_force(coder.shared.recent.literals, codes);
        let saving = |&byte: &u8| match code.codeword(byte.into()).1 {
            0 => code.codeword(ESCAPE).1 as i32 + 8 - width,
            len => len as i32 - width,
        };
        let saving =
            i32::from(self.raw_saving) + middle.iter().take(PIECE).map(saving).sum::<i32>();
        self.raw_saving = saving.clamp(-FORM_PENALTY, 2 * FORM_PENALTY) as i8;
        let is_raw = front.is_some_and(|front| front.is_raw.probable());
        let penalty = if is_raw { 0 } else { FORM_PENALTY };
        if saving > penalty { raw } else { Form::Coded }
    }

    /// Whether about half of the recent bytes have their top bit set. Such bytes are assumed to be
    /// random, so a prefix code would not help.
    fn looks_random(&mut self, middle: &[u8]) -> bool {
        let sample = middle.iter().step_by(middle.len().div_ceil(64) | 1);
        let (high, count) = sample.fold((0, 0), |(high, count), byte| {
            (high + i32::from(byte >> 7), count + 1)
        });
        let skew = i32::from(self.skew);
        self.skew = (skew + ((2 * high - count) * 64 - skew * count) / (count + 32)) as i8;
        self.skew.abs() < 28
    }
}

/// How to write literals without a prefix code, and the bits that each then takes: 7 for ASCII, and
/// otherwise 8.
fn raw_form(is_ascii: bool) -> (Form, i32) {
    [(Form::EightBits, 8), (Form::SevenBits, 7)][usize::from(is_ascii)]
}

/// The number to add to the digits of `old` to get `new`, if the strings differ only in their
/// digits.
#[inline]
fn difference(old: &[u8], new: &[u8]) -> Option<i64> {
    if old.len() != new.len() {
        return None;
    }
    let (same, mut difference) = (common_len(old, new), 0i64);
    for (&old, &new) in old[same..].iter().zip(&new[same..]) {
        if old.is_ascii_digit() && new.is_ascii_digit() {
            difference =
                (difference.checked_mul(10)?).checked_add(i64::from(new) - i64::from(old))?;
        } else if old != new {
            return None;
        }
    }
    Some(difference).filter(|difference| difference.unsigned_abs() <= MOST_DIFFERENCE)
}
