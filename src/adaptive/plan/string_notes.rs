//! Two choices for a slot's new strings, made from moving averages: whether to write a string as a
//! difference from the previous string's digits, and whether to write its literals raw or in a
//! prefix code.

use super::matcher::common_len;
use crate::adaptive::coding::{ESCAPE, bit_len, zigzag};
use crate::adaptive::model::{Coder, Form, FrontCoding, Kind, MOST_DIFFERENCE, PIECE};

/// Differences are used only while they average fewer bits than this, in 16ths of a bit. Above it,
/// a template that predicts each number separately is cheaper.
const MOST_DIFFERENCE_COST: u16 = 13 * 16;
/// The bits that are charged to that average for a string that cannot be written as a difference.
/// It is high because switching between methods costs bits too.
const NO_DIFFERENCE_COST: u32 = 24;
/// The rough cost in bits of switching between raw and prefix-coded literals.
const FORM_PENALTY: i32 = 12;

#[derive(Clone, Copy, Default)]
pub struct StringNotes {
    /// The latest difference. `difference_cost` is a moving average of the bits that differences
    /// take, in 16ths of a bit.
    difference: i32,
    difference_cost: u16,
    /// How many consecutive strings have had no LZ77 match.
    pub barren: u8,
    /// A moving average of the bytes' top bits, from -64 (never set) to 64 (always set). Random
    /// bytes are near zero.
    skew: i8,
    /// The bits that raw literals would have saved lately, against the prefix code.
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
            // Use 7 bits only for a longer string. A few random bytes may all be ASCII by chance,
            // and switching would cost more than it saves.
            return raw_form(middle.len() >= 16 && middle.is_ascii()).0;
        }
        let codes = &coder.shared.codes;
        let literals = front.map_or_else(Default::default, |front| front.literals);
        // A long string trains the slot's own code early enough to benefit, unless a dictionary
        // keeps codes from learning.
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

/// The form for raw literals, and the bits that each literal takes in it.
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
