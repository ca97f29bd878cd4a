//! What was coded last, in any slot.

use super::literals::Literals;

#[derive(Clone, Copy, Default)]
pub struct Recent {
    /// The latest integer, or float as an integer.
    pub neighbour: u64,
    /// The length of the latest front-coded string's middle.
    pub middle: u64,
    /// The literals of all slots, for those whose own code is not warm yet.
    pub literals: Literals,
    /// A ring of the latest numbers and strings, as words.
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

    /// The latest scalar is 0 back.
    #[inline(always)]
    pub fn scalar(&self, back: usize) -> u64 {
        self.scalars[self.turn.wrapping_sub(back) % 8]
    }
}
