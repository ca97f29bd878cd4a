//! The integer types that the codes accept.

use core::fmt::Debug;

/// Any primitive integer type. This trait is sealed.
pub trait Integer: Copy + Debug + Sealed {}

pub trait Sealed: Sized {
    const NAME: &'static str;
    const SIGNED: bool;

    /// At least a word wide, so that a `Result` of it comes back from a call in registers. Through
    /// memory, the code that reads a `u8` grows too large to be inlined.
    type Padded;

    fn pad(self) -> Self::Padded;
    fn unpad(padded: Self::Padded) -> Self;
    fn to_i64(self) -> Option<i64>;
    fn from_i64(value: i64) -> Option<Self>;
    /// Whether the value is negative, and its magnitude.
    fn to_magnitude(self) -> (bool, u128);
    fn from_magnitude(negative: bool, magnitude: u128) -> Option<Self>;
}

macro_rules! integers {
    ($padded:ty: $($type:ident)*) => {$(
        impl Integer for $type {}

        impl Sealed for $type {
            const NAME: &'static str = stringify!($type);
            const SIGNED: bool = $type::MIN != 0;

            type Padded = $padded;

            #[inline]
            fn pad(self) -> $padded {
                self as $padded
            }

            #[inline]
            fn unpad(padded: $padded) -> Self {
                padded as Self
            }

            #[inline]
            fn to_i64(self) -> Option<i64> {
                i64::try_from(self).ok()
            }

            #[inline]
            fn from_i64(value: i64) -> Option<Self> {
                Self::try_from(value).ok()
            }

            #[inline]
            fn to_magnitude(self) -> (bool, u128) {
                match u128::try_from(self) {
                    Ok(magnitude) => (false, magnitude),
                    Err(_) => (true, (self as i128).unsigned_abs()),
                }
            }

            #[inline]
            fn from_magnitude(negative: bool, magnitude: u128) -> Option<Self> {
                if negative {
                    Self::try_from(0i128.checked_sub_unsigned(magnitude)?).ok()
                } else {
                    Self::try_from(magnitude).ok()
                }
            }
        }
    )*};
}

integers!(u64: u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
integers!(u128: u128 i128);
