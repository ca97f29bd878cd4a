//! Strings and byte strings: one that the slot has had before, or a change to the previous one.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::Kind;
use super::choice::{Choice, MissRate, Symbols};
use super::digits;
use super::index::{Index, hash};
use super::number::{Magnitude, Series};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

const MOST_STRINGS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;
const LONGEST_REMEMBERED: usize = 1 << 12;

/// In place of a string's number.
const NONE: u32 = u32::MAX;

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

struct Remembered {
    start: u32,
    len: u16,
    /// For the encoder.
    slot: u32,
    /// For the encoder.
    rank: u32,
    /// The string that came after this one last time.
    follower: u32,
}

/// The strings of all slots.
#[derive(Default)]
pub(super) struct Strings {
    entries: Vec<Remembered>,
    /// The entries' bytes, and after them the latest string if it was too long to remember.
    bytes: Vec<u8>,
    remembered_bytes: usize,
    index: Index,
}

impl Strings {
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= MOST_STRINGS || self.remembered_bytes >= MOST_BYTES
    }

    #[inline(always)]
    pub(super) fn get(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[range]
    }

    /// For the encoder: the number of `text` among the strings of `slot`.
    #[inline(always)]
    pub(super) fn find(&self, slot: u32, text: &[u8]) -> Option<u32> {
        self.find_hashed(hash(slot, text), slot, text)
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u32, slot: u32, text: &[u8]) -> Option<u32> {
        (self.index).find(hash, |id| {
            self.entries[id as usize].slot == slot && self.is(id, text)
        })
    }

    /// [`NONE`] has an empty range.
    #[inline(always)]
    fn range(&self, id: u32) -> Range<usize> {
        self.entries.get(id as usize).map_or(0..0, |entry| {
            entry.start as usize..entry.start as usize + usize::from(entry.len)
        })
    }

    #[inline(always)]
    fn is(&self, id: u32, text: &[u8]) -> bool {
        id != NONE && self.get(self.range(id)) == text
    }
}

/// What one slot knows of its strings.
pub(super) struct Texts {
    by_rank: Vec<u32>,
    previous: u32,
    /// For each of [`Self::guesses`].
    miss_rates: [MissRate; 2],
    way: Choice<Way, 3>,
    rank: Magnitude,
    difference: Series,
    prefix: Series,
    suffix: Series,
    middle: Series,
    non_ascii_rate: MissRate,
}

impl Texts {
    #[cold]
    #[inline(never)]
    pub(super) fn boxed() -> Box<Self> {
        Box::new(Self {
            by_rank: Vec::new(),
            previous: NONE,
            miss_rates: Default::default(),
            way: Choice::default(),
            rank: Magnitude::default(),
            difference: Series::default(),
            prefix: Series::default(),
            suffix: Series::default(),
            middle: Series::default(),
            non_ascii_rate: MissRate::default(),
        })
    }

    /// The previous string, and the one that followed it last time.
    #[inline(always)]
    fn guesses(&self, strings: &Strings) -> [u32; 2] {
        let previous = strings.entries.get(self.previous as usize);
        let follower = previous.map_or(NONE, |previous| previous.follower);
        [self.previous, follower]
    }

