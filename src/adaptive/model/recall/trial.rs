//! How the encoder chooses a rule: now and then it notes a stretch of values, and estimates what
//! each rule would have made of them. None of this binds a decoder.

use alloc::vec::Vec;

use super::{NONE, Recall, Rule};
use crate::adaptive::lane::Lane;
use crate::adaptive::model::coder::Io;
use crate::adaptive::model::magnitude::class_of;

/// A first stretch is judged as it reaches each of these lengths, and later ones at the last.
const LENGTHS: [usize; 2] = [32, 256];
const LONGEST: usize = LENGTHS[1];
const FIRST_REST: u16 = 1024;
const MOST_TRIALS: usize = 512;

/// Costs are in 16ths of a bit.
const BIT: u32 = 16;
/// About what a miss costs where hits are silent.
const SILENT_MISS: u32 = 10 * BIT;

/// When one [`Recall`] is next on trial, and what came of the last time.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// How many values pass before the next is noted.
    to_skip: u16,
    /// How many were skipped last time.
    rest: u16,
    /// Its place among the [`Trials`], while it has one.
    trial: u16,
    wanted: Rule,
}

impl Watch {
    pub(super) fn new(wanted: Rule) -> Self {
        Self {
            to_skip: 3,
            rest: 0,
            trial: u16::MAX,
            wanted,
        }
    }

    pub(super) fn never(wanted: Rule) -> Self {
        Self {
            to_skip: u16::MAX,
            ..Self::new(wanted)
        }
    }
}

#[derive(Clone, Copy)]
struct Sample {
    /// Hashes of the value, and of the scalars before it.
    value: u16,
    fields: [u16; Rule::FIELDS],
    /// For a number, the class of what its series would have left over.
    class: u8,
    /// Whether it was the value that the present rule guessed first.
    was_guessed: bool,
}

/// The stretches that are being noted.
#[derive(Clone, Default)]
pub(in crate::adaptive::model) struct Trials {
    all: Vec<Vec<Sample>>,
    free: Vec<u16>,
}

fn short_hash(word: u64) -> u16 {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16 | 1
}

impl Recall {
    /// The rule that the encoder wants, if it has not announced it yet.
    #[inline]
    pub(in crate::adaptive::model) fn news(&self) -> Option<Rule> {
        Some(self.watch.wanted).filter(|&wanted| wanted != self.rule)
    }

    #[inline]
    pub(in crate::adaptive::model) fn is_on_trial(&self) -> bool {
        self.watch.trial != u16::MAX
    }

    /// Counts a value, and says whether it is one to note.
    #[inline]
    pub(in crate::adaptive::model) fn is_watching(&mut self) -> bool {
        let left = self.watch.to_skip.checked_sub(1);
        left.map(|left| self.watch.to_skip = left).is_none()
    }

    #[inline(never)]
    pub(in crate::adaptive::model) fn watch_number(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        value: u64,
        residue: u64,
        is_silent: bool,
    ) {
        if is_silent && self.rule == Rule::OFF && self.watch.trial == u16::MAX {
            self.watch.to_skip = 8;
        } else {
            self.note(
                io,
                self.guess(io) == Some(value),
                value,
                Some(class_of(residue).0),
            );
        }
    }

    /// Notes the string or shape that was just coded. `guess` is what [`Self::guess`] gave before.
    #[inline(never)]
    pub(in crate::adaptive::model) fn watch_word(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        guess: Option<u64>,
    ) {
        if guess == self.latest() && self.watch.trial == u16::MAX {
            self.watch.to_skip = 8;
        } else {
            self.note(io, guess == self.latest(), self.word, None);
        }
    }

    /// The value that the present rule would guess.
    pub(in crate::adaptive::model) fn guess(&self, io: &Io<'_, impl Lane>) -> Option<u64> {
        let entry = match self.guess_by_field(io) {
            Some(entry) => entry,
            None if self.rule == Rule::OFF || self.rule == Rule::RANKS => NONE,
            None if self.rates[1] < self.rates[0] => self.follower(&io.tables),
            None => self.previous,
        };
        Some(io.tables.entries.get(entry as usize)?.word)
    }

    fn note(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        was_guessed: bool,
        word: u64,
        class: Option<u8>,
    ) {
        let watch = &mut self.watch;
        let Some(tables) = io.tables.learning() else {
            watch.to_skip = u16::MAX;
            return;
        };
        let Trials { all, free } = &mut tables.trials;
        if watch.trial == u16::MAX {
            if free.is_empty() && all.len() < MOST_TRIALS {
                free.push(all.len() as u16);
                all.push(Vec::with_capacity(LENGTHS[0]));
            }
            let Some(trial) = free.pop() else {
                watch.to_skip = 64;
                return;
            };
            watch.trial = trial;
        }
        let samples = &mut all[usize::from(watch.trial)];
        samples.push(Sample {
            value: short_hash(word),
            fields: core::array::from_fn(|back| short_hash(io.recent.scalar(back))),
            class: class.unwrap_or(0),
            was_guessed,
        });
        let is_complete = samples.len() == LONGEST;
        if is_complete || (watch.rest == 0 && LENGTHS.contains(&samples.len())) {
            let trial = Trial::new(samples, class.is_some(), tables.is_training);
            watch.wanted = trial.best(self.rule);
        }
        if is_complete {
            samples.clear();
            free.push(core::mem::replace(&mut watch.trial, u16::MAX));
            watch.rest = match watch.wanted == self.rule {
                true => watch
                    .rest
                    .saturating_mul(4)
                    .clamp(FIRST_REST, 16 * FIRST_REST),
                false => FIRST_REST,
            };
            // A dictionary's tables need the rest of the samples to fill.
            watch.to_skip = if tables.is_training {
                u16::MAX
            } else {
                watch.rest
            };
        }
    }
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
        // Hashes are odd, so zero is none.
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
        let flags = (self.asked * BIT).min((self.asked - self.hits) * SILENT_MISS);
        if self.is_asked() {
            self.saved as i32 - flags as i32
        } else {
            0
        }
    }
}

