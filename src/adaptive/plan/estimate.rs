//! Estimates the bits that each mode of a cache would have taken for a stretch of values.
//!
//! It first prices each value as if it were coded by rank, from its frequency in the stretch. Then
//! it replays each kind of guess, and adds up the prices of the values that the guess would hit.

use crate::adaptive::coding::extra_bits;
use crate::adaptive::model::Mode;

/// The most values of a stretch.
pub const LONGEST: usize = 256;

/// Costs are in 16ths of a bit.
const BIT: u32 = 16;
/// About what a miss costs where hits are run-length coded.
const RUN_MISS: u32 = 10 * BIT;

#[derive(Clone, Copy)]
pub struct Sample {
    /// Hashes of the value, and of the scalars before it.
    pub value: u16,
    pub contexts: [u16; Mode::CONTEXTS],
    /// For a number, the bucket of its series' residual.
    pub bucket: u8,
    /// Whether it was the value that the present mode guessed first.
    pub was_guessed: bool,
}

/// log₂(`total` ÷ `count`), roughly.
fn surprise(count: usize, total: usize) -> u32 {
    let log = |value: usize| (value as f32).to_bits() >> 19;
    log(total).saturating_sub(log(count))
}

/// A small table by hash, in which a newer key replaces an older.
struct Cells([(u16, u16); 1024]);

impl Cells {
    fn new() -> Self {
        // Hashes are odd, so zero marks a free cell.
        Self([(0, 0); 1024])
    }

    fn replace(&mut self, key: u16, value: u16) -> Option<u16> {
        let old = core::mem::replace(&mut self.0[usize::from(key >> 6)], (key, value));
        (old.0 == key).then_some(old.1)
    }

    /// Undoes [`Self::replace`].
    fn clear(&mut self, key: u16) {
        self.0[usize::from(key >> 6)].0 = 0;
    }
}

/// The hits of a guess, and what they would have cost without it.
#[derive(Clone, Copy, Default)]
struct Tally {
    asked: u32,
    hits: u32,
    saved: u32,
}

impl Tally {
    fn add(&mut self, is_hit: bool, price: u32) {
        self.asked += 1;
        self.hits += u32::from(is_hit);
        self.saved += if is_hit { price } else { 0 };
    }

    fn is_asked(self) -> bool {
        4 * self.hits > self.asked
    }

    fn gain(self) -> i32 {
        let flags = (self.asked * BIT).min((self.asked - self.hits) * RUN_MISS);
        if self.is_asked() {
            self.saved as i32 - flags as i32
        } else {
            0
        }
    }
}

pub struct Estimate<'a> {
    samples: &'a [Sample],
    /// What each sample costs if it is cached but not guessed.
    prices: [u16; LONGEST],
    /// What ranks alone gain over a series. `None` unless the values are numbers.
    rank_gain: Option<i32>,
    is_training: bool,
    /// How many samples have the value of an earlier one.
    repeats: usize,
    /// Guesses have little to go on before this sample.
    warm: usize,
}

impl<'a> Estimate<'a> {
    pub fn new(samples: &'a [Sample], are_numbers: bool, is_training: bool) -> Self {
        let (len, warm) = (samples.len(), samples.len() / 4);
        let (mut firsts, mut counts, mut first_of) = (Cells::new(), [0; LONGEST], [0; LONGEST]);
        let mut by_bucket = [0; 256];
        for (at, sample) in samples.iter().enumerate() {
            let first = firsts
                .replace(sample.value, at as u16)
                .map_or(at, |before| first_of[usize::from(before)]);
            first_of[at] = first;
            counts[first] += 1;
            by_bucket[usize::from(sample.bucket)] += 1;
        }
        let with_count = |count| {
            counts[..len]
                .iter()
                .filter(|&&other| other == count)
                .count()
        };
        let (singles, pairs) = (with_count(1), with_count(2));
        // The Chao1 estimate of how many distinct rare values there are, from those seen once and twice.
        let rare_values = (pairs >= 4).then(|| singles * singles / (2 * pairs) + 1);

        let (mut prices, mut gain, mut new) = ([0; LONGEST], 0, 0);
        for (at, sample) in samples.iter().enumerate().skip(warm) {
            let other_bits = extra_bits(sample.bucket.into());
            let by_series = match surprise(by_bucket[usize::from(sample.bucket)], len) {
                _ if !are_numbers => 24 * BIT,
                rare @ 3.. => rare.max(BIT) + other_bits * BIT,
                _ => other_bits * BIT,
            };
            let price = match (counts[first_of[at]], rare_values) {
                (1 | 2, Some(values)) if values < 4096 => {
                    surprise(singles + 2 * pairs, len) + surprise(1, values + pairs) + BIT
                }
                (1, _) => {
                    new += 1;
                    by_series
                }
                (count, _) => surprise(count - 1, len).max(BIT) + BIT / 4,
            };
            prices[at] = price as u16;
            gain += by_series as i32 - price as i32;
        }
        let asked = (len - warm) as u32;
        let flags = (asked * BIT).min(new.min(asked - new) * RUN_MISS);
        Self {
            samples,
            prices,
            rank_gain: are_numbers.then_some(gain - flags as i32),
            is_training,
            repeats: len - counts[..len].iter().filter(|&&count| count > 0).count(),
            warm,
        }
    }

