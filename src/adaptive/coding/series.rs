//! Predictive coding of integers: guess each one, and code the residual. All arithmetic wraps.
//!
//! Of four fixed predictors, a series uses the one whose residuals have lately been shortest, much
//! as FLAC does. See "Numbers" in docs/adaptive.md.

use super::access::Access;
use super::flag::MissRate;
use super::lane::Lane;
use super::magnitude::{Magnitude, ONE_BIT, Schedule, bit_len};
use super::prefix_code::Codes;

/// The predictor is chosen again after this many values.
const PERIOD: u8 = 23;

#[inline]
pub fn zigzag(value: u64) -> u64 {
    value << 1 ^ (value as i64 >> 63) as u64
}

#[inline]
pub fn unzigzag(value: u64) -> u64 {
    value >> 1 ^ (value & 1).wrapping_neg()
}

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

#[derive(Clone, Copy, Default)]
pub struct Series {
    previous: u64,
    slope: u64,
    /// For each predictor, the mean bit length of its residuals.
    costs: [i16; 4],
    predictor: Predictor,
    schedule: Schedule,
    residual: Magnitude,
}

impl Series {
    /// A series that expects `value` to come again.
    pub fn after(value: u64) -> Self {
        Self {
            previous: value,
            predictor: Predictor::Previous,
            ..Self::default()
        }
    }

    #[inline]
    pub fn previous(&self) -> u64 {
        self.previous
    }

    /// How often the guess is not exact.
    #[inline]
    pub fn miss_rate(&self) -> MissRate {
        self.residual.zero()
    }

    /// Codes the previous value, if it comes again and is predicted without a miss. Nothing
    /// changes.
    #[inline(always)]
    pub fn try_repeat(&self, lane: &mut impl Lane, is_repeat: bool) -> bool {
        self.predictor == Predictor::Previous && self.miss_rate().try_hit(lane, is_repeat)
    }

    pub fn freeze(&mut self) {
        self.schedule.freeze();
        self.residual.freeze();
    }

    /// Starts again from `value`, and keeps what has been learned about sizes.
    pub fn restart_at(&mut self, value: u64) {
        (self.previous, self.slope) = (value, 0);
    }

    /// Moves on to `value`.
    #[inline]
    pub fn advance_to(&mut self, value: u64) {
        (self.previous, self.slope) = (value, value.wrapping_sub(self.previous));
    }

    /// Codes an unsigned number that has no neighbour.
    #[inline(never)]
    pub fn code_count(
        &mut self,
        lane: &mut impl Lane,
        codes: &mut Access<Codes>,
        value: u64,
    ) -> u64 {
        self.code(lane, codes, value, false, 0)
    }

    #[inline(always)]
    pub fn code<L: Lane>(
        &mut self,
        lane: &mut L,
        codes: &mut Access<Codes>,
        value: u64,
        signed: bool,
        neighbour: u64,
    ) -> u64 {
        let residual = self.residual_of(value, signed, neighbour);
        let residual = self.residual.code(lane, codes, residual);
        let value = match self.guess(self.predictor, signed, neighbour) {
            _ if !L::READS => value,
            Some(guess) => guess.wrapping_add(unzigzag(residual)),
            None => residual,
        };
        if self.schedule.tick() {
            self.choose_predictor(value, signed, neighbour);
        }
        self.advance_to(value);
        value
    }

    #[inline(always)]
    pub fn residual_of(&self, value: u64, signed: bool, neighbour: u64) -> u64 {
        residual(value, self.guess(self.predictor, signed, neighbour))
    }

    /// `None` for an unsigned value that is coded as it is, and so needs no sign.
    #[inline(always)]
    fn guess(&self, predictor: Predictor, signed: bool, neighbour: u64) -> Option<u64> {
        // Comparisons, not a jump table, which would mispredict from one field to the next.
        if predictor == Predictor::Zero {
            return signed.then_some(0);
        }
        let own = self
            .previous
            .wrapping_add(self.slope * u64::from(predictor == Predictor::Trend));
        Some(if predictor == Predictor::Neighbour {
            neighbour
        } else {
            own
        })
    }

    #[cold]
    #[inline(never)]
    fn choose_predictor(&mut self, value: u64, signed: bool, neighbour: u64) {
        use Predictor::*;
        let (shift, mut least) = (self.schedule.start_update(PERIOD), i16::MAX);
        for predictor in [Zero, Previous, Trend, Neighbour] {
            let len = bit_len(residual(value, self.guess(predictor, signed, neighbour)));
            let cost = &mut self.costs[predictor as usize];
            *cost += (len as i16 * ONE_BIT - *cost) >> shift;
            if *cost < least {
                (least, self.predictor) = (*cost, predictor);
            }
        }
    }
}

#[inline(always)]
fn residual(value: u64, guess: Option<u64>) -> u64 {
    guess.map_or(value, |guess| zigzag(value.wrapping_sub(guess)))
}
