//! Running estimates for a slot's new strings: whether to increment them, and whether to code their
//! literals.

use super::matcher::common_len;
use crate::adaptive::coding::{ESCAPE, bit_len, zigzag};
use crate::adaptive::model::{Coder, Form, FrontCoding, Kind, MOST_DIFFERENCE, PIECE};

/// In 16ths of a bit: with larger differences, a template's separate numbers are cheaper.
const MOST_DIFFERENCE_COST: u16 = 13 * 16;
/// The bits that a string without a difference counts as, since changing ways has its price.
const NO_DIFFERENCE_COST: u32 = 24;
/// About the bits that it costs to change the form of the literals.
const FORM_PENALTY: i32 = 12;

#[derive(Clone, Copy, Default)]
pub struct StringNotes {
    /// The latest difference, and the mean bits that differences would take.
    difference: i32,
    difference_cost: u16,
    /// How many strings in a row have had no match.
    pub barren: u8,
    /// By how much, out of 64, more or fewer than half of the bytes are high.
    skew: i8,
    /// The bits that raw literals would have saved lately.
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
            // A few bytes may be low by chance, and a change of form costs more than they save.
            return raw_form(middle.len() >= 16 && middle.is_ascii()).0;
        }
        let codes = &coder.shared.codes;
        let literals = front.map_or_else(Default::default, |front| front.literals);
        // A long string soon warms a code of its own, if there is any learning.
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

    /// Bytes of which about half are high are taken to be random, and so not worth a code.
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

/// The form for raw literals, and their width.
fn raw_form(is_ascii: bool) -> (Form, i32) {
    [(Form::EightBits, 8), (Form::SevenBits, 7)][usize::from(is_ascii)]
}

/// What to add to the digits of `old` to get `new`.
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
