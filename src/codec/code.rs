//! The codes, and how each maps an integer to the positive number X whose γ or δ codeword is
//! written. "The codes" in docs/format.md defines them.

use super::{Integer, IntegerType};
use crate::{Error, ErrorKind, Result};

/// An Elias code, with the range of integers that it covers.
///
/// Zigzag orders the integers 0, −1, 1, −2, 2, … and numbers them from zero. It works on the
/// number, not on its type: `5u8` and `5i128` have the same codeword.
///
/// ```
/// use serde_elias::codec::Code;
///
/// assert_eq!(Code::Delta.bit_len(7)?, 5); // δ(7) is 01111
/// assert_eq!(Code::DeltaZigzag.bit_len(7)?, 8); // δ(15) is 00100111
/// assert!(Code::Delta.bit_len(0).is_err());
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Code {
    /// γ(n), for n ≥ 1.
    Gamma,
    /// γ(n + 1), for n ≥ 0.
    GammaPlusOne,
    /// γ(zigzag(n) + 1), for any n.
    GammaZigzag,
    /// δ(n), for n ≥ 1.
    Delta,
    /// δ(n + 1), for n ≥ 0.
    DeltaPlusOne,
    /// δ(zigzag(n) + 1), for any n.
    DeltaZigzag,
}

/// A positive number to be written as a γ or δ codeword, kept as its `tail`: the bits after its
/// leading one. The number can have 129 bits, so a `u128` has no room for the leading one.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) tail: u128,
    pub(super) tail_bits: u32,
}

impl Wide {
    pub(super) const MAX_TAIL_BITS: u32 = 128;

    #[inline]
    fn new(bit_128: bool, low: u128) -> Option<Self> {
        let tail_bits = if bit_128 { 128 } else { low.checked_ilog2()? };
        let tail = low ^ 1u128.checked_shl(tail_bits).unwrap_or(0);
        Some(Self { tail, tail_bits })
    }
}

impl Code {
    /// The length in bits of the codeword for `value`, without writing it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfRange`] if the code does not cover `value`.
    #[inline]
    pub fn bit_len<T: Integer>(self, value: T) -> Result<u32> {
        let tail_bits = self.widen(value)?.tail_bits;
        Ok(if self.is_delta() {
            tail_bits + 2 * (tail_bits + 1).ilog2() + 1
        } else {
            2 * tail_bits + 1
        })
    }

    #[inline]
    pub(super) fn is_delta(self) -> bool {
        matches!(self, Self::Delta | Self::DeltaPlusOne | Self::DeltaZigzag)
    }

    /// Maps `value` to the positive number whose γ or δ codeword is written. Returns `None` unless
    /// `value` fits an `i64`, the code covers it and the result fits a `u64`. Then use
    /// [`Self::widen`], which handles any size and reports errors.
    #[inline]
    pub(super) fn to_word<T: Integer>(self, value: T) -> Option<u64> {
        let n = value.to_i64()?;
        match self {
            Self::Gamma | Self::Delta => (n > 0).then_some(n as u64),
            Self::GammaPlusOne | Self::DeltaPlusOne => (n >= 0).then(|| n as u64 + 1),
            Self::GammaZigzag | Self::DeltaZigzag => {
                (n != i64::MIN).then(|| ((n << 1) ^ (n >> 63)) as u64 + 1)
            }
        }
    }

    /// Undoes [`Self::to_word`], given its result minus 1 as `n`. That result must be below 2⁶³.
    /// Returns `None` if the value does not fit `T`.
    #[inline]
    pub(super) fn value_of_word<T: Integer>(self, n: u64) -> Option<T> {
        debug_assert!(n < i64::MAX as u64);
        T::from_i64(match self {
            Self::Gamma | Self::Delta => (n + 1) as i64,
            Self::GammaPlusOne | Self::DeltaPlusOne => n as i64,
            _ if T::TYPE.is_signed => (n >> 1) as i64 ^ -((n & 1) as i64),
            // Zigzag for an unsigned `T`: an odd `n` stands for a negative number. Rotating the low
            // bit to the top makes the `i64` negative, so that `from_i64` refuses it.
            _ => n.rotate_right(1) as i64,
        })
    }

    /// Maps `value`, of any size, to the positive number whose γ or δ codeword is written. Fails if
    /// the code does not cover `value`.
    #[inline]
    pub(super) fn widen<T: Integer>(self, value: T) -> Result<Wide> {
        let (negative, magnitude) = value.to_magnitude();
        let wide = match self {
            Self::GammaZigzag | Self::DeltaZigzag => Wide::new(
                magnitude >> 127 == 1,
                magnitude << 1 | u128::from(!negative),
            ),
            _ if negative => None,
            Self::Gamma | Self::Delta => Wide::new(false, magnitude),
            Self::GammaPlusOne | Self::DeltaPlusOne => {
                Wide::new(magnitude == u128::MAX, magnitude.wrapping_add(1))
            }
        };
        wide.ok_or_else(|| {
            Error::detailed(
                ErrorKind::OutOfRange,
                format_args!("the code {self:?} does not cover {value:?}"),
            )
        })
    }

    /// Undoes [`Self::widen`]. The codeword's number is `low`, plus 2¹²⁸ if `bit_128` is set.
    /// Returns the value in two's complement, or fails if it does not fit `target`.
    #[inline]
    pub(super) fn value_of_wide(
        self,
        bit_128: bool,
        low: u128,
        target: IntegerType,
    ) -> Result<u128> {
        let (negative, magnitude) = match self {
            Self::Gamma | Self::Delta if !bit_128 => (false, low),
            Self::GammaPlusOne | Self::DeltaPlusOne if !bit_128 || low == 0 => {
                (false, low.wrapping_sub(1))
            }
            Self::GammaZigzag | Self::DeltaZigzag => {
                (low & 1 == 0, u128::from(bit_128) << 127 | low >> 1)
            }
            _ => return Err(Error::new(ErrorKind::OutOfRange)),
        };
        // For a negative number n, this is `!n`, which equals its magnitude minus 1.
        let value_bits = magnitude - u128::from(negative);
        if !target.holds(negative, u128::BITS - value_bits.leading_zeros()) {
            return Err(does_not_fit(negative, magnitude, target));
        }
        Ok(if negative { !value_bits } else { value_bits })
    }
}

#[cold]
fn does_not_fit(negative: bool, magnitude: u128, target: IntegerType) -> Error {
    let sign = if negative { "-" } else { "" };
    Error::detailed(
        ErrorKind::OutOfRange,
        format_args!("{sign}{magnitude} is out of range for {target}"),
    )
}
