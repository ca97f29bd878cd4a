//! A series of integers: predict one, and code what is left over. All arithmetic wraps at 64 bits.

use super::coder::Io;
use super::magnitude::{Magnitude, ONE_BIT, Schedule, bit_len};
use crate::Result;
use crate::adaptive::lane::Lane;

#[inline]
pub(super) fn zigzag(value: u64) -> u64 {
    value << 1 ^ (value as i64 >> 63) as u64
}

#[inline]
pub(super) fn unzigzag(value: u64) -> u64 {
    value >> 1 ^ (value & 1).wrapping_neg()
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

#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    previous: u64,
    step: u64,
    predictor: Predictor,
    schedule: Schedule<23>,
    /// For each predictor, the mean bit length of what it leaves over.
    costs: [i16; 4],
    residue: Magnitude,
}

impl Series {
    /// One that expects `value` to come again.
    pub(super) fn after(value: u64) -> Self {
        Self {
            previous: value,
            predictor: Predictor::Previous,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn previous(&self) -> u64 {
        self.previous
    }

    /// Whether its usual value takes no bits.
    #[inline]
    pub(super) fn is_silent(&self) -> bool {
        self.residue.is_mostly_zero()
    }

    /// The shortcut of a number that never changes: says whether it came again.
    #[inline]
    pub(super) fn is_settled_repeat(&self, lane: &mut impl Lane, value: u64) -> bool {
        self.predictor == Predictor::Previous
            && self.residue.is_settled_zero(lane, value == self.previous)
    }

    pub(super) fn settle(&mut self) {
        self.schedule.postpone();
        self.residue.settle();
    }

    /// Starts again from `value`, and keeps what has been learned about sizes.
    pub(super) fn jump_to(&mut self, value: u64) {
        (self.previous, self.step) = (value, 0);
    }

    /// Moves on to a value that was coded in another way.
    #[inline]
    pub(super) fn pass(&mut self, value: u64) {
        (self.previous, self.step) = (value, value.wrapping_sub(self.previous));
    }

    /// Codes an unsigned number that has no neighbour.
    #[inline]
    pub(super) fn code_count(&mut self, io: &mut Io<'_, impl Lane>, value: u64) -> Result<u64> {
        self.code_unsigned(io, value, 0)
    }

    #[inline(never)]
    pub(super) fn code_unsigned(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        value: u64,
        neighbour: u64,
    ) -> Result<u64> {
        self.code(io, value, false, neighbour)
    }

    #[inline(always)] // As `Magnitude::code`.
    pub(super) fn code<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        value: u64,
        signed: bool,
        neighbour: u64,
    ) -> Result<u64> {
        let residue = self.residue_of(value, signed, neighbour);
        let residue = self.residue.code(io, residue)?;
        let value = match self.guess(self.predictor, signed, neighbour) {
            _ if !L::READS => value,
            Some(guess) => guess.wrapping_add(unzigzag(residue)),
            None => residue,
        };
        if self.schedule.is_due() {
            self.choose_predictor(value, signed, neighbour);
        }
        self.pass(value);
        Ok(value)
    }

    /// What would be left over of `value`.
    #[inline]
    pub(super) fn residue_of(&self, value: u64, signed: bool, neighbour: u64) -> u64 {
        left_over(value, self.guess(self.predictor, signed, neighbour))
    }

    /// `None` for an unsigned value that is coded as it is, and so needs no sign.
    #[inline]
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
        let (shift, mut least) = (self.schedule.pace(), i16::MAX);
        for predictor in Predictor::ALL {
            let len = bit_len(left_over(value, self.guess(predictor, signed, neighbour)));
            let cost = &mut self.costs[predictor as usize];
            *cost += (len as i16 * ONE_BIT as i16 - *cost) >> shift;
            if *cost < least {
                (least, self.predictor) = (*cost, predictor);
            }
        }
    }
}

#[inline]
fn left_over(value: u64, guess: Option<u64>) -> u64 {
    guess.map_or(value, |guess| zigzag(value.wrapping_sub(guess)))
}
