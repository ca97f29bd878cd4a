//! A prefix code for up to 256 symbols, rebuilt now and then from how often each has come.

use alloc::{boxed::Box, vec::Vec};
use core::cmp::Reverse;

use crate::adaptive::lane::Lane;
use crate::{Error, Result};

/// Stands for any symbol that has no codeword of its own.
pub(super) const ESCAPE: usize = 256;

const WIDEST: u32 = 10;
const FIRST_PERIOD: u16 = 64;
const LAST_PERIOD: u16 = 4096;

/// A symbol or a codeword, above four bits that hold the codeword's length.
#[derive(Clone, Copy, Default)]
struct Pair(u16);

impl Pair {
    /// For bits that start no codeword.
    const INVALID: Self = Self(u16::MAX);

    const fn new(value: usize, len: u32) -> Self {
        debug_assert!(value < 1 << 12 && len < 16);
        Self((value as u16) << 4 | len as u16)
    }

    #[inline]
    fn split(self) -> (usize, u32) {
        ((self.0 >> 4).into(), (self.0 & 15).into())
    }
}

#[derive(Clone)]
pub(super) struct PrefixCode {
    /// How many more symbols are counted before it is rebuilt, and how many that was at first.
    left: u16,
    period: u16,
    /// No codeword is longer. It is zero until the code is first built.
    width: u32,
    /// The symbol whose codeword starts each string of `width` bits.
    by_prefix: [Pair; 1 << WIDEST],
    counts: [u16; 256],
    /// A length of zero marks a symbol that has none.
    codewords: [Pair; ESCAPE + 1],
}

impl PrefixCode {
    const UNBUILT: Self = Self {
        left: FIRST_PERIOD,
        period: FIRST_PERIOD,
        width: 0,
        by_prefix: [Pair(0); 1 << WIDEST],
        counts: [0; 256],
        codewords: [Pair(0); ESCAPE + 1],
    };

    pub(super) fn boxed() -> Box<Self> {
        Box::new(Self::UNBUILT)
    }

    /// A code whose first codeword is the escape's, of four bits. Then come the symbols of each
    /// group in order, those of the first with four bits and those of each next with one more.
    pub(super) const fn of_groups(groups: &[&[u8]]) -> Self {
        let mut code = Self::UNBUILT;
        code.width = 3 + groups.len() as u32;
        code.by_prefix = [Pair::INVALID; 1 << WIDEST];
        let (mut start, mut group) = (code.assign(0, ESCAPE, 4), 0);
        while group < groups.len() {
            let mut at = 0;
            while at < groups[group].len() {
                start = code.assign(start, groups[group][at] as usize, 4 + group as u32);
                at += 1;
            }
            group += 1;
        }
        code
    }

    /// Gives `symbol` the prefixes from `start` on, and returns the next that is free.
    #[inline]
    const fn assign(&mut self, start: usize, symbol: usize, len: u32) -> usize {
        self.codewords[symbol] = Pair::new(start >> (self.width - len), len);
        let (_, free) = self.by_prefix.split_at_mut(start);
        let (prefixes, _) = free.split_at_mut(1 << (self.width - len));
        let mut at = 0;
        while at < prefixes.len() {
            prefixes[at] = Pair::new(symbol, len);
            at += 1;
        }
        start + at
    }

    #[inline]
    pub(super) fn is_built(&self) -> bool {
        self.width != 0
    }

    /// Whether it has been through two periods.
    #[inline]
    pub(super) fn is_seasoned(&self) -> bool {
        self.period > 3 * FIRST_PERIOD
    }

    /// The codeword of a symbol or of [`ESCAPE`], and its length: zero if it has none.
    #[inline]
    pub(super) fn codeword(&self, symbol: usize) -> (u64, u32) {
        let (codeword, len) = self.codewords[symbol].split();
        (codeword as u64, len)
    }

    /// The symbol at the top of `bits` and its codeword's length. Above [`ESCAPE`] there is none.
    #[inline]
    pub(super) fn symbol_at(&self, bits: u64) -> (usize, u32) {
        debug_assert!(self.is_built());
        self.by_prefix[(bits >> (64 - self.width)) as usize % (1 << WIDEST)].split()
    }

    /// Codes a symbol, or [`ESCAPE`] in place of one that has no codeword.
    pub(super) fn code<L: Lane>(&self, lane: &mut L, symbol: u8) -> Result<usize> {
        let (symbol, len) = if L::READS {
            lane.top_up();
            self.symbol_at(lane.peek().0)
        } else {
            match self.codeword(symbol.into()) {
                (_, 0) => (ESCAPE, self.codeword(ESCAPE).1),
                (_, len) => (symbol.into(), len),
            }
        };
        if symbol > ESCAPE {
            return Err(Error::malformed("a prefix code has no such codeword"));
        }
        lane.bits(self.codeword(symbol).0, len)?;
        Ok(symbol)
    }

    /// Counts a symbol, and leaves the period to [`Self::pass`].
    #[inline]
    pub(super) fn count(&mut self, symbol: u8) {
        self.counts[usize::from(symbol)] += 1;
    }

