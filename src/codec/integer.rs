//! The integer types that the codes accept.

use core::fmt::{self, Debug, Display};

/// Any primitive integer type. This trait is sealed.
pub trait Integer: Copy + Debug + Sealed {}

pub trait Sealed: Sized {
    const TYPE: IntegerType;

    /// The register-wide type that stands in for `Self` as the result of a function that is not
    /// inlined. A `Result` of it is returned in registers. A `Result<u8>` would be returned through
    /// memory, which would make the code that reads a `u8` too large to be inlined.
    type Padded: Integer;

    fn pad(self) -> Self::Padded;
    fn unpad(padded: Self::Padded) -> Self;
    /// Keeps the low bits of a number in two's complement.
    fn truncate(number: u128) -> Self;
    fn to_i64(self) -> Option<i64>;
    fn from_i64(value: i64) -> Option<Self>;
    /// Whether the value is negative, and its magnitude.
    fn to_magnitude(self) -> (bool, u128);
}

/// Describes an integer type at run time, so that one copy of `read_carefully` serves every type.
#[derive(Clone, Copy, Debug)]
pub struct IntegerType {
    /// The type's width in bits, not counting a sign bit: 8 for `u8`, 7 for `i8`.
    value_bits: u8,
    pub(super) is_signed: bool,
    is_pointer_sized: bool,
}

impl IntegerType {
    /// Whether the type can hold a number with this sign and this many significant bits. For a
    /// negative number, count the bits of its complement.
    #[inline]
    pub(super) fn holds(self, is_negative: bool, significant_bits: u32) -> bool {
        (self.is_signed || !is_negative) && significant_bits <= self.value_bits.into()
    }
}

impl Display for IntegerType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = if self.is_signed { 'i' } else { 'u' };
        match self.is_pointer_sized {
            true => write!(f, "{letter}size"),
            false => write!(f, "{letter}{}", self.value_bits + u8::from(self.is_signed)),
        }
    }
}

macro_rules! integers {
    ($padded:ty: $($type:ident)*) => {$(
        impl Integer for $type {}

        impl Sealed for $type {
            const TYPE: IntegerType = IntegerType {
                value_bits: $type::MAX.count_ones() as u8,
                is_signed: $type::MIN != 0,
                is_pointer_sized: matches!(stringify!($type).as_bytes(), b"usize" | b"isize"),
            };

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
            fn truncate(number: u128) -> Self {
                number as Self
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
        }
    )*};
}

#[cfg(target_pointer_width = "64")]
integers!(u64: u8 u16 u32 usize i8 i16 i32 isize);
#[cfg(not(target_pointer_width = "64"))]
integers!(u32: u8 u16 u32 usize i8 i16 i32 isize);
integers!(u64: u64 i64);
integers!(u128: u128 i128);
