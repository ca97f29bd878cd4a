//! Predictions, and choices among a few symbols.

use crate::Result;
use crate::adaptive::lane::Lane;

/// How often a prediction has failed lately, out of [`Self::ALWAYS`].
#[derive(Clone, Copy, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(super) struct MissRate(u16);

impl MissRate {
    pub(super) const ALWAYS: Self = Self(4096);
    /// Each outcome moves the rate a sixteenth of the way.
    const PACE: u32 = 4;
    /// A silent miss costs about a dozen bits, so silence pays while misses are rarer than this.
    const RARE: Self = Self(384);
    /// Above this, asking whether the prediction held costs more than it saves.
    const FUTILE: Self = Self(3072);

    #[inline]
    pub(super) fn is_worth_asking(self) -> bool {
        self < Self::FUTILE
    }

    #[inline]
    pub(super) fn is_settled(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn is_silent(self) -> bool {
        self < Self::RARE
    }

    /// Codes whether the prediction held, without learning from it.
    #[inline(always)]
    pub(super) fn ask(self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        if self.is_silent() {
            lane.silent(hit)
        } else {
            lane.bit(hit)
        }
    }

    #[inline]
    pub(super) fn learn(&mut self, hit: bool) {
        let kept = self.0 - ((self.0 + (1 << Self::PACE) - 1) >> Self::PACE);
        self.0 = kept + if hit { 0 } else { Self::ALWAYS.0 >> Self::PACE };
    }

    /// The shortcut of regular data: codes a hit that has nothing to teach, and otherwise nothing.
    #[inline]
    pub(super) fn is_settled_hit(self, lane: &mut impl Lane, hit: bool) -> bool {
        self.is_settled() && lane.try_silent_hit(hit)
    }

    #[inline]
    pub(super) fn code(&mut self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        if self.is_settled_hit(lane, hit) {
            return Ok(true);
        }
        self.code_unsettled(lane, hit)
    }

    #[cold]
    #[inline(never)]
    fn code_unsettled(&mut self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        self.code_inline(lane, hit)
    }

    /// As [`Self::code`], for a prediction that is seldom settled.
    #[inline(always)]
    pub(super) fn code_inline(&mut self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        let hit = self.ask(lane, hit)?;
        self.learn(hit);
        Ok(hit)
    }
}

/// A yes or no that is usually the same. It is cheaper to code than a [`Choice`] of two.
#[derive(Clone, Copy, Default)]
pub(super) struct Habit {
    usual: bool,
    miss_rate: MissRate,
}

impl Habit {
    /// Above this, the other answer becomes the usual one.
    const TURNING: u16 = 2304;

    #[inline]
    pub(super) fn usual(self) -> bool {
        self.usual
    }

    #[inline(always)]
    pub(super) fn code(&mut self, lane: &mut impl Lane, answer: bool) -> Result<bool> {
        if self.miss_rate.is_settled_hit(lane, answer == self.usual) {
            return Ok(self.usual);
        }
        let answer = self.miss_rate.code_inline(lane, answer == self.usual)? == self.usual;
        if self.miss_rate.0 > Self::TURNING {
            (self.usual, self.miss_rate.0) = (!self.usual, MissRate::ALWAYS.0 - self.miss_rate.0);
        }
        Ok(answer)
    }
}

pub(super) trait Symbols<const N: usize>: Copy + PartialEq {
    /// In the order of their first ranks.
    const ALL: [Self; N];
}

impl Symbols<2> for bool {
    const ALL: [Self; 2] = [false, true];
}

/// One of `N` symbols, coded by its rank among the recent ones.
#[derive(Clone, Copy)]
pub(super) struct Choice<T, const N: usize> {
    miss_rate: MissRate,
    by_rank: [T; N],
    weights: [u8; N],
}

impl<T: Symbols<N>, const N: usize> Default for Choice<T, N> {
    fn default() -> Self {
        Self {
            miss_rate: MissRate::default(),
            by_rank: T::ALL,
            weights: [0; N],
        }
    }
}

impl<T: Symbols<N>, const N: usize> Choice<T, N> {
    const FULL_WEIGHT: u8 = 16;

    /// Whether `first` ranks above `second`.
    pub(super) fn prefers(&self, first: T, second: T) -> bool {
        let rank = |symbol| self.by_rank.iter().position(|&ranked| ranked == symbol);
        rank(first) < rank(second)
    }

    pub(super) fn unsettle(&mut self) {
        self.miss_rate.learn(false);
    }

    /// The shortcut of regular data: the expected symbol, if it comes and has nothing to teach.
    #[inline(always)]
    pub(super) fn settled(&self, lane: &mut impl Lane, symbol: T) -> Option<T> {
        let expected = self.by_rank[0];
        (self.miss_rate.is_settled_hit(lane, symbol == expected)).then_some(expected)
    }

    #[inline]
    pub(super) fn code(&mut self, lane: &mut impl Lane, symbol: T) -> Result<T> {
        match self.settled(lane, symbol) {
            Some(symbol) => Ok(symbol),
            None => self.code_unsettled(lane, symbol),
        }
    }

    #[inline(never)]
    fn code_unsettled(&mut self, lane: &mut impl Lane, symbol: T) -> Result<T> {
        self.code_among(lane, symbol, N)
    }

    /// Codes one of the first `count` symbols, which must be the only ones ever coded.
    #[inline]
    pub(super) fn code_among(
        &mut self,
        lane: &mut impl Lane,
        symbol: T,
        count: usize,
    ) -> Result<T> {
        let was_settled = self.miss_rate.is_settled();
        if self
            .miss_rate
            .code_inline(lane, symbol == self.by_rank[0])?
        {
            self.weights[0] += u8::from(!was_settled && self.weights[0] < Self::FULL_WEIGHT);
            return Ok(self.by_rank[0]);
        }
        let mut rank = 1;
        while rank < count - 1 && !lane.bit(symbol == self.by_rank[rank])? {
            rank += 1;
        }
        let symbol = self.by_rank[rank];
        if self.weights[0] == Self::FULL_WEIGHT {
            self.weights = self.weights.map(|weight| weight / 2);
        }
        self.weights[rank] += 1;
        while rank > 0 && self.weights[rank] > self.weights[rank - 1] {
            self.weights.swap(rank, rank - 1);
            self.by_rank.swap(rank, rank - 1);
            rank -= 1;
        }
        Ok(symbol)
    }
}
