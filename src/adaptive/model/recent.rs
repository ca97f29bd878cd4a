//! The latest values of any slot, from which the next value may be predicted.

use super::literals::Literals;

#[derive(Clone, Copy, Default)]
pub struct Recent {
    /// The latest number. A float counts as its scaled integer.
    pub neighbour: u64,
    /// The length of the middle of the latest front-coded string.
    pub middle: u64,
    /// The common code for literals, which a slot uses until its own code is warm.
    pub literals: Literals,
    /// A ring buffer of the latest *scalars*: numbers, and the words of strings. `turn` indexes the
    /// newest.
    scalars: [u64; 8],
    turn: usize,
}

impl Recent {
    #[inline(always)]
    pub fn push(&mut self, word: u64) {
        self.turn = self.turn.wrapping_add(1);
        self.scalars[self.turn % 8] = word;
    }

    #[inline(always)]
    pub fn push_number(&mut self, value: u64) {
        self.neighbour = value;
        self.push(value);
    }

    /// The scalar that was pushed `back` scalars before the latest.
    #[inline(always)]
    pub fn scalar(&self, back: usize) -> u64 {
        self.scalars[self.turn.wrapping_sub(back) % 8]
    }
}
