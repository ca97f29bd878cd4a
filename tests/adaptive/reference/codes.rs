//! Prefix codes.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::Context;
use super::input::{Input, Outcome, len};

pub const ESCAPE: usize = 256;

/// The symbols of each length from 1 on, in the order of their codewords.
#[derive(Clone)]
pub struct Codewords(Vec<Vec<usize>>);

pub static FIRST_CODE: LazyLock<Codewords> = LazyLock::new(|| {
    let rows = [
        "",
        "",
        "",
        " aet",
        "cdilnors",
        "-./012fghmpu",
        ",3456789:_bkvwy",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZx",
        "\n\"#'()*+=@^jqz",
    ];
    let mut rows = rows.map(|row| row.bytes().map(usize::from).collect::<Vec<_>>());
    rows[3].insert(0, ESCAPE);
    Codewords(rows.into())
});

impl Codewords {
    pub fn build(count: &[u64; 256]) -> Self {
        let is_incremented = |symbol: usize| count.get(symbol).is_some_and(|&count| count != 0);
        let weight = |symbol: usize| match count.get(symbol) {
            None => 2 + count.iter().filter(|&&count| count == 1).count() as u64,
            Some(0) => {
                (is_incremented(symbol.wrapping_sub(1)) || is_incremented(symbol + 1)).into()
            }
            Some(count) => 4 * count,
        };
        let weights = (0..=ESCAPE).map(|symbol| (symbol, weight(symbol)));
        let weights: Vec<_> = weights.filter(|&(_, weight)| weight != 0).collect();
        let n = weights.len() as u64;
        let w = (len(n) + 3).min(10);
        let unit = (((1 << w) - n) << 32) / weights.iter().map(|(_, weight)| weight).sum::<u64>();
        let mut list = Vec::new();
        for (symbol, weight) in weights {
            let length = w + 1 - len(1 + ((weight * unit) >> 32));
            list.push((Reverse(weight << length), symbol, length));
        }
        let share = |length: u32| 1u64 << (w - length);
        let mut free = (1 << w) - list.iter().map(|item| share(item.2)).sum::<u64>();
        list.sort();
        for _ in 0..2 {
            for (_, _, length) in &mut list {
                if *length > 1 && share(*length) <= free {
                    free -= share(*length);
                    *length -= 1;
                }
            }
        }
        list.sort_by_key(|&(_, symbol, _)| symbol);
        let mut rows = vec![Vec::new(); w as usize];
        for (_, symbol, length) in list {
            rows[length as usize - 1].push(symbol);
        }
        Self(rows)
    }

    pub fn symbol(&self, input: &mut Input) -> Outcome<usize> {
        let (mut read, mut first) = (0, 0);
        for row in &self.0 {
            read = 2 * read + usize::from(input.bit()?);
            if let Some(&symbol) = row.get(read - first) {
                return Ok(symbol);
            }
            first = 2 * (first + row.len());
        }
        Err("no such codeword")
    }

    pub fn length(&self, symbol: usize) -> Option<i64> {
        let row = self.0.iter().position(|row| row.contains(&symbol))?;
        Some(row as i64 + 1)
    }
}

#[derive(Clone)]
pub struct Code {
    pub count: [u64; 256],
    period: u64,
    left: u64,
    pub codewords: Option<Codewords>,
}

impl Code {
    pub fn is_warm(&self) -> bool {
        self.period > 192
    }
}

/// A place among the model's codes, or none.
pub type CodeId = Option<usize>;

impl Context {
    pub fn new_code(&mut self) -> CodeId {
        if self.is_version_1 || self.is_fixed {
            return None;
        }
        let codes = &mut self.tables.codes;
        if codes.len() == 1024 {
            self.input.note("no code left");
            return None;
        }
        codes.push(Code {
            count: [0; 256],
            period: 64,
            left: 64,
            codewords: None,
        });
        Some(codes.len() - 1)
    }

    pub fn count_in(&mut self, code: CodeId, symbol: usize) {
        if let (Some(code), false) = (code, self.is_fixed) {
            self.tables.codes[code].count[symbol] += 1;
        }
    }

    /// Returns whether it halved the counts.
    pub fn advance(&mut self, code: CodeId, n: u64) -> bool {
        let (Some(code), false) = (code, self.is_fixed) else {
            return false;
        };
        let code = &mut self.tables.codes[code];
        code.left = code.left.saturating_sub(n);
        if code.left > 0 {
            return false;
        }
        code.codewords = Some(Codewords::build(&code.count));
        let halves = code.period == 4096;
        if halves {
            code.count = code.count.map(|count| count / 2);
        }
        code.period = (3 * code.period).min(4096);
        code.left = code.period;
        halves
    }
}
