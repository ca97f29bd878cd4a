//! The strings of version 1, which is only ever read. Nothing else in the model depends on this.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::choice::{Choice, MissRate, Symbols};
use super::coder::Io;
use super::magnitude::Magnitude;
use super::series::Series;
use super::text::add_to_digits;
use super::{Coder, Kind, SlotId};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

const MOST_STRINGS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;
const LONGEST_REMEMBERED: usize = 1 << 12;

/// The ways to write a string that was not predicted.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// The previous string with a new middle.
    Edited,
    /// By its rank in the slot.
    Known,
    /// The previous string with a number added to its digits.
    Counted,
}

impl Symbols<3> for Way {
    const ALL: [Self; 3] = [Self::Edited, Self::Known, Self::Counted];
}

#[derive(Clone)]
struct Entry {
    range: Range<usize>,
    follower: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Strings {
    entries: Vec<Entry>,
    /// After the entries' bytes, the store has the latest string if it was too long to remember.
    remembered_bytes: usize,
    by_slot: Vec<Option<Box<Texts>>>,
}

#[derive(Clone, Default)]
struct Texts {
    by_rank: Vec<usize>,
    previous: Option<usize>,
    /// Of the previous string, and of its follower.
    rates: [MissRate; 2],
    way: Choice<Way, 3>,
    rank: Magnitude,
    difference: Series,
    prefix: Series,
    suffix: Series,
    middle: Series,
    non_ascii_rate: MissRate,
}

impl<L: Lane> Coder<'_, L> {
    #[inline(never)]
    pub(super) fn read_version_1_string(
        &mut self,
        slot: SlotId,
        kind: Kind,
    ) -> Result<Range<usize>> {
        let (io, store, slot) = (&mut self.io, &mut self.own.store, slot as usize);
        let strings = &mut **self.own.version1.get_or_insert_default();
        if strings.entries.len() >= MOST_STRINGS || strings.remembered_bytes >= MOST_BYTES {
            *strings = Strings::default();
        }
        let Strings {
            entries,
            remembered_bytes,
            by_slot,
        } = strings;
        by_slot.resize(by_slot.len().max(slot + 1), None);
        let texts = by_slot[slot].get_or_insert_default();

        let previous = texts.previous;
        let guesses = [previous, previous.and_then(|entry| entries[entry].follower)];
        let best = usize::from(texts.rates[1] < texts.rates[0]);
        let (guess, rate) = (guesses[best], texts.rates[best]);
        let entry = if guess.is_some() && rate.is_worth_asking() && rate.ask(&mut io.lane, false)? {
            guess
        } else {
            match texts.way.code(&mut io.lane, Way::Edited)? {
                Way::Known => Some(texts.read_known(io)?),
                way => {
                    let start = *remembered_bytes;
                    let old = previous.map_or(0..0, |entry| entries[entry].range.clone());
                    store.truncate(start);
                    match way {
                        Way::Counted => texts.read_counted(io, store, old)?,
                        _ => texts.read_edited(io, store, old, kind)?,
                    }
                    (store.len() - start <= LONGEST_REMEMBERED).then(|| {
                        *remembered_bytes = store.len();
                        texts.by_rank.push(entries.len());
                        entries.push(Entry {
                            range: start..store.len(),
                            follower: None,
                        });
                        entries.len() - 1
                    })
                }
            }
        };

        for (rate, guess) in texts.rates.iter_mut().zip(guesses) {
            rate.learn(guess == entry);
        }
        if let Some(previous) = previous {
            entries[previous].follower = entry;
        }
        texts.previous = entry;
        let range = entry.map_or(*remembered_bytes..store.len(), |entry| {
            entries[entry].range.clone()
        });
        self.weight.add(range.len() as u64)?;
        Ok(range)
    }
}

impl Texts {
    fn read_known(&mut self, io: &mut Io<'_, impl Lane>) -> Result<usize> {
        let rank = self.rank.code(io, 0)?;
        if rank >= self.by_rank.len() as u64 {
            return Err(Error::malformed("a string's rank is past its table"));
        }
        let better = rank as usize / 2;
        self.by_rank.swap(rank as usize, better);
        Ok(self.by_rank[better])
    }

    fn read_counted(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        store: &mut Vec<u8>,
        old: Range<usize>,
    ) -> Result<()> {
        let (difference, start) = (self.difference.code(io, 0, true, 0)?, store.len());
        store.extend_from_within(old);
        add_to_digits(&mut store[start..], difference as i64)
    }

    fn read_edited(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        store: &mut Vec<u8>,
        old: Range<usize>,
        kind: Kind,
    ) -> Result<()> {
        let prefix = self.prefix.code_count(io, 0)?;
        let suffix = self.suffix.code_count(io, 0)?;
        if prefix.saturating_add(suffix) > old.len() as u64 {
            return Err(Error::malformed(
                "a string keeps more of the previous one than there is",
            ));
        }
        let len = self.middle.code_count(io, 0)?;
        store.extend_from_within(old.start..old.start + prefix as usize);
        if kind == Kind::Text && self.non_ascii_rate.code(&mut io.lane, false)? {
            io.lane.bytes::<7>(&[], len, store)?;
        } else {
            io.lane.bytes::<8>(&[], len, store)?;
        }
        store.extend_from_within(old.end - suffix as usize..old.end);
        Ok(())
    }
}
