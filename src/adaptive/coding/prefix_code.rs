//! Canonical prefix codes for 256 symbols and an escape, rebuilt periodically from symbol counts.
//!
//! The codeword lengths are close to Huffman's, and quicker to find. As in Shannon coding, each
//! symbol's probability is rounded down to a power of two. The code space that is left over then
//! goes to the symbols that lost most by the rounding. A decoder finds a symbol with one table
//! lookup. See "Prefix codes" in docs/adaptive.md.

use alloc::{boxed::Box, vec::Vec};

use super::lane::Lane;
use crate::Error;

/// The symbol that is written for any symbol that has no codeword of its own.
pub const ESCAPE: usize = 256;

/// The length of the longest codeword, in bits.
const WIDEST: u32 = 10;
/// A prefix code is first built once it has counted this many symbols. The period between rebuilds
/// then triples each time, up to `LAST_PERIOD` symbols.
const FIRST_PERIOD: u16 = 64;
const LAST_PERIOD: u16 = 4096;
const MOST_CODES: usize = 1024;

/// An index into [`Codes`]. The default is out of range, and means that there is no code.
#[derive(Clone, Copy)]
pub struct CodeId(u16);

impl Default for CodeId {
    fn default() -> Self {
        Self(u16::MAX)
    }
}

/// All the prefix codes of a model.
#[derive(Clone)]
pub struct Codes {
    /// The codes are boxed because each is about 3 KB, which would make the vector's unused
    /// capacity costly.
    #[allow(clippy::vec_box)]
    all: Vec<Box<PrefixCode>>,
    most: usize,
}

impl Codes {
    pub const NEW: Self = Self::at_most(MOST_CODES);

    pub const fn at_most(most: usize) -> Self {
        Self {
            all: Vec::new(),
            most,
        }
    }

    #[inline(always)]
    pub fn get(&self, id: CodeId) -> Option<&PrefixCode> {
        self.all.get(usize::from(id.0)).map(|code| &**code)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, id: CodeId) -> Option<&mut PrefixCode> {
        self.all.get_mut(usize::from(id.0)).map(|code| &mut **code)
    }

    /// Adds an empty prefix code, to be built once it has counted some symbols. If there are
    /// already `most` codes, adds nothing and returns the default id, which means "no code".
    #[cold]
    pub fn add(&mut self) -> CodeId {
        if self.all.len() == self.most {
            return CodeId::default();
        }
        self.all.push(Box::new(PrefixCode::UNBUILT));
        CodeId(self.all.len() as u16 - 1)
    }

    /// Called when the model becomes a dictionary. Rebuilds each code that has been built, so that
    /// it reflects the symbols counted since its last build.
    pub fn end_training(&mut self) {
        for code in self.all.iter_mut().filter(|code| code.is_built()) {
            code.build(&{ code.counts }, true);
        }
    }
}

/// A symbol or a codeword in the high 12 bits, and the codeword's length in the low 4.
#[derive(Clone, Copy)]
struct Pair(u16);

impl Pair {
    /// The table entry for bits that are not the start of any codeword.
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
pub struct PrefixCode {
    /// How many more symbols are to be coded before the next rebuild.
    left: u16,
    /// The number of symbols from the last rebuild to the next.
    period: u16,
    is_built: bool,
    /// The decoding table: indexed by the next [`WIDEST`] bits, it gives the symbol that they start
    /// with.
    by_prefix: [Pair; 1 << WIDEST],
    counts: [u16; 256],
    /// The encoding table, by symbol. A length of zero means that the symbol has no codeword.
    codewords: [Pair; ESCAPE + 1],
}

impl PrefixCode {
    const UNBUILT: Self = Self {
        left: FIRST_PERIOD,
        period: FIRST_PERIOD,
        is_built: false,
        by_prefix: [Pair(0); 1 << WIDEST],
        counts: [0; 256],
        codewords: [Pair(0); ESCAPE + 1],
    };

