//! A hook through which `explain` watches the encoder. The ordinary encoder's probe is `()`, which
//! compiles to nothing.

use serde::Serialize;

use crate::error::Step;

/// An observer that the encoder tells of each value that it writes. Every `offset`, `start` and
/// `end` parameter is a number of bits from the start of the message.
pub trait Probe {
    /// A field, element, key or value inside the current value starts, and becomes the current
    /// value.
    #[inline]
    fn enter(&mut self, _step: Step<'static>, _offset: u64) {}

    /// The current value ends, and its container becomes current again.
    #[inline]
    fn leave(&mut self, _offset: u64) {}

    /// The current value is a tuple or array of `tuple_len` elements, or a sequence if that is
    /// `None`.
    #[inline]
    fn list(&mut self, _tuple_len: Option<usize>, _offset: u64) {}

    /// The current value is a newtype struct, or a newtype variant, of a type with this name.
    #[inline]
    fn newtype(&mut self, _name: &'static str) {}

    /// The current value is one byte of an integer that the `fixed` adapter writes.
    #[inline]
    fn part_of_fixed(&mut self) {}

    /// The current value is a `u8` that is written as a plain byte, not as a codeword.
    #[inline]
    fn byte(&mut self, _byte: u8) {}

    /// The current value is an integer of a `width`-bit type. Its codeword takes bits `start..end`.
    #[inline]
    fn integer(&mut self, _value: i128, _width: u32, _start: u64, _end: u64) {}

    /// The current value is a float, written as its bits.
    #[inline]
    fn float<T: Serialize>(&mut self, _value: T) {}
}

impl Probe for () {}