    /// Codes `text`, and returns where in `strings` it now is.
    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        lane: &mut L,
        strings: &mut Strings,
        slot: u32,
        kind: Kind,
        text: &[u8],
    ) -> Result<Range<usize>> {
        let guesses = self.guesses(strings);
        let best = usize::from(self.miss_rates[1] < self.miss_rates[0]);
        let (guess, miss_rate) = (guesses[best], self.miss_rates[best]);
        let is_asked = guess != NONE && miss_rate.is_worth_asking();
        let id = if is_asked && miss_rate.ask(lane, !L::READS && strings.is(guess, text))? {
            guess
        } else {
            self.code_unguessed(lane, strings, slot, kind, text)? as u32
        };

        for (miss_rate, guess) in self.miss_rates.iter_mut().zip(guesses) {
            miss_rate.learn(guess == id);
        }
        if let Some(previous) = strings.entries.get_mut(self.previous as usize) {
            previous.follower = id;
        }
        self.previous = id;
        if id == NONE {
            return Ok(strings.remembered_bytes..strings.bytes.len());
        }
        Ok(strings.range(id))
    }

    /// Codes a string by its rank, and swaps it with the one at half that rank, so that those in
    /// use gather at the front.
    #[inline(always)]
    fn code_known<L: Lane>(
        &mut self,
        lane: &mut L,
        entries: &mut [Remembered],
        id: Option<u32>,
    ) -> Result<u32> {
        let rank = self
            .rank
            .code(lane, id.map_or(0, |id| entries[id as usize].rank.into()))?;
        if rank >= self.by_rank.len() as u64 {
            return Err(Error::malformed("a string's rank is past its table"));
        }
        let (rank, better) = (rank as usize, rank as usize / 2);
        let (id, rival) = (self.by_rank[rank], self.by_rank[better]);
        (self.by_rank[rank], self.by_rank[better]) = (rival, id);
        if !L::READS {
            entries[rival as usize].rank = rank as u32;
            entries[id as usize].rank = better as u32;
        }
        Ok(id)
    }

    /// Returns the string's number, or [`NONE`] if it is too long to remember.
    #[inline(never)]
    fn code_unguessed<L: Lane>(
        &mut self,
        lane: &mut L,
        strings: &mut Strings,
        slot: u32,
        kind: Kind,
        text: &[u8],
    ) -> Result<u64> {
        let is_indexed = !L::READS && text.len() <= LONGEST_REMEMBERED;
        let hash = if is_indexed { hash(slot, text) } else { 0 };
        let known = is_indexed
            .then(|| strings.find_hashed(hash, slot, text))
            .flatten();
        let old = strings.range(self.previous);
        let (mut prefix, mut difference) = (0, None);
        if !L::READS && known.is_none() {
            let old = strings.get(old.clone());
            prefix = old
                .iter()
                .zip(text)
                .take_while(|(old, new)| old == new)
                .count();
            difference = digits::difference(old, text, prefix);
        }

        let way = match (known, difference) {
            (Some(_), _) => Way::Known,
            (None, Some(_)) => Way::Counted,
            (None, None) => Way::Edited,
        };
        let way = self.way.code(lane, way)?;
        if way == Way::Known {
            return self
                .code_known(lane, &mut strings.entries, known)
                .map(u64::from);
        }

        let start = strings.remembered_bytes;
        strings.bytes.truncate(start);
        if way == Way::Counted {
            let difference = self
                .difference
                .code(lane, difference.unwrap_or(0) as u64, true, 0)?;
            if L::READS {
                strings.bytes.extend_from_within(old);
                if !digits::add(&mut strings.bytes[start..], difference as i64) {
                    return Err(Error::malformed("a string's digits overflow"));
                }
            } else {
                strings.bytes.extend_from_slice(text);
            }
        } else {
            self.code_edit(lane, &mut strings.bytes, old, kind, text, prefix)?;
        }

        let len = strings.bytes.len() - start;
        if len > LONGEST_REMEMBERED {
            return Ok(NONE.into());
        }
        let id = strings.entries.len() as u32;
        strings.remembered_bytes += len;
        strings.entries.push(Remembered {
            start: start as u32,
            len: len as u16,
            slot,
            rank: self.by_rank.len() as u32,
            follower: NONE,
        });
        self.by_rank.push(id);
        if is_indexed {
            strings.index.insert(hash, id);
        }
        Ok(id.into())
    }

    /// Appends to `bytes` a string that keeps the two ends of `old` around a new middle.
    #[inline(always)]
    fn code_edit<L: Lane>(
        &mut self,
        lane: &mut L,
        bytes: &mut Vec<u8>,
        old: Range<usize>,
        kind: Kind,
        text: &[u8],
        prefix: usize,
    ) -> Result<()> {
        let ends = bytes[old.start + prefix..old.end]
            .iter()
            .rev()
            .zip(text[prefix..].iter().rev());
        let suffix = ends.take_while(|(old, new)| old == new).count();
        let middle = &text[prefix..text.len() - suffix];

        let prefix = self.prefix.code_count(lane, prefix as u64)?;
        let suffix = self.suffix.code_count(lane, suffix as u64)?;
        if prefix.saturating_add(suffix) > old.len() as u64 {
            return Err(Error::malformed(
                "a string keeps more of the previous one than there is",
            ));
        }
        let len = self.middle.code_count(lane, middle.len() as u64)?;
        bytes.extend_from_within(old.start..old.start + prefix as usize);
        if kind == Kind::Text && self.non_ascii_rate.code(lane, middle.is_ascii())? {
            lane.bytes::<7>(middle, len, bytes)?;
        } else {
            lane.bytes::<8>(middle, len, bytes)?;
        }
        bytes.extend_from_within(old.end - suffix as usize..old.end);
        Ok(())
    }
}
