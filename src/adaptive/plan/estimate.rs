//! Picks a cache's *mode*: how the cache, which lists a slot's earlier values, guesses the next
//! value. It estimates the bits that each mode would have taken for a *stretch*, which is a sample
//! of consecutive values.
//!
//! It first gives each value a *price*: the cost of writing its rank (its index in the cache),
//! estimated from how often the value occurs in the stretch. Then it simulates each kind of guess,
//! and adds up the prices of the values that were guessed right. The modes are defined under
//! "Caches" in docs/adaptive.md.

use crate::adaptive::coding::extra_bits;
use crate::adaptive::model::Mode;

/// The most consecutive values that are sampled for one estimate.
pub const LONGEST: usize = 256;

/// The cost of one bit. All costs in this file are in 16ths of a bit.
const BIT: u32 = 16;
/// The rough cost of a wrong guess, when right guesses are so common that they are run-length
/// coded.
const RUN_LENGTH_MISS: u32 = 10 * BIT;
/// The assumed cost of a string that is not in the cache.
const NEW_STRING: u32 = 24 * BIT;

#[derive(Clone, Copy)]
pub struct Sample {
    /// A 16-bit hash of the value.
    pub value: u16,
    /// The hashes of the numbers and strings that were coded just before the value, in any field.
    pub contexts: [u16; Mode::CONTEXTS],
    /// For a number: the size class of its prediction error, from which its cost without a cache is
    /// estimated.
    pub bucket: u8,
}

/// The cost of an event that occurs `count` times in `total`: roughly log₂(`total` ÷ `count`), in
/// 16ths of a bit. A float's bit pattern serves as a cheap logarithm.
fn surprise(count: usize, total: usize) -> u32 {
    let log = |value: usize| (value as f32).to_bits() >> 19;
    log(total).saturating_sub(log(count))
}

/// A hash table from a 16-bit hash to a number. A key that collides overwrites the older entry.
struct Cells([(u16, u16); 1024]);

impl Cells {
    fn new() -> Self {
        // Every key has its lowest bit set, so a key of zero marks a free cell.
        Self([(0, 0); 1024])
    }

    fn replace(&mut self, key: u16, value: u16) -> Option<u16> {
        let old = core::mem::replace(&mut self.0[usize::from(key >> 6)], (key, value));
        (old.0 == key).then_some(old.1)
    }
}

/// The score of one way of guessing: how often it was tried (`asked`), how often it was right
/// (`hits`), and the cost that the right guesses avoided (`saved`).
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

    /// Whether a real cache would keep making this guess. It gives up on a guess that is right only
    /// a quarter of the time or less.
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

/// What the samples would cost in a cache that makes no guesses, and just writes each value's rank
/// (its index in the cache).
struct Prices {
    each: [u16; LONGEST],
    /// For numbers: the cost saved by writing their ranks in a cache, compared with using no cache.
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
    // `first_of[i]` is the index of the first sample that has the same value as sample `i`.
    // `counts[first_of[i]]` is how many samples have that value.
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
    // Estimate how many distinct values the sample missed, from the numbers of values seen once
    // (`singles`) and twice (`pairs`). This is the Chao1 estimator.
    let rare_values = (pairs >= 4).then(|| singles * singles / (2 * pairs) + 1);
    let rare_price = (rare_values.filter(|&values| values < 4096))
        .map(|values| surprise(singles + 2 * pairs, len) + surprise(1, values + pairs) + BIT);

    let (mut each, mut gain, mut new) = ([0; LONGEST], 0, 0);
    for (at, sample) in samples.iter().enumerate().skip(warm_up(samples)) {
        let extra = extra_bits(sample.bucket.into()) * BIT;
        let uncached = match surprise(by_bucket[usize::from(sample.bucket)].into(), len) {
            _ if !are_numbers => NEW_STRING,
            // A cost under 3/16 of a bit means that nearly all samples are in this bucket.
            // Presumably they are predicted exactly, and run-length coding makes that free.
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

/// Simulates two ways to guess a value: that the previous value repeats, and that the previous
/// value has the same successor as last time. For the better way, returns which samples it gets
/// right and the cost that it saves.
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

/// Simulates guessing each value from its *context*, an earlier number or string (`back` is 0 for
/// the one just before it). The guess is the value that came with the same context last time. For
/// an unseen context, `order_1` says whether the fallback guess is right.
///
/// Returns the cost saved, or `None` if the guess is mostly wrong.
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

/// Chooses how a cache should guess values like `samples`. To be chosen, a mode must save extra
/// bits if it is slower to code, or if it is not the `present` mode.
pub fn best_mode(samples: &[Sample], present: Mode, are_numbers: bool, is_training: bool) -> Mode {
    let (prices, asked) = (
        prices(samples, are_numbers),
        (samples.len() - warm_up(samples)) as i32,
    );
    let bits = |penalty: i32| penalty * BIT as i32;
    let least_gain = match (present == Mode::OFF, is_training) {
        _ if !are_numbers => i32::MIN,
        // The cache is off. Turning it on about doubles the time to code a number, so it must save
        // many bits.
        (true, false) => bits(24 + asked * 5 / 2) - prices.gain,
        (false, false) => bits(asked) - prices.gain,
        // Demand less when training a dictionary. It sorts each cache by frequency, which makes
        // cached values cheaper than estimated here.
        (true, true) => bits(16 + asked / 2) - prices.gain,
        (false, true) => -prices.gain,
    };
    // At best, guessing saves the whole price of every sample. If even that is too little, the
    // simulations can be skipped.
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
    // Guessing saved nothing, so choose the mode that makes no guesses. The exception is a stream
    // in which most samples were distinct: they may repeat in a cycle longer than the sample.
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
