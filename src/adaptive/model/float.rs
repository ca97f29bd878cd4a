//! Floats: most real ones are short decimals, which code well as integers.

use super::choice::MissRate;
use super::coder::Io;
use super::scalar::Numbers;
use super::series::{unzigzag, zigzag};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

/// Every power of ten that an `f64` holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The scale at which the integer is the float's bit pattern. The others count decimal places.
const BIT_PATTERN: u8 = POWERS_OF_TEN.len() as u8;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::adaptive) enum Width {
    Single,
    Double,
}

impl Width {
    #[inline(always)]
    fn bits_of(self, integer: u64, scale: u8) -> u64 {
        let Some(power) = POWERS_OF_TEN.get(usize::from(scale)) else {
            return match self {
                Self::Single => (integer as u32).rotate_right(1).into(),
                Self::Double => integer.rotate_right(1),
            };
        };
        let value = integer as i64 as f64 / power;
        match self {
            Self::Single => (value as f32).to_bits().into(),
            Self::Double => value.to_bits(),
        }
    }

    /// The bit pattern with its sign last, so that a change of sign is a small step.
    #[inline]
    fn pattern_of(self, bits: u64) -> u64 {
        match self {
            Self::Single => (bits as u32).rotate_left(1).into(),
            Self::Double => bits.rotate_left(1),
        }
    }

    #[inline]
    fn value_of(self, bits: u64) -> f64 {
        match self {
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }

    /// The integer that gives back exactly these bits at a decimal scale, if one does.
    #[inline(always)]
    fn integer_at(self, bits: u64, scale: u8) -> Option<u64> {
        let scaled = self.value_of(bits) * POWERS_OF_TEN.get(usize::from(scale))?;
        let integer = (scaled + 0.5f64.copysign(scaled)) as i64 as u64;
        (self.bits_of(integer, scale) == bits).then_some(integer)
    }

    /// The fewest decimal places that hold the value, if it has too few digits for chance.
    fn shortest_scale(self, bits: u64) -> Option<u8> {
        let limit = match self {
            Self::Single => 1e6,
            Self::Double => 1e13,
        };
        let magnitude = self.value_of(bits).abs();
        let scales = POWERS_OF_TEN.partition_point(|power| magnitude * power < limit);
        let mut scale = scales.checked_sub(1)? as u8;
        let mut integer = self.integer_at(bits, scale)? as i64;
        while scale > 0 && integer % 10 == 0 {
            (integer, scale) = (integer / 10, scale - 1);
        }
        Some(scale)
    }
}

/// How a slot turns its floats into integers.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    scale: u8,
    rescale_rate: MissRate,
    /// For the encoder: how many values in a row would have done with a smaller scale.
    streak: u8,
    /// For the encoder: the scale that they needed.
    streak_scale: u8,
}

impl Scale {
    /// Codes a float by its bits.
    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        numbers: &mut Numbers,
        width: Width,
        bits: u64,
    ) -> Result<u64> {
        let (scale, integer) = match L::READS {
            true => (0, 0),
            false => self.choose(width, bits, numbers.series.previous()),
        };
        let integer = if self.rescale_rate.code(&mut io.lane, scale == self.scale)? {
            numbers.code(io, integer, self.scale != BIT_PATTERN)?
        } else {
            self.rescale(io, numbers, scale, integer)?
        };
        Ok(match L::READS {
            true => width.bits_of(integer, self.scale),
            false => bits,
        })
    }

    #[cold]
    fn rescale(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        numbers: &mut Numbers,
        scale: u8,
        integer: u64,
    ) -> Result<u64> {
        self.scale = io.lane.bits(scale.into(), 5)? as u8;
        if self.scale > BIT_PATTERN {
            return Err(Error::malformed("a float has an unknown scale"));
        }
        let integer = unzigzag(io.lane.number(zigzag(integer))?);
        numbers.series.jump_to(integer);
        io.recent.neighbour = integer;
        io.recent.push(integer);
        Ok(integer)
    }

    /// The encoder's choice of scale and integer. The scale rises at once, but falls only after a
    /// streak, so that it does not flip back and forth.
    #[inline(always)]
    fn choose(&mut self, width: Width, bits: u64, previous: u64) -> (u8, u64) {
        match width.integer_at(bits, self.scale) {
            Some(integer) if self.scale == 0 || integer as i64 % 10 != 0 => {
                self.streak = 0;
                (self.scale, integer)
            }
            // A repeated value costs next to nothing as it is.
            Some(integer) if integer == previous => (self.scale, integer),
            None if self.scale == BIT_PATTERN && width.pattern_of(bits) == previous => {
                (BIT_PATTERN, width.pattern_of(bits))
            }
            integer => self.reconsider(width, bits, integer.is_some()),
        }
    }

    #[inline(never)]
    fn reconsider(&mut self, width: Width, bits: u64, fits: bool) -> (u8, u64) {
        const STREAK: u8 = 8;
        let needed = width.shortest_scale(bits).unwrap_or(BIT_PATTERN);
        let mut scale = if fits || self.scale == BIT_PATTERN {
            self.scale
        } else {
            needed
        };
        if needed < scale {
            self.streak_scale = if self.streak == 0 {
                needed
            } else {
                self.streak_scale.max(needed)
            };
            self.streak += 1;
            if self.streak == STREAK {
                (scale, self.streak) = (self.streak_scale, 0);
            }
        } else {
            self.streak = 0;
        }
        (width.integer_at(bits, scale)).map_or((BIT_PATTERN, width.pattern_of(bits)), |integer| {
            (scale, integer)
        })
    }
}
