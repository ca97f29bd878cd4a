//! An unsigned number that is often zero, or of a usual size, or both.

use super::choice::MissRate;
use super::coder::Io;
use super::prefix_code::{ESCAPE, PrefixCode};
use super::tables::{CodeId, Tables};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

/// Running means are kept in 256ths of a bit.
pub(super) const ONE_BIT: i32 = 256;

/// Numbers whose lengths vary this much have no usual size, and plain δ serves them best.
const WIDE_SPREAD: i16 = 4 * ONE_BIT as i16;

/// With this much of an advantage, the class code needs fewer lessons.
const CLEAR_ADVANTAGE: i16 = ONE_BIT as i16 / 8;
const SLOW_PERIOD: u8 = 19;

/// The classes of all 64-bit numbers lie below this.
const CLASSES: usize = 252;

#[inline]
pub(super) fn bit_len(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// A number's class, which gives its length and first three bits, and the count of its other bits.
#[inline]
pub(super) fn class_of(value: u64) -> (u8, u32) {
    let rest = (value | 4).ilog2() - 2;
    ((4 * u64::from(rest) + (value >> rest)) as u8, rest)
}

/// The first three bits of a class's numbers, and the count of their other bits.
#[inline]
fn head_of(class: usize) -> (u64, u32) {
    let rest = (class / 4).saturating_sub(1);
    ((class - 4 * rest) as u64, rest as u32)
}

/// When to learn. Learning costs more time than coding does, so after the first few values only
/// every `PERIOD`th is studied.
#[derive(Clone, Copy, Default)]
pub(super) struct Schedule<const PERIOD: u8> {
    lessons: u8,
    to_skip: u8,
}

impl<const PERIOD: u8> Schedule<PERIOD> {
    const FIRST_LESSONS: u8 = 16;

    #[inline]
    pub(super) fn is_due(&mut self) -> bool {
        let is_due;
        (self.to_skip, is_due) = self.to_skip.overflowing_sub(1);
        is_due
    }

    /// Most messages then pass without a lesson, which a dictionary would only throw away.
    pub(super) fn postpone(&mut self) {
        self.to_skip = self.lessons.min(1);
    }

    /// Starts a lesson, and returns by how many bits to shift its effect on a running mean.
    #[inline]
    pub(super) fn pace(&mut self) -> u8 {
        let shift = (self.lessons / 2).min(3);
        self.lessons += u8::from(self.lessons < Self::FIRST_LESSONS);
        self.to_skip = match self.lessons == Self::FIRST_LESSONS {
            true => PERIOD - 1,
            false => 0,
        };
        shift
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Magnitude {
    nonzero_rate: MissRate,
    schedule: Schedule<7>,
    /// The values from the latest lesson to the next.
    rest: u8,
    mean_len: i16,
    /// The mean distance of a length from `mean_len`.
    spread: i16,
    /// A code for the classes. It follows any distribution, but is slow to follow a change.
    classes: CodeId,
    /// The bits that this code has saved lately.
    advantage: i16,
    /// That code, while it saves any.
    in_use: CodeId,
}

impl Magnitude {
    #[inline(always)] // With the next: a call costs as much as the usual number does.
    pub(super) fn code(&mut self, io: &mut Io<'_, impl Lane>, value: u64) -> Result<u64> {
        let is_asked = self.nonzero_rate.is_worth_asking();
        if is_asked && self.nonzero_rate.code_inline(&mut io.lane, value == 0)? {
            return Ok(0);
        }
        let least = u64::from(is_asked);
        let size = self.code_size(io, value.wrapping_sub(least), is_asked)?;
        Ok(size.wrapping_add(least))
    }

    #[inline]
    pub(super) fn is_settled_zero(&self, lane: &mut impl Lane, is_zero: bool) -> bool {
        self.nonzero_rate.is_settled_hit(lane, is_zero)
    }

    /// Whether zeros take no bits.
    #[inline]
    pub(super) fn is_mostly_zero(&self) -> bool {
        self.nonzero_rate.is_silent()
    }

    #[inline(always)]
    fn code_size(&mut self, io: &mut Io<'_, impl Lane>, value: u64, is_asked: bool) -> Result<u64> {
        let lane = &mut io.lane;
        let (value, class) = match io.tables.code(self.in_use) {
            Some(code) => by_class(lane, code, value)?,
            None => {
                let value = match self.spread {
                    ..WIDE_SPREAD => lane.split_number(value, self.low_bits())?,
                    _ => lane.number(value)?,
                };
                (value, class_of(value).0)
            }
        };
        if let Some(code) = (io.tables.learning()).and_then(|tables| tables.code_mut(self.classes))
        {
            code.count(class);
        }
        if self.schedule.is_due() {
            self.learn(io, value, is_asked);
        }
        Ok(value)
    }

    #[inline]
    fn low_bits(&self) -> u32 {
        self.mean_len as u32 / ONE_BIT as u32
    }

    #[inline(never)]
    fn learn(&mut self, io: &mut Io<'_, impl Lane>, value: u64, was_asked: bool) {
        let len = bit_len(value);
        if let Some(code) = (io.tables.learning()).and_then(|tables| tables.code_mut(self.classes))
        {
            code.pass(self.rest.into());
        }
        if let Some(code) = io.tables.code(self.classes).filter(|code| code.is_built()) {
            let (class, rest) = class_of(value);
            let by_class = match code.codeword(class.into()).1 {
                0 => code.codeword(ESCAPE).1 + delta_len(value),
                class_len => class_len + rest,
            };
            let by_size = match (self.spread, value >> self.low_bits()) {
                (WIDE_SPREAD.., _) => delta_len(value),
                (_, high @ ..4) => high as u32 + 1 + self.low_bits(),
                (_, high) => 4 + delta_len(high - 4) + self.low_bits(),
            };
            let saved = (by_size as i32 - by_class as i32).clamp(-64, 64) * ONE_BIT;
            self.advantage += ((saved - i32::from(self.advantage)) >> 5) as i16;
            self.in_use = if self.advantage >= 0 {
                self.classes
            } else {
                CodeId::default()
            };
        }
        let is_last_early_lesson = self.schedule.lessons + 1 == Schedule::<7>::FIRST_LESSONS;
        if let (true, Some(tables)) = (is_last_early_lesson, io.tables.learning()) {
            self.classes = tables.add_code();
        }
        let surprise = len.min(63) as i16 * ONE_BIT as i16 - self.mean_len;
        self.mean_len += surprise >> self.schedule.pace();
        if self.advantage >= CLEAR_ADVANTAGE {
            self.schedule.to_skip = SLOW_PERIOD - 1;
        }
        self.rest = self.schedule.to_skip + 1;
        self.spread += (surprise.abs() - self.spread) >> 4;
        if !was_asked {
            self.nonzero_rate.learn(value == 0);
        }
    }

    /// For a dictionary: puts off the next lesson.
    pub(super) fn settle(&mut self) {
        self.schedule.postpone();
    }

    /// For a dictionary: from now on it expects each number as often as `counts` says.
    pub(super) fn settle_on(&mut self, tables: &mut Tables, counts: impl Iterator<Item = u16>) {
        if let Some(code) = tables.code_mut(self.classes) {
            let mut by_class = [0u16; 256];
            for (value, count) in counts.enumerate() {
                let total = &mut by_class[usize::from(class_of(value as u64).0)];
                *total = total.saturating_add(count);
            }
            code.build(&by_class);
            (self.nonzero_rate, self.advantage) = (MissRate::ALWAYS, 64 * ONE_BIT as i16);
            self.in_use = self.classes;
        }
    }
}

/// The length of δ(`value` + 1).
fn delta_len(value: u64) -> u32 {
    let len = value.checked_add(1).map_or(65, bit_len);
    len + 2 * len.ilog2()
}

/// Codes a number's class and then its other bits. Returns the number and its class.
#[inline(always)]
fn by_class<L: Lane>(lane: &mut L, code: &PrefixCode, value: u64) -> Result<(u64, u8)> {
    if L::READS {
        let (bits, available) = lane.peek();
        let (class, len) = code.symbol_at(bits);
        let (head, rest) = head_of(class);
        // Whatever is no class would have 62 other bits or more.
        if len + rest <= available && rest < 62 {
            lane.consume(len + rest);
            return Ok((head << rest | bits << len >> 1 >> (63 - rest), class as u8));
        }
    } else {
        let (class, rest) = class_of(value);
        let (codeword, len) = code.codeword(class.into());
        if len != 0 && rest <= 40 {
            lane.put(codeword << rest | value & !(u64::MAX << rest), len + rest)?;
            return Ok((value, class));
        }
    }
    by_class_in_steps(lane, code, value).map(|value| (value, class_of(value).0))
}

#[inline(never)]
fn by_class_in_steps(lane: &mut impl Lane, code: &PrefixCode, value: u64) -> Result<u64> {
    match code.code(lane, class_of(value).0)? {
        ESCAPE => lane.number(value),
        CLASSES.. => Err(Error::too_wide()),
        class => {
            let (head, rest) = head_of(class);
            Ok(head << rest | lane.bits(value & !(u64::MAX << rest), rest)?)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_and_the_other_bits_make_the_number() {
        for value in (0..300).chain([u64::MAX / 3, u64::MAX]) {
            let (class, rest) = class_of(value);
            assert!(usize::from(class) < CLASSES);
            assert_eq!(head_of(class.into()), (value >> rest, rest));
        }
    }
}
