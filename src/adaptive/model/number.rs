//! Integers: predict one, and code what is left over. All arithmetic wraps at 64 bits.

use super::choice::MissRate;
use crate::Result;
use crate::adaptive::lane::Lane;

/// Running means are kept in 256ths of a bit.
const ONE_BIT: i32 = 256;

/// Numbers whose lengths vary this much have no usual size, and plain δ serves them best.
const WIDE_SPREAD: i32 = 4 * ONE_BIT;

#[inline(always)]
fn scaled_bit_len(value: u64) -> i32 {
    (64 - value.leading_zeros()) as i32 * ONE_BIT
}

#[inline(always)]
pub(super) fn zigzag(value: u64) -> u64 {
    value << 1 ^ (value as i64 >> 63) as u64
}

#[inline(always)]
pub(super) fn unzigzag(value: u64) -> u64 {
    value >> 1 ^ (value & 1).wrapping_neg()
}

/// When to learn. Learning costs more time than coding does, so after the first few values only
/// every `PERIOD`th is studied.
#[derive(Clone, Copy, Default)]
struct Schedule<const PERIOD: u8> {
    lessons: u8,
    to_skip: u8,
}

impl<const PERIOD: u8> Schedule<PERIOD> {
    const FIRST_LESSONS: u8 = 16;

    #[inline(always)]
    fn is_due(&mut self) -> bool {
        let is_due;
        (self.to_skip, is_due) = self.to_skip.overflowing_sub(1);
        is_due
    }

    /// Starts a lesson, and returns by how many bits to shift its effect on a running mean.
    #[inline(always)]
    fn pace(&mut self) -> u8 {
        let shift = (self.lessons / 2).min(3);
        self.lessons += u8::from(self.lessons < Self::FIRST_LESSONS);
        self.to_skip = if self.lessons == Self::FIRST_LESSONS {
            PERIOD - 1
        } else {
            0
        };
        shift
    }
}

/// An unsigned number that is often zero, or of a usual size, or both.
#[derive(Clone, Default)]
pub(super) struct Magnitude {
    nonzero_rate: MissRate,
    schedule: Schedule<7>,
    mean_len: i32,
    /// The mean distance of a length from `mean_len`.
    spread: i32,
}

impl Magnitude {
    #[inline(always)]
    pub(super) fn code(&mut self, lane: &mut impl Lane, value: u64) -> Result<u64> {
        if !self.nonzero_rate.is_worth_asking() {
            return self.code_size(lane, value, false);
        }
        if self.nonzero_rate.ask(lane, value == 0)? {
            self.nonzero_rate.learn(true);
            return Ok(0);
        }
        self.nonzero_rate.learn(false);
        Ok(self
            .code_size(lane, value.wrapping_sub(1), true)?
            .wrapping_add(1))
    }

    #[inline(always)]
    fn code_size(&mut self, lane: &mut impl Lane, value: u64, was_asked: bool) -> Result<u64> {
        let value = match self.spread {
            ..WIDE_SPREAD => lane.split_number(value, self.mean_len as u32 / ONE_BIT as u32)?,
            _ => lane.number(value)?,
        };
        if self.schedule.is_due() {
            let surprise = scaled_bit_len(value).min(63 * ONE_BIT) - self.mean_len;
            self.mean_len += surprise >> self.schedule.pace();
            self.spread += (surprise.abs() - self.spread) >> 4;
            if !was_asked {
                self.nonzero_rate.learn(value == 0);
            }
        }
        Ok(value)
    }
}

/// What a series expects its next value to be.
#[derive(Clone, Copy, Default, PartialEq)]
enum Predictor {
    #[default]
    Zero,
    Previous,
    /// The previous value, plus the step that led to it.
    Trend,
    /// A number from elsewhere, such as the field before.
    Neighbour,
}

impl Predictor {
    const ALL: [Self; 4] = [Self::Zero, Self::Previous, Self::Trend, Self::Neighbour];
}

/// A series of integers.
#[derive(Clone, Default)]
pub(super) struct Series {
    previous: u64,
    step: u64,
    predictor: Predictor,
    schedule: Schedule<23>,
    /// For each predictor, the mean bit length of what it leaves over.
    costs: [i32; 4],
    residue: Magnitude,
}

impl Series {
    #[inline(always)]
    pub(super) fn previous(&self) -> u64 {
        self.previous
    }

    /// Starts again from `value`, and keeps what has been learned about sizes.
    pub(super) fn jump_to(&mut self, value: u64) {
        (self.previous, self.step) = (value, 0);
    }

    /// Codes an unsigned number that has no neighbour.
    #[inline(never)]
    pub(super) fn code_count(&mut self, lane: &mut impl Lane, value: u64) -> Result<u64> {
        self.code(lane, value, false, 0)
    }

    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        lane: &mut L,
        value: u64,
        signed: bool,
        neighbour: u64,
    ) -> Result<u64> {
        let residue = residue_of(value, self.guess(self.predictor, signed, neighbour));
        let residue = self.residue.code(lane, residue)?;
        let value = match self.guess(self.predictor, signed, neighbour) {
            _ if !L::READS => value,
            Some(guess) => guess.wrapping_add(unzigzag(residue)),
            None => residue,
        };
        if self.schedule.is_due() {
            self.choose_predictor(value, signed, neighbour);
        }
        (self.previous, self.step) = (value, value.wrapping_sub(self.previous));
        Ok(value)
    }

    /// `None` for an unsigned value that is coded as it is, and so needs no sign.
    #[inline(always)]
    fn guess(&self, predictor: Predictor, signed: bool, neighbour: u64) -> Option<u64> {
        // Comparisons, not a jump table, which would mispredict from one slot to the next.
        if predictor == Predictor::Zero {
            return signed.then_some(0);
        }
        let step = if predictor == Predictor::Trend {
            self.step
        } else {
            0
        };
        let own = self.previous.wrapping_add(step);
        Some(if predictor == Predictor::Neighbour {
            neighbour
        } else {
            own
        })
    }

    #[cold]
    #[inline(never)]
    fn choose_predictor(&mut self, value: u64, signed: bool, neighbour: u64) {
        let (shift, mut least) = (self.schedule.pace(), i32::MAX);
        for predictor in Predictor::ALL {
            let len = scaled_bit_len(residue_of(value, self.guess(predictor, signed, neighbour)));
            let cost = &mut self.costs[predictor as usize];
            *cost += (len - *cost) >> shift;
            if *cost < least {
                (least, self.predictor) = (*cost, predictor);
            }
        }
    }
}

#[inline(always)]
fn residue_of(value: u64, guess: Option<u64>) -> u64 {
    guess.map_or(value, |guess| zigzag(value.wrapping_sub(guess)))
}
