//! Predictions, and choices among a few symbols.

use crate::Result;
use crate::adaptive::lane::Lane;

/// How often a prediction has failed lately, out of [`Self::ALWAYS`].
#[derive(Clone, Copy, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(super) struct MissRate(u32);

impl MissRate {
    const ALWAYS: u32 = 4096;
    /// Each outcome moves the rate a sixteenth of the way.
    const PACE: u32 = 4;
    /// A silent miss costs about a dozen bits, so silence pays while misses are rarer than this.
    const RARE: Self = Self(384);
    /// Above this, asking whether the prediction held costs more than it saves.
    const FUTILE: Self = Self(3072);

    #[inline(always)]
    pub(super) fn is_worth_asking(self) -> bool {
        self < Self::FUTILE
    }

    /// Codes whether the prediction held, without learning from it.
    #[inline(always)]
    pub(super) fn ask(self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        if self < Self::RARE {
            lane.silent(hit)
        } else {
            lane.bit(hit)
        }
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, hit: bool) {
        let kept = self.0 - ((self.0 + (1 << Self::PACE) - 1) >> Self::PACE);
        self.0 = kept + if hit { 0 } else { Self::ALWAYS >> Self::PACE };
    }

    /// The shortcut of regular data: codes a hit that has nothing to teach, and otherwise nothing.
    #[inline(always)]
    pub(super) fn is_settled_hit(self, lane: &mut impl Lane, hit: bool) -> bool {
        self.0 == 0 && lane.try_silent_hit(hit)
    }

    #[inline(always)]
    pub(super) fn code(&mut self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        if self.is_settled_hit(lane, hit) {
            return Ok(true);
        }
        self.code_unsettled(lane, hit)
    }

    #[cold]
    #[inline(never)]
    fn code_unsettled(&mut self, lane: &mut impl Lane, hit: bool) -> Result<bool> {
        let hit = self.ask(lane, hit)?;
        self.learn(hit);
        Ok(hit)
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
#[derive(Clone)]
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

    #[inline(always)]
    pub(super) fn code(&mut self, lane: &mut impl Lane, symbol: T) -> Result<T> {
        if self
            .miss_rate
            .is_settled_hit(lane, symbol == self.by_rank[0])
        {
            return Ok(self.by_rank[0]);
        }
        self.code_unsettled(lane, symbol)
    }

    #[cold]
    #[inline(never)]
    fn code_unsettled(&mut self, lane: &mut impl Lane, symbol: T) -> Result<T> {
        if self.miss_rate.code(lane, symbol == self.by_rank[0])? {
            self.weights[0] += u8::from(self.weights[0] < Self::FULL_WEIGHT);
            return Ok(self.by_rank[0]);
        }
        let mut rank = 1;
        while rank < N - 1 && !lane.bit(symbol == self.by_rank[rank])? {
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