    /// Builds a code from symbols that are grouped by codeword length. The escape and the symbols
    /// of the first group get 4 bits, those of the second group 5 bits, and so on.
    pub const fn of_groups(groups: &[&[u8]]) -> Self {
        let mut code = Self::UNBUILT;
        code.is_built = true;
        code.by_prefix = [Pair::INVALID; 1 << WIDEST];
        let (mut start, mut group) = (code.assign(0, ESCAPE, 4, true), 0);
        while group < groups.len() {
            let mut at = 0;
            while at < groups[group].len() {
                start = code.assign(start, groups[group][at] as usize, 4 + group as u32, true);
                at += 1;
            }
            group += 1;
        }
        code
    }

    /// Gives `symbol` the `len`-bit codeword whose entries in the decoding table begin at index
    /// `start`, and returns the index after those entries. It fills them only if `is_read`.
    #[inline]
    const fn assign(&mut self, start: usize, symbol: usize, len: u32, is_read: bool) -> usize {
        self.codewords[symbol] = Pair::new(start >> (WIDEST - len), len);
        let (_, free) = self.by_prefix.split_at_mut(start);
        let (prefixes, _) = free.split_at_mut(1 << (WIDEST - len));
        let mut at = 0;
        while is_read && at < prefixes.len() {
            prefixes[at] = Pair::new(symbol, len);
            at += 1;
        }
        start + prefixes.len()
    }

    #[inline]
    pub fn is_built(&self) -> bool {
        self.is_built
    }

    /// Whether the code has been built at least twice, and so has seen enough symbols to be
    /// trusted.
    #[inline]
    pub fn is_warm(&self) -> bool {
        self.period > 3 * FIRST_PERIOD
    }

    /// The codeword of a symbol or of [`ESCAPE`], and its length. The length is zero if there is no
    /// codeword.
    #[inline(always)]
    pub fn codeword(&self, symbol: usize) -> (u64, u32) {
        let (codeword, len) = self.codewords[symbol].split();
        (codeword as u64, len)
    }

    /// Decodes the codeword in the highest bits of `bits`, and returns its symbol and length. A
    /// symbol above [`ESCAPE`] means that the bits are invalid.
    #[inline(always)]
    pub fn symbol_at(&self, bits: u64) -> (usize, u32) {
        debug_assert!(self.is_built());
        self.by_prefix[(bits >> (64 - WIDEST)) as usize].split()
    }

    /// Codes a symbol, or [`ESCAPE`] in place of a symbol that has no codeword.
    pub fn code<L: Lane>(&self, lane: &mut L, symbol: u8) -> usize {
        let mut symbol = match self.codeword(symbol.into()).1 {
            _ if L::READS => self.symbol_at(lane.peek()).0,
            0 => ESCAPE,
            _ => symbol.into(),
        };
        if symbol > ESCAPE {
            lane.fail(Error::malformed("a prefix code has no such codeword"));
            symbol = ESCAPE;
        }
        let (codeword, len) = self.codeword(symbol);
        lane.bits(codeword, len);
        symbol
    }

    /// Counts an occurrence of `symbol`. This never triggers a rebuild: [`Self::advance`] does
    /// that.
    #[inline(always)]
    pub fn count(&mut self, symbol: u8) {
        self.counts[usize::from(symbol)] += 1;
    }

    /// Notes that `count` more symbols have been coded, and rebuilds the code if it is time to.
    #[inline]
    pub fn advance(&mut self, count: u16, is_read: bool) {
        self.left = self.left.saturating_sub(count);
        if self.left == 0 {
            self.end_period(is_read);
        }
    }

    #[cold]
    fn end_period(&mut self, is_read: bool) {
        self.build(&{ self.counts }, is_read);
        if self.period == LAST_PERIOD {
            self.counts = self.counts.map(|count| count / 2);
        }
        self.period = (3 * self.period).min(LAST_PERIOD);
        self.left = self.period;
    }

