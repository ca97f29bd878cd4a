//! Rates, choices and habits.

use super::input::{Input, Outcome};

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Rate(pub u32);

impl Rate {
    pub fn ask(self, input: &mut Input) -> Outcome<bool> {
        match self.0 {
            ..384 => input.silent_prediction(),
            _ => input.bit(),
        }
    }

    pub fn learn(&mut self, hit: bool) {
        self.0 = self.0 - self.0.div_ceil(16) + if hit { 0 } else { 256 };
    }

    pub fn flag(&mut self, input: &mut Input) -> Outcome<bool> {
        let hit = self.ask(input)?;
        self.learn(hit);
        Ok(hit)
    }
}

#[derive(Clone)]
pub struct Choice {
    pub rate: Rate,
    order: [usize; 16],
    weight: [u32; 16],
}

impl Default for Choice {
    fn default() -> Self {
        Self {
            rate: Rate(0),
            order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
            weight: [0; 16],
        }
    }
}

impl Choice {
    /// Returns the symbol's position in the first order.
    pub fn among(&mut self, symbols: usize, input: &mut Input) -> Outcome<usize> {
        let was_zero = self.rate.0 == 0;
        if self.rate.flag(input)? {
            if !was_zero && self.weight[0] < 16 {
                self.weight[0] += 1;
            }
            return Ok(self.order[0]);
        }
        let mut i = 1;
        while i < symbols - 1 && !input.bit()? {
            i += 1;
        }
        let symbol = self.order[i];
        if self.weight[0] == 16 {
            input.note("weights halved");
            self.weight = self.weight.map(|weight| weight / 2);
        }
        self.weight[i] += 1;
        while i > 0 && self.weight[i] > self.weight[i - 1] {
            self.order.swap(i, i - 1);
            self.weight.swap(i, i - 1);
            i -= 1;
        }
        Ok(symbol)
    }
}

#[derive(Clone, Default)]
pub struct Habit {
    rate: Rate,
    usual: bool,
}

impl Habit {
    pub fn read(&mut self, input: &mut Input) -> Outcome<bool> {
        let answer = self.usual == self.rate.flag(input)?;
        if self.rate.0 > 2304 {
            input.note("habit turned");
            (self.usual, self.rate.0) = (!self.usual, 4096 - self.rate.0);
        }
        Ok(answer)
    }
}