struct Trial<'a> {
    samples: &'a [Sample],
    /// What each sample costs if it is recalled but not guessed.
    prices: [u16; LONGEST],
    /// What ranks alone gain over a series. `None` unless the values are numbers.
    rank_gain: Option<i32>,
    is_training: bool,
    /// How many samples have the value of an earlier one.
    repeats: usize,
    /// Guesses have little to go on before this sample.
    warm: usize,
}

impl<'a> Trial<'a> {
    fn new(samples: &'a [Sample], are_numbers: bool, is_training: bool) -> Self {
        let (len, warm) = (samples.len(), samples.len() / 4);
        let (mut firsts, mut counts, mut first_of) = (Cells::new(), [0; LONGEST], [0; LONGEST]);
        let mut by_class = [0; 256];
        for (at, sample) in samples.iter().enumerate() {
            let first = firsts
                .replace(sample.value, at as u16)
                .map_or(at, |before| first_of[usize::from(before)]);
            first_of[at] = first;
            counts[first] += 1;
            by_class[usize::from(sample.class)] += 1;
        }
        let with_count = |count| {
            counts[..len]
                .iter()
                .filter(|&&other| other == count)
                .count()
        };
        let (singles, pairs) = (with_count(1), with_count(2));
        // Pairs show among how many values the single ones were drawn.
        let rare_values = (pairs >= 4).then(|| singles * singles / (2 * pairs) + 1);

        let (mut prices, mut gain, mut new) = ([0; LONGEST], 0, 0);
        for (at, sample) in samples.iter().enumerate().skip(warm) {
            let other_bits = u32::from(sample.class / 4).saturating_sub(1);
            let by_series = match surprise(by_class[usize::from(sample.class)], len) {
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
        let flags = (asked * BIT).min(new.min(asked - new) * SILENT_MISS);
        Self {
            samples,
            prices,
            rank_gain: are_numbers.then_some(gain - flags as i32),
            is_training,
            repeats: len - counts[..len].iter().filter(|&&count| count > 0).count(),
            warm,
        }
    }

    fn best(&self, present: Rule) -> Rule {
        let (samples, asked) = (self.samples, (self.samples.len() - self.warm) as i32);
        let mut cells = Cells::new();
        let (recent_hits, recent) = self.try_recent(&mut cells, present);
        let mut best = (recent.gain(), Rule::RECENT);
        // Among values that are all new, a cycle that is longer than the stretch may yet show.
        if best.0 <= 0 && (self.is_training || self.repeats > samples.len() / 2) {
            best = (0, Rule::RANKS);
        }
        for back in (0..Rule::FIELDS)
            .filter(|_| self.repeats > samples.len() / 8 || present.field().is_some())
        {
            let rule = Rule(Rule::FIRST_FIELD + back as u8);
            let (mut seen, mut unseen) = (Tally::default(), Tally::default());
            for (at, sample) in samples.iter().enumerate() {
                let guess = cells.replace(sample.fields[back], sample.value);
                let price = self.prices[at].into();
                match guess {
                    _ if at < self.warm => {}
                    _ if rule == present && sample.was_guessed => seen.add(true, price),
                    Some(guess) => seen.add(guess == sample.value, price),
                    None => unseen.add(recent_hits[at], price),
                }
            }
            samples
                .iter()
                .for_each(|sample| cells.clear(sample.fields[back]));
            // A change costs its announcement, its relearning, and some time for each value.
            let toll = match (rule == present, self.is_training) {
                (true, true) => -8,
                (true, false) => asked / 2,
                (false, true) => 8,
                (false, false) => 12 + asked * 3 / 4,
            };
            let gain = seen.gain() + unseen.gain() - toll * BIT as i32;
            if seen.is_asked() && gain > best.0 {
                best = (gain, rule);
            }
        }
        let toll = match present == Rule::OFF {
            // A dictionary's ranks end up better than a stretch shows.
            true if self.is_training => 16 - asked * 3 / 8,
            // Recalling a number takes about twice the time.
            true => 24 + asked * 5 / 2,
            false if self.is_training => -asked / 2,
            false => asked,
        };
        match self.rank_gain {
            Some(gain) if gain + best.0 <= toll * BIT as i32 => Rule::OFF,
            _ => best.1,
        }
    }

    /// Where the better of the previous value and its follower hits.
    fn try_recent(&self, cells: &mut Cells, present: Rule) -> ([bool; LONGEST], Tally) {
        let mut tries = [([false; LONGEST], Tally::default()); 2];
        for (at, pair) in (1..).zip(self.samples.windows(2)) {
            let (before, sample) = (pair[0].value, pair[1]);
            let follower = cells.replace(before, sample.value).unwrap_or(before);
            for ((hits, tally), guess) in tries.iter_mut().zip([before, follower]) {
                // The model itself remembers cycles that are longer than the stretch.
                hits[at] = guess == sample.value || (present == Rule::RECENT && sample.was_guessed);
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
