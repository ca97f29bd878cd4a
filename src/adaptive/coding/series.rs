//! Predictive coding of integers: guess each value, and code the residual (the value minus the
//! guess). All arithmetic wraps.
//!
//! A series has four simple predictors, and uses the one whose residuals have lately been shortest,
//! much as FLAC does. See "Numbers" in docs/adaptive.md.

use super::access::Access;
use super::flag::MissRate;
use super::lane::Lane;
use super::magnitude::{Magnitude, ONE_BIT, Schedule, bit_len};
use super::prefix_code::Codes;

/// A series picks its best predictor after each of its first few values, and from then on once per
/// this many values.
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
    /// Linear extrapolation from the last two values.
    Trend,
    /// A number that the caller supplies, usually the value of the preceding field.
    Neighbour,
}

#[derive(Clone, Copy, Default)]
pub struct Series {
    previous: u64,
    /// The previous value minus the value before it. The specification calls it `step`.
    slope: u64,
    /// For each predictor, a moving average of the bit length of its residuals.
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

    /// How often the series has lately guessed wrong.
    #[inline]
    pub fn miss_rate(&self) -> MissRate {
        self.residual.zero()
    }

    /// The fast path for a value that never changes. If the series is sure that the previous value
    /// will repeat, and it does, codes that and returns `true`. Otherwise it codes nothing.
    #[inline(always)]
    pub fn try_repeat(&self, lane: &mut impl Lane, is_repeat: bool) -> bool {
        self.predictor == Predictor::Previous && self.miss_rate().try_hit(lane, is_repeat)
    }

    pub fn end_training(&mut self) {
        self.schedule.end_training();
        self.residual.end_training();
    }

    /// Makes `value` the previous value, and resets the slope to zero. All other state is kept.
    pub fn restart_at(&mut self, value: u64) {
        (self.previous, self.slope) = (value, 0);
    }

    /// Records `value` as the latest value, without coding it.
    #[inline]
    pub fn advance_to(&mut self, value: u64) {
        (self.previous, self.slope) = (value, value.wrapping_sub(self.previous));
    }

    /// A shorthand for [`Self::code`], for a length or other count: unsigned, with a `neighbour` of
    /// 0.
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

    /// The value that `predictor` expects next. It is `None` for [`Predictor::Zero`] on an unsigned
    /// value: that residual cannot be negative, so it needs no zigzag encoding.
    #[inline(always)]
    fn guess(&self, predictor: Predictor, signed: bool, neighbour: u64) -> Option<u64> {
        // These are `if`s because a `match` would compile to a jump table, which the CPU
        // mispredicts when consecutive fields use different predictors.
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
