//! Reads strings in version 1 of the adaptive format, which differs from version 2 mainly in its
//! strings. Version 1 is no longer written. See docs/adaptive-1.md.

use alloc::{boxed::Box, vec::Vec};

use super::digits::increment;
use super::front_coding::check_ends;
use super::kind::Kind;
use super::literals::code_raw;
use super::slot::SlotId;
use super::store::{Store, range_of, word_of};
use super::tables::Shared;
use crate::adaptive::coding::{Choices, Codes, Magnitude, MissRate, Ranked, ReadingLane, Series};
use crate::{Error, ErrorKind, Result};

/// Version 1 has no prefix codes, so its model may allocate none.
pub const CODES: Codes = Codes::at_most(0);

const MOST_STRINGS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;
const LONGEST_REMEMBERED: usize = 1 << 12;

/// The ways to write a string that was not predicted.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// A prefix and a suffix of the previous string, with new bytes between them.
    FrontCoded,
    /// A string that has occurred at this path before, coded by its index in `Strings::by_rank`.
    Known,
    /// The previous string with a number added to its digits.
    Incremented,
}

impl Choices<3> for Way {
    const ALL: [Self; 3] = [Self::FrontCoded, Self::Known, Self::Incremented];
}

#[derive(Clone)]
struct Entry {
    word: u64,
    follower: Option<usize>,
}

/// The state for reading strings in format version 1: the strings remembered so far, at every path.
#[derive(Clone, Default)]
pub struct Version1 {
    entries: Vec<Entry>,
    /// The total length of the remembered strings, which lie at the start of the store. Any bytes
    /// beyond are the latest string, which was too long to remember.
    remembered_bytes: usize,
    by_slot: Vec<Option<Box<Strings>>>,
}

#[derive(Clone, Default)]
struct Strings {
    by_rank: Vec<usize>,
    previous: Option<usize>,
    /// How often each of two guesses has lately failed: that the previous string repeats, and that
    /// it is followed by the same string as last time.
    miss_rates: [MissRate; 2],
    way: Ranked<Way, 3>,
    rank: Magnitude,
    difference: Series,
    prefix: Series,
    suffix: Series,
    middle: Series,
    is_ascii: MissRate,
}

impl Version1 {
    /// Reads a string, and returns its `word`: its id in `store`.
    #[inline(never)]
    pub fn read_string(
        &mut self,
        shared: &mut Shared<ReadingLane>,
        store: &mut Store,
        slot: SlotId,
        kind: Kind,
    ) -> Result<u64> {
        if self.entries.len() >= MOST_STRINGS || self.remembered_bytes >= MOST_BYTES {
            *self = Self::default();
        }
        let (entries, slot, lane) = (&mut self.entries, slot as usize, &mut shared.lane);
        self.by_slot.resize(self.by_slot.len().max(slot + 1), None);
        let strings = self.by_slot[slot].get_or_insert_default();

        let (previous, start) = (strings.previous, self.remembered_bytes);
        let guesses = [previous, previous.and_then(|entry| entries[entry].follower)];
        let best = usize::from(strings.miss_rates[1] < strings.miss_rates[0]);
        let (guess, rate) = (guesses[best], strings.miss_rates[best]);
        let entry = if guess.is_some() && rate.is_worth_asking() && rate.ask(lane, false) {
            guess
        } else {
            match strings.way.code(lane, Way::Known, Way::ALL.len()) {
                Way::Known => Some(strings.read_known(shared)?),
                way => {
                    store.own.truncate(start);
                    let old = previous.map_or(0, |entry| entries[entry].word);
                    strings.read_new(shared, store, (way, kind), old)?;
                    let range = start..store.len();
                    (range.len() <= LONGEST_REMEMBERED).then(|| {
                        self.remembered_bytes = range.end;
                        strings.by_rank.push(entries.len());
                        entries.push(Entry {
                            word: word_of(range),
                            follower: None,
                        });
                        entries.len() - 1
                    })
                }
            }
        };

        for (rate, guess) in strings.miss_rates.iter_mut().zip(guesses) {
            rate.learn(guess == entry);
        }
        if let Some(previous) = previous {
            entries[previous].follower = entry;
        }
        strings.previous = entry;
        Ok(entry.map_or(word_of(start..store.len()), |entry| entries[entry].word))
    }
}

impl Strings {
    fn read_known(&mut self, shared: &mut Shared<ReadingLane>) -> Result<usize> {
        let rank = self.rank.code(&mut shared.lane, &mut shared.codes, 0);
        if rank >= self.by_rank.len() as u64 {
            return Err(Error::malformed("a string's rank is past its table"));
        }
        let better = rank as usize / 2;
        self.by_rank.swap(rank as usize, better);
        Ok(self.by_rank[better])
    }

    fn read_new(
        &mut self,
        shared: &mut Shared<ReadingLane>,
        store: &mut Store,
        (way, kind): (Way, Kind),
        previous: u64,
    ) -> Result<()> {
        let ((lane, codes), start) = (shared.coding(), store.len());
        if way == Way::Incremented {
            let difference = self.difference.code(lane, codes, 0, true, 0);
            store.append_copy(previous)?;
            return increment(&mut store.own[start..], difference as i64);
        }
        let old = range_of(previous);
        let [prefix, suffix] =
            [&mut self.prefix, &mut self.suffix].map(|end| end.code_count(lane, codes, 0));
        check_ends(prefix, suffix, old.len())?;
        let len = self.middle.code_count(lane, codes, 0);
        let is_ascii = kind == Kind::Text && self.is_ascii.code(lane, false);
        if len > lane.bits_left() / if is_ascii { 7 } else { 8 } {
            return Err(Error::new(ErrorKind::UnexpectedEnd));
        }
        (store.own).extend_from_within(old.start..old.start + prefix as usize);
        let at = store.len();
        store.own.resize(at + len as usize, 0);
        match is_ascii {
            true => code_raw::<7, _>(lane, &mut store.own[at..]),
            false => code_raw::<8, _>(lane, &mut store.own[at..]),
        }
        (store.own).extend_from_within(old.end - suffix as usize..old.end);
        Ok(())
    }
}
