//! The values that were coded most recently, whatever their field. They help to predict the next.

use super::literals::Literals;

#[derive(Clone, Copy, Default)]
pub struct Recent {
    /// The latest number, in any field. A float counts as the integer that codes it: 21.5 as 215.
    pub neighbour: u64,
    /// The length of the latest front-coded string, less the prefix and the suffix that it shared
    /// with the string before it.
    pub middle: u64,
    /// The prefix code for literal bytes that all slots train together. A slot uses it until its
    /// own code has seen enough bytes.
    pub literals: Literals,
    /// A ring buffer of the latest numbers and strings (*scalars*). A string is held as its `word`:
    /// its id in the store.
    scalars: [u64; 8],
    /// The index of the newest item in `scalars`, modulo 8.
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

    /// A recent number or string `word`: the latest if `back` is 0, the one before if 1, and so on.
    #[inline(always)]
    pub fn scalar(&self, back: usize) -> u64 {
        self.scalars[self.turn.wrapping_sub(back) % 8]
    }
}
