//! Picks the best mode for a cache, by estimating the bits that each mode would have taken for a
//! *stretch* of consecutive values.
//!
//! It first gives each value a *price*: its cost if it were coded by rank, estimated from its
//! frequency in the stretch. Then it simulates each kind of guess, and adds up the prices of the
//! values that the guess would have hit. The modes are defined under "Caches" in docs/adaptive.md.

use crate::adaptive::coding::extra_bits;
use crate::adaptive::model::Mode;

/// The most values in a stretch.
pub const LONGEST: usize = 256;

/// Costs are in 16ths of a bit.
const BIT: u32 = 16;
/// The rough cost of a miss while hits are run-length coded.
const RUN_LENGTH_MISS: u32 = 10 * BIT;
/// The assumed cost of a string that is not in the cache.
const NEW_STRING: u32 = 24 * BIT;

#[derive(Clone, Copy)]
pub struct Sample {
    /// A short hash of the value. `contexts` has the hashes of the scalars that were coded just
    /// before it.
    pub value: u16,
    pub contexts: [u16; Mode::CONTEXTS],
    /// For a number: the bucket of its residual, which shows what it would cost without a cache.
    pub bucket: u8,
}

/// The cost of an event that occurs `count` times in `total`: roughly log₂(`total` ÷ `count`), in
/// 16ths of a bit. A float's bit pattern serves as a cheap logarithm.
fn surprise(count: usize, total: usize) -> u32 {
    let log = |value: usize| (value as f32).to_bits() >> 19;
    log(total).saturating_sub(log(count))
}

/// A direct-mapped table from a short hash to a number.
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
}

/// How often a guess was made and was right, and the total price of the values that it got right.
#[derive(Clone, Copy, Default)]
struct Tally {
    asked: u32,
    hits: u32,
    saved: u32,
}

impl Tally {
    fn add(&mut self, is_hit: bool, price: u16) {
        self.asked += 1;
        self.hits += u32::from(is_hit);
        self.saved += if is_hit { price.into() } else { 0 };
    }

    /// Whether the model would use this guess at all. It gives up on a guess that mostly misses.
    fn is_asked(self) -> bool {
        4 * self.hits > self.asked
    }

    fn gain(self) -> i32 {
        match self.is_asked() {
            true => self.saved as i32 - flag_cost(self.asked, self.asked - self.hits),
            false => 0,
        }
    }
}

fn flag_cost(count: u32, misses: u32) -> i32 {
    (count * BIT).min(misses * RUN_LENGTH_MISS) as i32
}

/// What the samples would cost in a cache that makes no guesses, and codes only ranks.
struct Prices {
    each: [u16; LONGEST],
    /// For numbers: the bits that such a cache would save against having no cache.
    gain: i32,
    /// How many samples repeat the value of an earlier sample.
    repeats: usize,
}

/// How many samples at the start only train the simulated guesses, and are not scored.
fn warm_up(samples: &[Sample]) -> usize {
    samples.len() / 4
}

fn prices(samples: &[Sample], are_numbers: bool) -> Prices {
    let (len, mut latest, mut by_bucket) = (samples.len(), Cells::new(), [0u16; 256]);
    // `first_of` maps each sample to the first sample with the same value, and `counts` is indexed
    // by that.
    let (mut first_of, mut counts) = ([0u8; LONGEST], [0u16; LONGEST]);
    for (at, sample) in samples.iter().enumerate() {
        let before = latest.replace(sample.value, at as u16);
        first_of[at] = before.map_or(at as u8, |before| first_of[usize::from(before as u8)]);
        counts[usize::from(first_of[at])] += 1;
        by_bucket[usize::from(sample.bucket)] += 1;
    }
    let with_count = |count| {
        counts[..len]
            .iter()
            .filter(|&&other| other == count)
            .count()
    };
    let (singles, pairs) = (with_count(1), with_count(2));
    // The Chao1 estimate of how many distinct rare values there are, from those seen once and
    // twice.
    let rare_values = (pairs >= 4).then(|| singles * singles / (2 * pairs) + 1);
    let rare_price = (rare_values.filter(|&values| values < 4096))
        .map(|values| surprise(singles + 2 * pairs, len) + surprise(1, values + pairs) + BIT);

    let (mut each, mut gain, mut new) = ([0; LONGEST], 0, 0);
    for (at, sample) in samples.iter().enumerate().skip(warm_up(samples)) {
        let extra = extra_bits(sample.bucket.into()) * BIT;
        let uncached = match surprise(by_bucket[usize::from(sample.bucket)].into(), len) {
            _ if !are_numbers => NEW_STRING,
            // A bucket this common is presumably a residual of zero, which is run-length coded for
            // free.
            ..3 => extra,
            bucket => bucket.max(BIT) + extra,
        };
        let price = match (counts[usize::from(first_of[at])], rare_price) {
            (1 | 2, Some(price)) => price,
            (1, None) => {
                new += 1;
                uncached
            }
            (count, _) => surprise(usize::from(count) - 1, len).max(BIT) + BIT / 4,
        };
        (each[at], gain) = (price as u16, gain + uncached as i32 - price as i32);
    }
    let asked = (len - warm_up(samples)) as u32;
    gain -= flag_cost(asked, new.min(asked - new));
    Prices {
        each,
        gain,
        repeats: with_count(0),
    }
}

