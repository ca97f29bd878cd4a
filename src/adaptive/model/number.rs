//! Integers: predict one, and code what is left over. All arithmetic wraps at 64 bits.

use super::choice::MissRate;
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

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

/// The pace of a running mean: quick at first, then a sixteenth of the way at each value.
#[derive(Clone, Copy, Default)]
struct Pace(u8);

impl Pace {
    #[inline(always)]
    fn next_shift(&mut self) -> u8 {
        let shift = self.0 / 2;
        self.0 += u8::from(shift < 4);
        shift
    }
}

/// An unsigned number that is often zero, or of a usual size, or both.
#[derive(Clone, Default)]
pub(super) struct Magnitude {
    nonzero_rate: MissRate,
    pace: Pace,
    mean_len: i32,
    /// The mean distance of a length from `mean_len`.
    spread: i32,
}

impl Magnitude {
    #[inline(always)]
    pub(super) fn code(&mut self, lane: &mut impl Lane, value: u64) -> Result<u64> {
        let asks_zero = self.nonzero_rate.is_worth_asking();
        if asks_zero && self.nonzero_rate.ask(lane, value == 0)? {
            self.nonzero_rate.learn(true);
            return Ok(0);
        }
        let floor = u64::from(asks_zero);
        let excess = value.wrapping_sub(floor);

        let excess = if self.spread < WIDE_SPREAD {
            lane.split_number(excess, (self.mean_len / ONE_BIT).min(63) as u32)?
        } else {
            lane.number(excess)?
        };
        let value = excess.checked_add(floor).ok_or_else(Error::too_wide)?;

        let (surprise, shift) = (
            scaled_bit_len(excess) - self.mean_len,
            self.pace.next_shift(),
        );
        self.mean_len += surprise >> shift;
        self.spread += (surprise.abs() - self.spread) >> 5;
        self.nonzero_rate.learn(value == 0);
        Ok(value)
    }
}

/// A series of integers.
#[derive(Clone, Default)]
pub(super) struct Series {
    previous: u64,
    step: u64,
    /// For each prediction, the mean bit length of what it left over.
    costs: [i32; 4],
    pace: Pace,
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

    /// `neighbour` is a number from elsewhere that this one may be close to.
    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        lane: &mut L,
        value: u64,
        signed: bool,
        neighbour: u64,
    ) -> Result<u64> {
        let guesses = [
            0,
            self.previous,
            self.previous.wrapping_add(self.step),
            neighbour,
        ];
        let residue_of = |value: u64, guess: usize| match guess {
            0 if !signed => value,
            _ => zigzag(value.wrapping_sub(guesses[guess])),
        };
        // The index rides in the low bits, so that the first of equals wins without a branch.
        let best = (0..4)
            .map(|guess| self.costs[guess] * 4 + guess as i32)
            .fold(i32::MAX, i32::min);
        let best = best as usize % 4;

        let residue = self.residue.code(lane, residue_of(value, best))?;
        let value = match best {
            _ if !L::READS => value,
            0 if !signed => residue,
            _ => guesses[best].wrapping_add(unzigzag(residue)),
        };

        let shift = self.pace.next_shift();
        for (guess, cost) in self.costs.iter_mut().enumerate() {
            *cost += (scaled_bit_len(residue_of(value, guess)) - *cost) >> shift;
        }
        (self.previous, self.step) = (value, value.wrapping_sub(self.previous));
        Ok(value)
    }
}
