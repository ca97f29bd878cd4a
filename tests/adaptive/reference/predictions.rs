//! Rates, ranked symbols and flags.

use super::input::{Input, Outcome};

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Rate(pub u32);

impl Rate {
    pub fn ask(self, input: &mut Input) -> Outcome<bool> {
        match self.0 {
            ..384 => input.run_length_coded(),
            _ => input.bit(),
        }
    }

    pub fn learn(&mut self, hit: bool) {
        self.0 = self.0 - self.0.div_ceil(16) + if hit { 0 } else { 256 };
    }

    pub fn predict(&mut self, input: &mut Input) -> Outcome<bool> {
        let hit = self.ask(input)?;
        self.learn(hit);
        Ok(hit)
    }
}

#[derive(Clone)]
pub struct Ranked {
    pub rate: Rate,
    order: [usize; 16],
    count: [u32; 16],
}

impl Default for Ranked {
    fn default() -> Self {
        Self {
            rate: Rate(0),
            order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
            count: [0; 16],
        }
    }
}

impl Ranked {
    /// Returns the symbol's position in the first order.
    pub fn among(&mut self, symbols: usize, input: &mut Input) -> Outcome<usize> {
        let was_zero = self.rate.0 == 0;
        if self.rate.predict(input)? {
            if !was_zero && self.count[0] < 16 {
                self.count[0] += 1;
            }
            return Ok(self.order[0]);
        }
        let mut i = 1;
        while i < symbols - 1 && !input.bit()? {
            i += 1;
        }
        let symbol = self.order[i];
        if self.count[0] == 16 {
            input.note("counts halved");
            self.count = self.count.map(|count| count / 2);
        }
        self.count[i] += 1;
        while i > 0 && self.count[i] > self.count[i - 1] {
            self.order.swap(i, i - 1);
            self.count.swap(i, i - 1);
            i -= 1;
        }
        Ok(symbol)
    }
}

#[derive(Clone, Default)]
pub struct Flag {
    rate: Rate,
    probable: bool,
}

impl Flag {
    pub fn read(&mut self, input: &mut Input) -> Outcome<bool> {
        let answer = self.probable == self.rate.predict(input)?;
        if self.rate.0 > 2304 {
            input.note("flag turned");
            (self.probable, self.rate.0) = (!self.probable, 4096 - self.rate.0);
        }
        Ok(answer)
    }
}