/// Simulates two guesses: the previous value, and the value that followed it last time. For the
/// better guess, returns which samples it hits and the bits that it saves.
fn try_order_1(samples: &[Sample], prices: &Prices) -> ([bool; LONGEST], i32) {
    let (mut followers, mut tries) = (Cells::new(), [([false; LONGEST], Tally::default()); 2]);
    for (at, pair) in (1..).zip(samples.windows(2)) {
        let (before, value) = (pair[0].value, pair[1].value);
        let follower = followers.replace(before, value).unwrap_or(before);
        for ((hits, tally), guess) in tries.iter_mut().zip([before, follower]) {
            hits[at] = guess == value;
            if at >= warm_up(samples) {
                tally.add(hits[at], prices.each[at]);
            }
        }
    }
    let (hits, tally) = tries[usize::from(tries[1].1.hits > tries[0].1.hits)];
    (hits, tally.gain())
}

/// Simulates guessing from the scalar at distance `back`, with the order-1 guess as the fallback
/// when that scalar is new. Returns the bits saved, or `None` if the guess mostly misses.
fn try_context(
    samples: &[Sample],
    prices: &Prices,
    back: usize,
    order_1: &[bool; LONGEST],
) -> Option<i32> {
    let (mut cells, mut seen, mut unseen) = (Cells::new(), Tally::default(), Tally::default());
    let (early, late) = samples.split_at(warm_up(samples));
    for sample in early {
        cells.replace(sample.contexts[back], sample.value);
    }
    for ((sample, &price), &is_hit) in late
        .iter()
        .zip(&prices.each[early.len()..])
        .zip(&order_1[early.len()..])
    {
        match cells.replace(sample.contexts[back], sample.value) {
            Some(guess) => seen.add(guess == sample.value, price),
            None => unseen.add(is_hit, price),
        }
    }
    seen.is_asked().then(|| seen.gain() + unseen.gain())
}

/// The best mode for `samples`. A slower mode must save more bits to be chosen, and so must any
/// change from the `present` mode.
pub fn best_mode(samples: &[Sample], present: Mode, are_numbers: bool, is_training: bool) -> Mode {
    let (prices, asked) = (
        prices(samples, are_numbers),
        (samples.len() - warm_up(samples)) as i32,
    );
    let bits = |penalty: i32| penalty * BIT as i32;
    let least_gain = match (present == Mode::OFF, is_training) {
        _ if !are_numbers => i32::MIN,
        // A cache about doubles the time to code a number, so it must save a lot.
        (true, false) => bits(24 + asked * 5 / 2) - prices.gain,
        (false, false) => bits(asked) - prices.gain,
        // A dictionary sorts its entries by use, so its ranks will be cheaper than this estimate.
        (true, true) => bits(16 + asked / 2) - prices.gain,
        (false, true) => -prices.gain,
    };
    // No guess can save more than the total price. That bound lets most simulations be skipped.
    let most_gain = prices
        .each
        .iter()
        .map(|&price| i32::from(price))
        .sum::<i32>();
    if most_gain <= least_gain || (are_numbers && prices.repeats == 0) {
        return Mode::OFF;
    }
    let (order_1, gain) = try_order_1(samples, &prices);
    let mut best = (gain, Mode::ORDER_1);
    // No guess helped, so use only ranks. But if most values were new, a stream keeps guessing:
    // they may repeat in a cycle that is longer than the stretch.
    if gain <= 0 && (is_training || prices.repeats > samples.len() / 2) {
        best = (0, Mode::RANKS);
    }
    for back in (0..Mode::CONTEXTS)
        .filter(|_| prices.repeats > samples.len() / 8 || present.context().is_some())
    {
        let penalty = bits(match (Mode::cross_field(back) == present, is_training) {
            (true, false) => asked / 2,
            (false, false) => 12 + asked * 3 / 4,
            (true, true) => -8,
            (false, true) => 8,
        });
        if most_gain - penalty > best.0 {
            let gain = try_context(samples, &prices, back, &order_1).map(|gain| gain - penalty);
            best = (gain.filter(|&gain| gain > best.0))
                .map_or(best, |gain| (gain, Mode::cross_field(back)));
        }
    }
    if best.0 > least_gain {
        best.1
    } else {
        Mode::OFF
    }
}
