//! A string that is the previous one with a number added to its digits, as the next timestamp or
//! serial number is. All its digits are taken as one decimal number.

use core::ops::Range;

use super::Draft;
use super::matcher::common_len;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::magnitude::bit_len;
use crate::adaptive::model::series::{Series, zigzag};
use crate::{Error, Result};

const LARGEST: u64 = 1_000_000_000_000_000_000;

/// In 16ths of a bit: with larger differences, a shape's separate numbers are cheaper.
const MOST_COST: u16 = 13 * 16;
/// What a string that has no difference counts as, since changing ways has its price.
const MISS_COST: u32 = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Counting {
    difference: Series,
    /// For the encoder: the latest difference, and the mean bits that they would take.
    latest: i32,
    cost: u16,
}

impl Counting {
    pub(super) fn settle(&mut self) {
        self.difference.settle();
    }

    /// The difference from `old`, if the encoder is to write the string by that.
    #[inline]
    pub(super) fn plan<L: Lane>(
        &mut self,
        draft: &Draft<'_, '_, L>,
        old: Range<usize>,
    ) -> Option<i64> {
        // The previous string of a message that stands alone is some unrelated sample.
        if old.is_empty() || draft.io.tables.is_training || old.start < draft.store.fixed.len() {
            return None;
        }
        let difference = difference(draft.store.stored().get(old), draft.text);
        let bits = difference.map_or(MISS_COST, |difference| {
            let change = difference
                .wrapping_sub(core::mem::replace(&mut self.latest, difference as i32).into());
            bit_len(zigzag(difference as u64).min(zigzag(change as u64)))
        });
        self.cost = self.cost - self.cost / 16 + bits as u16;
        difference.filter(|_| self.cost < MOST_COST)
    }

    #[inline]
    pub(super) fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        old: Range<usize>,
        difference: i64,
    ) -> Result<()> {
        let difference = self.difference.code(draft.io, difference as u64, true, 0)?;
        draft.admit(old.len() as u64)?;
        if !L::READS {
            draft.store.own.extend_from_slice(draft.text);
            return Ok(());
        }
        let start = draft.store.own.len();
        draft.store.append_copy(old.start, old.len());
        add_to_digits(&mut draft.store.own[start..], difference as i64)
    }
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
    Some(difference).filter(|difference| difference.unsigned_abs() <= LARGEST)
}

#[inline]
pub(in crate::adaptive::model) fn add_to_digits(text: &mut [u8], difference: i64) -> Result<()> {
    let (is_negative, mut rest) = (difference < 0, difference.unsigned_abs());
    match rest {
        0 => return Ok(()),
        1..=LARGEST => {}
        _ => return Err(Error::too_wide()),
    }
    // To subtract is to add to the digits' complements, which spares a signed division.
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
