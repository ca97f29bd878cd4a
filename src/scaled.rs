//! Floats as scaled integers: 21.5 is 215 at scale 1, where the scale counts decimal places.
//!
//! The adaptive format and the `decimal` adapter both store floats in this way. A float is passed
//! around as its IEEE 754 bits, so that every NaN stays as it is.

/// Every power of ten that an `f64` holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// A special value for a scale, which is otherwise a count of decimal places. It means that the
/// float is stored as its IEEE 754 bits, and not as a decimal.
#[cfg(feature = "adaptive")]
pub(crate) const BIT_PATTERN: u8 = POWERS_OF_TEN.len() as u8;

/// Whether a float is an `f32` (`Single`) or an `f64` (`Double`).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Width {
    Single,
    Double,
}

/// The conversions that the format specifies. Stored data depends on exactly how they round, so
/// they must never change. See "Floats" in docs/adaptive.md.
impl Width {
    /// The bits of the float `integer` ÷ 10^`scale`, where `integer` is read as an `i64`. If
    /// `scale` is the special value `BIT_PATTERN`, this is the inverse of `pattern_of` instead.
    #[inline(always)]
    pub(crate) fn bits_of(self, integer: u64, scale: u8) -> u64 {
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

    /// The integer to store for a float that is kept as its bits, not as a decimal
    /// ([`BIT_PATTERN`]). The sign is rotated into the lowest bit, so that a float and its negation
    /// differ by only 1.
    #[cfg(feature = "adaptive")]
    #[inline]
    pub(crate) fn pattern_of(self, bits: u64) -> u64 {
        match self {
            Self::Single => (bits as u32).rotate_left(1).into(),
            Self::Double => bits.rotate_left(1),
        }
    }
}

/// How the encoder chooses a float's scale, its number of decimal places. No decoder depends on
/// this, so it can change in any release.
impl Width {
    /// The float times 10^`scale`, as an integer, if that integer converts back to exactly `bits`.
    #[inline(always)]
    pub(crate) fn integer_at(self, bits: u64, scale: u8) -> Option<u64> {
        let scaled = self.value_of(bits) * POWERS_OF_TEN.get(usize::from(scale))?;
        let integer = (scaled + 0.5f64.copysign(scaled)) as i64 as u64;
        (self.bits_of(integer, scale) == bits).then_some(integer)
    }

    /// The fewest decimal places (the scale) that hold the float exactly, and its digits as an
    /// integer. For 21.5 that is `(1, 215)`.
    ///
    /// It is `None` if that integer would have over 6 digits for an `f32`, or 13 for an `f64`: it
    /// would then take about as much room as the float itself.
    #[inline]
    pub(crate) fn shortest(self, bits: u64) -> Option<(u8, u64)> {
        if bits == 0 {
            return Some((0, 0));
        }
        let mut scale = self.highest_scale(bits)?;
        let mut integer = self.integer_at(bits, scale)? as i64;
        // Dropping trailing zeros leaves integer ÷ 10^scale unchanged, so it rounds to the same float.
        for (zeros, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
            if scale >= zeros && integer % power == 0 {
                (integer, scale) = (integer / power, scale - zeros);
            }
        }
        Some((scale, integer as u64))
    }

    /// The most decimal places at which the float has at most 6 digits in all, or 13 for an `f64`.
    #[inline]
    fn highest_scale(self, bits: u64) -> Option<u8> {
        let digits = match self {
            Self::Single => 6,
            Self::Double => 13,
        };
        let magnitude = self.value_of(bits).abs();
        // Estimate ⌊log₁₀ magnitude⌋ by multiplying the binary exponent by log₁₀2, which is about
        // 1233 ÷ 4096. The estimate may be one too low.
        let log = (((magnitude.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
        let scale = usize::try_from(digits as i32 - 1 - log).ok()?;
        let scale = scale.min(POWERS_OF_TEN.len() - 1);
        let is_too_high = magnitude * POWERS_OF_TEN[scale] >= POWERS_OF_TEN[digits];
        (scale as u8).checked_sub(is_too_high.into())
    }

    #[inline]
    fn value_of(self, bits: u64) -> f64 {
        match self {
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }
}
