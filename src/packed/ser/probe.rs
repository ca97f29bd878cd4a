//! A hook through which `explain` watches the encoder. The ordinary encoder's probe is `()`, which
//! compiles to nothing.

use serde::Serialize;

use crate::error::Step;

/// Is told of each value that the encoder writes. Every offset, start and end is the count of bits
/// written so far.
pub trait Probe {
    /// A part of the current value starts, and becomes the current value.
    #[inline]
    fn enter(&mut self, _step: Step<'static>, _offset: u64) {}

    /// The current value ends, and its container becomes current again.
    #[inline]
    fn leave(&mut self, _offset: u64) {}

    /// The current value is a sequence, or a tuple or array of this length.
    #[inline]
    fn list(&mut self, _tuple_len: Option<usize>, _offset: u64) {}

    /// The current value is a newtype struct, or a newtype variant, of a type with this name.
    #[inline]
    fn newtype(&mut self, _name: &'static str) {}

    /// The current value is a part of an integer under `fixed`.
    #[inline]
    fn part_of_fixed(&mut self) {}

    /// The current value is one whole byte.
    #[inline]
    fn byte(&mut self, _byte: u8) {}

    /// The current value is a codeword, for an integer whose type is `width` bits wide.
    #[inline]
    fn integer(&mut self, _value: i128, _width: u32, _start: u64, _end: u64) {}

    /// The current value is a float, written as its bits.
    #[inline]
    fn float<T: Serialize>(&mut self, _value: T) {}
}

impl Probe for () {}