    /// Rebuilds the code if `count` more symbols end its period.
    #[inline]
    pub(super) fn pass(&mut self, count: u16) {
        self.left = self.left.saturating_sub(count);
        if self.left == 0 {
            self.end_period();
        }
    }

    #[cold]
    fn end_period(&mut self) {
        self.build(&{ self.counts });
        if self.period == LAST_PERIOD {
            self.counts = self.counts.map(|count| count / 2);
        }
        self.period = (3 * self.period).min(LAST_PERIOD);
        self.left = self.period;
    }

    /// Takes in all that it has counted, for the last time.
    pub(super) fn settle(&mut self) {
        if self.is_built() {
            self.build(&{ self.counts });
        }
    }

    pub(super) fn build(&mut self, counts: &[u16; 256]) {
        let mut symbols = weigh(counts);
        debug_assert!(symbols.len() > 1, "a symbol alone would take no bits");
        let width = (symbols.len().ilog2() + 4).min(WIDEST);
        choose_lengths(&mut symbols, width);
        self.width = width;
        self.codewords = [Pair::default(); ESCAPE + 1];
        self.by_prefix[..1 << width].fill(Pair::INVALID);

        // Short codewords come first, and those of one length in the order of their symbols.
        let mut starts = [0; 16];
        for weighed in &symbols {
            starts[weighed.len as usize + 1] += 1 << (width - weighed.len);
        }
        (1..starts.len()).for_each(|len| starts[len] += starts[len - 1]);
        for &Weighed { symbol, len, .. } in &symbols {
            starts[len as usize] = self.assign(starts[len as usize], symbol, len);
        }
    }
}

struct Weighed {
    symbol: usize,
    weight: u64,
    len: u32,
}

/// The symbols that get a codeword, in order.
fn weigh(counts: &[u16; 256]) -> Vec<Weighed> {
    let mut symbols = Vec::with_capacity(64);
    let mut add = |symbol, weight| {
        symbols.push(Weighed {
            symbol,
            weight,
            len: 0,
        })
    };
    let mut singles = 0;
    let first = counts
        .chunks(8)
        .take_while(|counts| counts == &[0; 8])
        .count()
        * 8;
    let last = counts
        .rchunks(8)
        .take_while(|counts| counts == &[0; 8])
        .count()
        * 8;
    for (symbol, &count) in counts
        .iter()
        .enumerate()
        .take(257 - last)
        .skip(first.saturating_sub(1))
    {
        if count > 0 {
            add(symbol, 4 * u64::from(count));
            singles += u64::from(count == 1);
        } else if counts[symbol.saturating_sub(1)] | counts[(symbol + 1).min(255)] > 0 {
            add(symbol, 1);
        }
    }
    // Symbols that came once show how likely one is that never came.
    add(ESCAPE, 2 + singles);
    symbols
}

/// Rounds each share down to a power of two, and hands out what is left to those that lost most.
fn choose_lengths(symbols: &mut [Weighed], width: u32) {
    let total: u64 = symbols.iter().map(|weighed| weighed.weight).sum();
    let mut free = 1 << width;
    let unit = ((free - symbols.len() as u64) << 32) / total;
    for weighed in symbols.iter_mut() {
        weighed.len = width - (1 + ((weighed.weight * unit) >> 32)).ilog2();
        free -= 1 << (width - weighed.len);
    }
    let mut order: Vec<_> = (symbols.iter().enumerate())
        .map(|(at, weighed)| Reverse(weighed.weight << weighed.len << 9 | (511 - at as u64)))
        .collect();
    order.sort_unstable();
    for &Reverse(key) in order.iter().chain(&order) {
        let weighed = &mut symbols[511 - (key & 511) as usize];
        let span = 1 << (width - weighed.len);
        if weighed.len > 1 && span <= free {
            (weighed.len, free) = (weighed.len - 1, free - span);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn built(counts: impl Fn(usize) -> u16) -> Box<PrefixCode> {
        let mut code = PrefixCode::boxed();
        code.build(&core::array::from_fn(counts));
        code
    }

    #[test]
    fn every_codeword_reads_as_its_symbol() {
        let shapes: [fn(usize) -> u16; 3] = [
            |_| 1,
            |symbol| u16::from(symbol == 9) << 15,
            |symbol| 60_000 >> (symbol % 16),
        ];
        for counts in shapes {
            let code = built(counts);
            for symbol in (0..=ESCAPE).filter(|&symbol| symbol == ESCAPE || counts(symbol) > 0) {
                let (codeword, len) = code.codeword(symbol);
                assert_eq!(code.symbol_at(codeword << (64 - len)), (symbol, len));
            }
        }
    }

    #[test]
    fn a_symbol_twice_as_common_is_a_bit_shorter() {
        let code = built(|symbol| {
            [4000, 2000, 1000, 500, 400]
                .get(symbol)
                .map_or(0, |&count| count)
        });
        assert_eq!(
            [0, 1, 2, 3].map(|symbol| code.codeword(symbol).1),
            [1, 2, 3, 4]
        );
    }
}