    pub fn best(&self, present: Mode) -> Mode {
        let (samples, asked) = (self.samples, (self.samples.len() - self.warm) as i32);
        let mut cells = Cells::new();
        let (order_1_hits, order_1) = self.try_order_1(&mut cells, present);
        let mut best = (order_1.gain(), Mode::ORDER_1);
        // Among values that are all new, a cycle that is longer than the stretch may yet show.
        if best.0 <= 0 && (self.is_training || self.repeats > samples.len() / 2) {
            best = (0, Mode::RANKS);
        }
        for back in (0..Mode::CONTEXTS)
            .filter(|_| self.repeats > samples.len() / 8 || present.context().is_some())
        {
            let mode = Mode::cross_field(back);
            let (mut seen, mut unseen) = (Tally::default(), Tally::default());
            for (at, sample) in samples.iter().enumerate() {
                let guess = cells.replace(sample.contexts[back], sample.value);
                let price = self.prices[at].into();
                match guess {
                    _ if at < self.warm => {}
                    _ if mode == present && sample.was_guessed => seen.add(true, price),
                    Some(guess) => seen.add(guess == sample.value, price),
                    None => unseen.add(order_1_hits[at], price),
                }
            }
            samples
                .iter()
                .for_each(|sample| cells.clear(sample.contexts[back]));
            // A change costs its announcement, its relearning, and some time for each value.
            let penalty = match (mode == present, self.is_training) {
                (true, true) => -8,
                (true, false) => asked / 2,
                (false, true) => 8,
                (false, false) => 12 + asked * 3 / 4,
            };
            let gain = seen.gain() + unseen.gain() - penalty * BIT as i32;
            if seen.is_asked() && gain > best.0 {
                best = (gain, mode);
            }
        }
        let penalty = match present == Mode::OFF {
            // A dictionary's ranks end up better than a stretch shows.
            true if self.is_training => 16 - asked * 3 / 8,
            // A cached number takes about twice the time.
            true => 24 + asked * 5 / 2,
            false if self.is_training => -asked / 2,
            false => asked,
        };
        match self.rank_gain {
            Some(gain) if gain + best.0 <= penalty * BIT as i32 => Mode::OFF,
            _ => best.1,
        }
    }

    /// Where the better of the previous value and its follower hits.
    fn try_order_1(&self, cells: &mut Cells, present: Mode) -> ([bool; LONGEST], Tally) {
        let mut tries = [([false; LONGEST], Tally::default()); 2];
        for (at, pair) in (1..).zip(self.samples.windows(2)) {
            let (before, sample) = (pair[0].value, pair[1]);
            let follower = cells.replace(before, sample.value).unwrap_or(before);
            for ((hits, tally), guess) in tries.iter_mut().zip([before, follower]) {
                // The model itself remembers cycles that are longer than the stretch.
                hits[at] =
                    guess == sample.value || (present == Mode::ORDER_1 && sample.was_guessed);
                if at >= self.warm {
                    tally.add(hits[at], self.prices[at].into());
                }
            }
        }
        self.samples
            .iter()
            .for_each(|sample| cells.clear(sample.value));
        tries[usize::from(tries[1].1.hits > tries[0].1.hits)]
    }
}