    /// Builds the code from `counts`. An encoder passes `false` for `is_read`, to skip the decoding
    /// table.
    pub fn build(&mut self, counts: &[u16; 256], is_read: bool) {
        let mut symbols = weigh(counts);
        debug_assert!(symbols.len() > 1, "a symbol alone would take no bits");
        choose_lengths(&mut symbols);
        self.is_built = true;
        self.codewords = [Pair(0); ESCAPE + 1];

        // Assign canonical codewords: in order of length, and within a length in order of symbol.
        let mut starts = [0; 16];
        for weighed in &symbols {
            starts[weighed.len as usize + 1] += 1 << (WIDEST - weighed.len);
        }
        (1..starts.len()).for_each(|len| starts[len] += starts[len - 1]);
        for &Weighed { symbol, len, .. } in &symbols {
            starts[len as usize] = self.assign(starts[len as usize], symbol, len, is_read);
        }
        self.by_prefix[starts[15]..].fill(Pair::INVALID);
    }
}

struct Weighed {
    symbol: usize,
    weight: u32,
    len: u32,
}

/// Lists the symbols that get a codeword, with their weights. They are the escape, each symbol that
/// has occurred, and its neighbours (the symbol ± 1).
fn weigh(counts: &[u16; 256]) -> Vec<Weighed> {
    let (mut symbols, mut singles, len) = (Vec::with_capacity(64), 0, 0);
    let is_unused = |counts: &&[u16]| counts == &[0; 8];
    let first = 8 * counts.chunks(8).take_while(is_unused).count();
    let end = 256 - 8 * counts.rchunks(8).take_while(is_unused).count();
    for symbol in first.saturating_sub(1)..(end + 1).min(256) {
        singles += u32::from(counts[symbol] == 1);
        let weight = match counts[symbol] {
            0 => (counts[symbol.saturating_sub(1)] | counts[(symbol + 1).min(255)] > 0).into(),
            count => 4 * u32::from(count),
        };
        if weight > 0 {
            symbols.push(Weighed {
                symbol,
                weight,
                len,
            });
        }
    }
    // The Good-Turing estimate: the number of symbols seen just once predicts how often an unseen
    // symbol will come.
    let (symbol, weight) = (ESCAPE, 2 + singles);
    symbols.push(Weighed {
        symbol,
        weight,
        len,
    });
    symbols
}

/// Sets each symbol's codeword length, by rounding its probability down to a power of two. Any code
/// space left over is used to shorten the codewords of the symbols that were rounded down most.
fn choose_lengths(symbols: &mut [Weighed]) {
    let width = (symbols.len().ilog2() + 4).min(WIDEST);
    let total: u32 = symbols.iter().map(|weighed| weighed.weight).sum();
    let mut free = 1 << width;
    let unit = ((free - symbols.len() as u64) << 32) / u64::from(total);
    let mut order = Vec::with_capacity(symbols.len());
    for (at, weighed) in (0..).zip(symbols.iter_mut()) {
        weighed.len = width - (1 + ((u64::from(weighed.weight) * unit) >> 32)).ilog2();
        free -= 1 << (width - weighed.len);
        // The key sorts first the symbols whose probability was rounded down most. Its low 16 bits
        // are the symbol's index, which breaks ties.
        order.push(!u64::from(weighed.weight << weighed.len) << 16 | at);
    }
    order.sort_unstable();
    for &key in order.iter().chain(&order) {
        let weighed = &mut symbols[usize::from(key as u16)];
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
        let mut code = Box::new(PrefixCode::UNBUILT);
        code.build(&core::array::from_fn(counts), true);
        code
    }

    #[test]
    fn every_codeword_reads_as_its_symbol() {
        let distributions: [fn(usize) -> u16; 3] = [
            |_| 1,
            |symbol| u16::from(symbol == 9) << 15,
            |symbol| 60_000 >> (symbol % 16),
        ];
        for counts in distributions {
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
