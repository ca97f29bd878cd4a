//! Codes small decisions: whether a prediction held, a yes or no, and a choice among a few values.
//!
//! Each decision is predicted, and keeps a moving average of how often the prediction fails (a
//! *miss*) rather than holds (a *hit*). While misses are rare, hits are run-length coded. Otherwise
//! each outcome takes one bit. See "Predictions" in docs/adaptive.md.

use super::lane::Lane;

/// How often a prediction has failed lately: an exponential moving average, out of 4096. Each
/// outcome moves it a sixteenth of the way.
#[derive(Clone, Copy, Default, Eq, Ord, PartialEq, PartialOrd)]
pub struct MissRate(u16);

impl MissRate {
    pub const ALWAYS: Self = Self(4096);
    /// Below this miss rate, hits are run-length coded. That makes a hit free and a miss cost about
    /// a dozen bits, so it pays only while misses are rare.
    const RARE: Self = Self(384);
    /// A prediction that misses this often (3 times in 4) is not worth making: the bit that says
    /// whether it held costs more than its hits save.
    const FUTILE: Self = Self(3072);

    #[inline]
    pub fn is_worth_asking(self) -> bool {
        self < Self::FUTILE
    }

    /// Whether the rate is zero. A hit leaves a zero rate unchanged, so the fast paths can skip the
    /// update.
    #[inline]
    pub fn never_misses(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn is_run_length_coded(self) -> bool {
        self < Self::RARE
    }

    /// Codes whether the prediction held, without learning from it.
    #[inline(always)]
    pub fn ask(self, lane: &mut impl Lane, hit: bool) -> bool {
        if !self.is_run_length_coded() {
            return lane.bit(hit);
        }
        let hit = lane.try_hit(hit);
        if !hit {
            lane.miss();
        }
        hit
    }

    #[inline(always)]
    pub fn learn(&mut self, hit: bool) {
        // The division rounds down, so enough hits in a row bring the rate all the way to zero.
        let miss = if hit { 0 } else { Self::ALWAYS.0 };
        self.0 = ((15 * u32::from(self.0) + u32::from(miss)) / 16) as u16;
    }

    /// The fast path: if the rate is zero and the prediction holds, codes the hit and returns
    /// `true`. Otherwise it codes nothing.
    #[inline(always)]
    pub fn try_hit(self, lane: &mut impl Lane, hit: bool) -> bool {
        self.never_misses() && lane.try_hit(hit)
    }

    #[inline(always)]
    pub fn code(&mut self, lane: &mut impl Lane, hit: bool) -> bool {
        let hit = self.ask(lane, hit);
        self.learn(hit);
        hit
    }
}

/// An adaptive code for a boolean. It predicts the answer that has lately been more common, and
/// codes whether that prediction held.
#[derive(Clone, Copy, Default)]
pub struct Flag {
    probable: bool,
    miss_rate: MissRate,
}

impl Flag {
    /// Above this miss rate (9 in 16), the flag starts to predict the opposite answer.
    const TURNING: u16 = 2304;

    #[inline]
    pub fn probable(self) -> bool {
        self.probable
    }

    #[inline(always)]
    pub fn code(&mut self, lane: &mut impl Lane, answer: bool) -> bool {
        let Self {
            probable,
            miss_rate,
        } = self;
        if miss_rate.try_hit(lane, answer == *probable) {
            return *probable;
        }
        let answer = miss_rate.code(lane, answer == *probable) == *probable;
        if miss_rate.0 > Self::TURNING {
            (*probable, miss_rate.0) = (!*probable, MissRate::ALWAYS.0 - miss_rate.0);
        }
        answer
    }
}

/// A small set of values that [`Ranked`] can code.
pub trait Choices<const N: usize>: Copy + PartialEq {
    /// All the values, in the order that [`Ranked`] starts with: the most likely first.
    const ALL: [Self; N];
}

impl Choices<2> for bool {
    const ALL: [Self; 2] = [false, true];
}

/// Codes a choice among `N` values, which are ranked by how often each has occurred lately. The top
/// value is predicted, and any other is coded by its rank in unary. The specification calls this a
/// "ranked symbol".
#[derive(Clone, Copy)]
pub struct Ranked<T, const N: usize> {
    miss_rate: MissRate,
    by_rank: [T; N],
    counts: [u8; N],
}

impl<T: Choices<N>, const N: usize> Default for Ranked<T, N> {
    fn default() -> Self {
        Self {
            miss_rate: MissRate::default(),
            by_rank: T::ALL,
            counts: [0; N],
        }
    }
}

impl<T: Choices<N>, const N: usize> Ranked<T, N> {
    /// The cap on the count of the top-ranked value. A miss at the cap halves all the counts, so
    /// that old history fades.
    const FULL_COUNT: u8 = 16;

    /// Whether `first` ranks above `second`.
    #[inline]
    pub fn prefers(&self, first: T, second: T) -> bool {
        (self.by_rank.iter()).find(|&&choice| choice == first || choice == second) == Some(&first)
    }

    pub fn learn_miss(&mut self) {
        self.miss_rate.learn(false);
    }

    /// The predicted value, if its miss rate is zero. A hit would then change no state, so the
    /// caller can code it directly and skip [`Self::code`].
    #[inline(always)]
    pub fn sure_choice(&self) -> Option<T> {
        self.miss_rate.never_misses().then_some(self.by_rank[0])
    }

    /// Codes `choice`. Only the first `count` values of [`Choices::ALL`] are possible, and `count`
    /// must be the same in every call.
    #[inline(always)]
    pub fn code(&mut self, lane: &mut impl Lane, choice: T, count: usize) -> T {
        let has_missed = !self.miss_rate.never_misses();
        if self.miss_rate.code(lane, choice == self.by_rank[0]) {
            self.counts[0] += u8::from(has_missed && self.counts[0] < Self::FULL_COUNT);
            return self.by_rank[0];
        }
        let mut rank = 1;
        while rank < count - 1 && !lane.bit(choice == self.by_rank[rank]) {
            rank += 1;
        }
        let choice = self.by_rank[rank];
        if self.counts[0] == Self::FULL_COUNT {
            self.counts = self.counts.map(|count| count / 2);
        }
        self.counts[rank] += 1;
        while rank > 0 && self.counts[rank] > self.counts[rank - 1] {
            self.counts.swap(rank, rank - 1);
            self.by_rank.swap(rank, rank - 1);
            rank -= 1;
        }
        choice
    }
}
